package reference

import (
	"math/big"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/rational"
)

// gadgetGame is the paper's gadget game, or one layer of its unfolded game. Player 1 maximises.
//
// Vertex s is the arena's state s. Where Player 1's action a can be overridden, it leads to a vertex
// (s,a), in which the adversary picks ⊥ or a disturbance. Getting there takes no time, where the
// paper counts a step. Such inner vertices come after the states, and after those they lead to.
type gadgetGame struct {
	arena    *arena.Arena
	vertices []vertex
	// For a reward, unit is the reward that is worth 1, and finite tells where it is finite.
	unit   rational.Number
	finite *arena.Certainty
}

type vertex struct {
	maximises bool
	options   []option
}

// option is a step of the arena, a jump to an inner vertex, or, without successors, an end.
type option struct {
	move   arena.Move // of a step or an end, or the action that a jump leads through
	next   []successor
	step   bool
	cost   int64           // of a step
	payoff rational.Number // of an end or a step
}

func (o option) reward(price rational.Number) rational.Number {
	return o.payoff.Add(price.Mul(rational.Int(o.cost)))
}

type successor struct {
	vertex      int
	probability rational.Number
}

func end(payoff rational.Number) option { return option{move: arena.NoMove, payoff: payoff} }

func step(a *arena.Arena, m arena.Move) option {
	o := option{move: m, step: true, cost: int64(a.Cost[m])}
	for b, end := a.Branches(m); b < end; b++ {
		o.next = append(o.next, successor{int(a.Target[b]), a.Probability(b)})
	}
	return o
}

// newGadgetGame returns the game in which each move of the arena is the given option, or is absent.
// A state without options ends the game with its payoff.
func newGadgetGame(a *arena.Arena, optionOf func(arena.Move) (option, bool), payoff func(arena.State) rational.Number) *gadgetGame {
	g := &gadgetGame{arena: a, vertices: make([]vertex, a.NumStates())}
	for s := range arena.State(a.NumStates()) {
		var actions, adversary []option
		for m, end := a.Moves(s); m < end; m++ {
			if o, ok := optionOf(m); ok && a.Controlled[s] && a.Free(m) {
				actions = append(actions, o)
			} else if ok {
				adversary = append(adversary, o)
			}
		}
		switch {
		case len(actions) > 0:
			gadgets := g.overridable(actions, adversary)
			g.vertices[s] = vertex{maximises: true, options: gadgets}
		case len(adversary) > 0:
			g.vertices[s].options = adversary
		default:
			g.vertices[s].options = []option{end(payoff(s))}
		}
	}
	return g
}

// overridable leads each action through its vertex (s,a). Several disturbances become one, d_s,
// which jumps to the choice among them: this is assumption A2.
func (g *gadgetGame) overridable(actions, disturbances []option) []option {
	if len(disturbances) == 0 {
		return actions
	}
	disturbance := disturbances[0]
	if len(disturbances) > 1 {
		disturbance = g.jump(arena.NoMove, disturbances)
	}
	for i, action := range actions {
		actions[i] = g.jump(action.move, []option{action, disturbance})
	}
	return actions
}

// jump adds a vertex of the adversary, and returns the option that leads to it.
func (g *gadgetGame) jump(m arena.Move, options []option) option {
	g.vertices = append(g.vertices, vertex{options: options})
	return option{move: m, next: []successor{{len(g.vertices) - 1, one}}}
}

// endless is what a run that never ends is worth to Player 1.
func (g *gadgetGame) endless() rational.Number {
	if g.arena.EndlessWins {
		return one
	}
	return zero
}

// choices give each vertex one of its options: a memoryless strategy for each side.
type choices []int

// controller returns Player 1's moves, by state.
func (g *gadgetGame) controller(chosen choices) []arena.Move {
	moves := arena.Filled(g.arena.NumStates(), arena.NoMove)
	for s := range moves {
		if v := g.vertices[s]; v.maximises {
			moves[s] = v.options[chosen[s]].move
		}
	}
	return moves
}

// denominators bounds the values of the game when Player 1 earns price for each unit of cost and
// each step is scaled by a fraction with the denominator 2^shift: scale·value is a fraction whose
// denominator is at most determinant.
//
// The values solve (I − P)v = b for some pair of memoryless strategies. Scale each row to integers.
// By Cramer's rule the determinant is a denominator of scale·v, and the determinant of an M-matrix
// is at most the product of its diagonal.
func (g *gadgetGame) denominators(price rational.Number, shift int) (determinant, scale *big.Int) {
	determinant, scale = big.NewInt(1), price.Rat().Denom()
	rows := make([]*big.Int, len(g.vertices)) // the greatest factor that a vertex's row may need
	for v := range g.inOrder {
		rows[v] = big.NewInt(1)
		for _, o := range g.vertices[v].options {
			includeDenominator(scale, o.payoff)
			row := big.NewInt(1)
			if o.step {
				for _, next := range o.next {
					includeDenominator(row, next.probability)
				}
				row.Lsh(row, uint(shift))
			} else if len(o.next) > 0 {
				row = rows[o.next[0].vertex]
			}
			if row.Cmp(rows[v]) > 0 {
				rows[v] = row
			}
		}
	}
	for _, row := range rows[:g.arena.NumStates()] {
		determinant.Mul(determinant, row)
	}
	return determinant, scale
}

// inOrder yields the inner vertices and then the states, so each comes after those it jumps to.
func (g *gadgetGame) inOrder(yield func(int) bool) {
	for i := range g.vertices {
		if !yield((g.arena.NumStates() + i) % len(g.vertices)) {
			return
		}
	}
}

// includeDenominator makes common a multiple of the denominator of x, the least that it can.
func includeDenominator(common *big.Int, x rational.Number) {
	denominator := x.Rat().Denom()
	common.Mul(common, denominator.Quo(denominator, new(big.Int).GCD(nil, nil, common, denominator)))
}
