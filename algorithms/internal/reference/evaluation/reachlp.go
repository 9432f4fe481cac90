package evaluation

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/exact"
)

// Exits gives T_d·V_{i−cost(d)} for a disturbance d in layer i, or false if d costs more than i.
type Exits func(arena.Move) (harm Harm, affordable bool)

// NoExits is the [Exits] of layer 0.
func NoExits(arena.Move) (Harm, bool) { return Harm{}, false }

// reachabilityLP returns the program whose solution is the greatest probability of reaching a target:
//
//	min Σ V_s   with   V_s = 1 in the target,   V_s ≥ 0,
//	                   V_s ≥ T_a·V            for each move a that stays in the program,
//	                   V_s ≥ T_d·V_{i−cost}   for each exit d.
//
// An exit's right side is known, so it is a bound rather than a row. Variable s belongs to state s.
//
// For a reward, each row has the harm of its move, V_s is 0 at the goal and has no other bound, and the
// states that are not finite are left out. The solution is the best play that ends the run.
func (m *MDP) reachabilityLP(target, finite []bool, stays func(arena.Move) bool, exit Exits) *exact.Problem {
	lp := &exact.Problem{}
	for s := range arena.State(m.NumStates()) {
		values := exact.Exactly(zero)
		if m.sign == 0 && target[s] {
			values = exact.Exactly(one)
		} else if finite[s] && m.Outcome[s] == arena.Open {
			values = exact.Range{HasLower: m.sign == 0}
			for move, end := m.Moves(s); move < end; move++ {
				if stays(move) && Within(m.Arena, move, finite) {
					lp.AddRow(m.surplus(s, move), exact.AtLeast(Step(m.Arena, move, m.sign)))
				} else if harm, ok := exit(move); ok && harm.Infinite == 0 && values.Contains(harm.Number) {
					values = exact.AtLeast(harm.Number)
				}
			}
		}
		lp.AddVariable(fmt.Sprintf("V_%d", s), one, values)
	}
	return lp
}

// surplus returns V_s − T·V.
func (m *MDP) surplus(s arena.State, move arena.Move) []exact.Term {
	terms := []exact.Term{{Variable: exact.Variable(s), Coefficient: one}}
	for b, end := m.Branches(move); b < end; b++ {
		terms = append(terms, exact.Term{Variable: exact.Variable(m.Target[b]), Coefficient: m.Probability(b).Neg()})
	}
	return terms
}

// greatest returns the harm by state that solves the reachability LP, and the basis for a next one.
func (m *MDP) greatest(ctx context.Context, name string, target []bool, stays func(arena.Move) bool, exit Exits, start *exact.Basis) ([]Harm, *exact.Basis, error) {
	finite := m.finiteStates(target, stays, exit)
	result, err := m.programs.Optimise(ctx, name, m.reachabilityLP(target, finite, stays, exit), start)
	if err != nil {
		return nil, nil, err
	}
	harm := make([]Harm, m.NumStates())
	for s := range harm {
		if harm[s].Number = result.Values[s]; !finite[s] {
			harm[s].Infinite, result.Basis = m.sign, nil // the next program may have other rows
		}
	}
	return harm, result.Basis, nil
}

// reach returns the greatest harm by the allowed moves, where reaching the target counts as an endless run.
func (m *MDP) reach(ctx context.Context, name string, target []bool, allowed func(arena.Move) bool) ([]Harm, error) {
	harm, _, err := m.greatest(ctx, "reachability-"+name, target, allowed, NoExits, nil)
	return harm, err
}

// IterativeLP returns the solver of LP_0, LP_1, …, each of which starts from the last one's basis.
// Player 2's moves are free, so they stay in the layer; the paper charges them as disturbances.
func (m *MDP) IterativeLP() LayerSolver {
	b := m.setB()
	var basis *exact.Basis
	return func(ctx context.Context, i int64, exit Exits) (solved Solution, err error) {
		if m.sign > 0 { // an infinite exit takes rows away
			basis = nil
		}
		solved.Moves = arena.Filled(m.NumStates(), arena.NoMove)
		solved.Harm, basis, err = m.greatest(ctx, fmt.Sprintf("LP_%d", i), b, m.hasFree, exit, basis)
		return solved, err
	}
}

// Cooperative returns V_0 where all the choices are Player 1's, by the program for the opposite aim.
func (m *MDP) Cooperative(ctx context.Context) ([]Harm, error) {
	opposite, whole := *m, zero
	if opposite.sign = -m.sign; m.sign == 0 {
		whole = one
	}
	values, err := opposite.reach(ctx, "G", m.decidedOrEndless(arena.Won, m.EndlessWins), m.hasFree)
	for s, value := range values {
		values[s] = Harm{whole.Sub(value.Number), -value.Infinite}
	}
	return values, err
}
