// Package horizon answers questions with a plain deadline (F<=k, G<=k and U<=k on steps or on a
// reward, C<=k and I=k) without a product. It steps backwards from the deadline, with a vector of
// values for each budget, so its memory does not grow with k. Floats with a proved error come first,
// and exact numbers decide what they cannot.
package horizon

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/internal/monitor"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// With dearer disturbances than so many units, most budgets would only repeat the one before.
const dearest = 16

// Game is an arena in the form in which it is stepped through. A value is a sum of other values
// with non-negative weights. What a move earns, or its chance to reach the goal, is the weight of
// a last place whose value is always 1.
type Game struct {
	Arena   *arena.Arena
	clock   *model.Clock
	limit   int64   // the deadline, in ticks
	steps   int64   // the most moves that a run makes in time, as far as they matter
	ticks   []int32 // by move of the arena
	longest int     // the most of those, and at least 1

	open     []arena.State // by place, nearest to the start first
	depth    []int32       // by place, the fewest ticks from the start
	earliest []int32       // by place, the fewest ticks left with which its value may be positive
	final    []int32       // by place, the weight that is its value at the deadline
	first    []int32       // by place, and one more: its moves, in the order of the arena
	// schedules holds, by place, the actions of a given strategy where they depend on the time. It is nil if none does.
	schedules [][]turn
	moves     []move
	terms     []term
	start     []term
	weights   []rational.Number // the first two are 0 and 1

	unit, maxCost int64 // all costs are multiples of the unit
	maximizes     bool  // Player 1 wants the value high
	// The number asked for is offset + value, or offset − value if negated.
	offset      rational.Number
	negated     bool
	probability bool
}

// move has the terms from first to end.
type move struct{ first, end, cost, ticks int32 }

type term struct{ place, weight int32 }

// New returns the game for a valid query and a strategy, which is nil if Player 1 is to choose.
// It returns nil if the question is not of this package's kind.
func New(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy, maxStates int) (*Game, error) {
	m, err := monitor.Of(game, query)
	if err != nil {
		return nil, err
	}
	g, reward := &Game{}, query.Reward
	var path model.Path
	var fits bool
	if reward == nil {
		path, g.clock, g.limit, fits = m.Deadline()
	} else if fits = reward.Kind == model.Cumulative || reward.Kind == model.Instantaneous; fits {
		g.limit = reward.Steps
		g.clock, _ = model.NewClock(game, nil)
	}
	given := strategy
	if fits && given.Timed() {
		clock, _ := given.Clock()
		strategy = given.WithoutClock()
		fits = !strategy.Timed() && clock.Rewards() == g.clock.Rewards()
	}
	if !fits {
		return nil, nil
	}
	plain := model.Query{Path: path}
	if reward != nil {
		plain.Reward = &model.Reward{Rewards: reward.Rewards, Kind: reward.Kind}
	}
	if g.Arena, err = arena.For(ctx, game, plain, strategy, maxStates); err != nil {
		return nil, err
	}
	for _, cost := range g.Arena.Cost {
		g.maxCost = max(g.maxCost, int64(cost))
		for rest := int64(cost); rest > 0; {
			g.unit, rest = rest, g.unit%rest
		}
	}
	if g.unit = max(g.unit, 1); g.maxCost > dearest*g.unit || !g.measure(strategy) {
		return nil, nil
	}
	goal := arena.Won
	if g.negated = path.EndlessWins; g.negated {
		goal, g.offset = arena.Lost, rational.One()
	}
	g.maximizes, g.probability = query.Minimize == g.negated, reward == nil
	if reward != nil { // rewards are raised until none is negative, and the offset makes up for that
		g.offset = slices.MinFunc(g.Arena.Rewards, rational.Number.Cmp)
	}
	if !g.arrange(g.sources(goal, reward)) || !g.schedule(given) {
		return nil, nil
	}
	g.compile(goal, reward)
	return g, nil
}

// sources lists where values arise: in the goal, or where something is earned.
func (g *Game) sources(goal arena.Outcome, reward *model.Reward) func(reach func(arena.State, int32)) {
	return func(reach func(arena.State, int32)) {
		for s := range arena.State(g.Arena.NumStates()) {
			if g.Arena.Outcome[s] == goal {
				reach(s, 0)
			}
			for m, end := g.Arena.Moves(s); m < end && reward != nil; m++ {
				if !g.Arena.Earned(m).Equal(g.offset) {
					reach(s, 0)
				}
			}
		}
	}
}

func (g *Game) compile(goal arena.Outcome, reward *model.Reward) {
	a, place, one := g.Arena, arena.Filled(g.Arena.NumStates(), int32(-1)), int32(len(g.open))
	for p, s := range g.open {
		place[s] = int32(p)
	}
	const firstChance = 2
	g.weights = append([]rational.Number{{}, rational.One()}, a.Probabilities...)
	known := map[string]int32{"0": 0}
	weigh := func(x rational.Number) int32 {
		key := x.String()
		if _, ok := known[key]; !ok {
			known[key], g.weights = int32(len(g.weights)), append(g.weights, x)
		}
		return known[key]
	}
	lead := func(terms []term, to arena.State, weight int32) []term {
		if a.Outcome[to] == goal {
			return append(terms, term{one, weight})
		} else if place[to] >= 0 {
			return append(terms, term{place[to], weight})
		}
		return terms
	}
	for _, start := range a.Initial {
		g.start = lead(g.start, start.State, weigh(start.Probability))
	}
	var earned []int32 // by place in the arena's rewards
	if reward != nil {
		for _, x := range a.Rewards {
			earned = append(earned, weigh(x.Sub(g.offset)))
		}
		if reward.Kind == model.Cumulative {
			g.offset = g.offset.Mul(rational.Int(g.limit))
		}
	}
	g.final, g.first = make([]int32, one), make([]int32, 1, one+1)
	g.moves, g.terms = make([]move, 0, a.NumMoves()), make([]term, 0, len(a.Target))
	for _, s := range g.open {
		for m, end := a.Moves(s); m < end; m++ {
			first := int32(len(g.terms))
			for b, end := a.Branches(m); b < end; b++ {
				g.terms = lead(g.terms, a.Target[b], firstChance+a.Weight[b])
			}
			switch {
			case earned == nil || earned[a.Reward[m]] == 0:
			case reward.Kind == model.Cumulative:
				g.terms = append(g.terms, term{one, earned[a.Reward[m]]})
			default:
				g.final[place[s]] = earned[a.Reward[m]]
			}
			g.moves = append(g.moves, move{first, int32(len(g.terms)), a.Cost[m], g.ticks[m]})
		}
		g.first = append(g.first, int32(len(g.moves)))
	}
}
