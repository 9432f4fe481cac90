// Package layers answers questions about worst-case budgets (the paper's sections 3.3 and 5).
//
// V_k, the value with a budget of k, is that of an ordinary game in which a disturbance is an exit
// to an earlier layer. The worst-case transient is the least k at which V_k breaks. It is a whole
// number, so bounds on the layers usually settle it.
package layers

import (
	"cmp"
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
)

// Layers encloses V₀, V₁, … at one precision. V changes only at a layer's budget plus a disturbance's
// cost, so only those budgets are visited.
type Layers struct {
	problem   *problem.Problem
	precision ladder.Precision
	history

	game         *solve.Game
	above, below *solve.Stops
	nextSkip     int // the count of layers from which to try another jump
}

// New returns the layers before the first.
func New(p *problem.Problem, precision ladder.Precision) *Layers {
	return &Layers{problem: p, precision: precision, history: newHistory(p)}
}

// Next solves the next budget up to the limit at which the value may change. It reports false if
// there is none: the last layer then holds up to the limit.
func (l *Layers) Next(ctx context.Context, limit int64) (more bool, err error) {
	if len(l.kept) == 0 {
		sol, err := l.problem.Undisturbed().Value(ctx, l.precision)
		if err != nil {
			return false, err
		}
		first, err := sol.Enclosure(ctx)
		if err == nil {
			l.add(0, first)
		}
		return true, err
	}
	for {
		budget, more := l.nextBudget(limit)
		if !more || ctx.Err() != nil {
			return false, context.Cause(ctx)
		}
		if l.findExits(); l.Last().Predicted || l.above.Exceed(l.Last().Upper) {
			l.fitGame()
			next, err := l.game.Raise(ctx, l.Last().Enclosure, l.above, l.below, l.precision)
			if err == nil {
				l.add(budget, next)
			}
			return true, cmp.Or(err, context.Cause(ctx))
		}
	}
}

// findExits bounds what the best disturbance yields in each state.
func (l *Layers) findExits() {
	calm := l.problem.Undisturbed()
	exits := func(old *solve.Stops, d solve.Direction) func() (*solve.Stops, error) {
		return func() (*solve.Stops, error) {
			return calm.Exits(old, d, l.precision, func(cost int32) *solve.Bound { return l.reached(cost, d) }), nil
		}
	}
	l.above, l.below, _ = solve.Both(l.problem.Arena, exits(l.above, solve.Above), exits(l.below, solve.Below))
}

// fitGame makes the undisturbed game in which the adversary may also stop wherever it can disturb.
// For a reward, that game changes with the states whose exits are infinite.
func (l *Layers) fitGame() {
	a, payoff := l.problem.Arena, l.problem.Violation()
	payoff.StopOwner, payoff.Doomed = arena.Adversary, l.above.Doomed
	switch {
	case l.game == nil:
	case a.Floor() && !slices.Equal(l.game.CanStop, l.above.Offered):
	case a.Cap() && !slices.Equal(l.game.Doomed.In, payoff.Doomed.In):
	default:
		return
	}
	payoff.CanStop = slices.Clone(l.above.Offered)
	for m, s := range a.Reverse().Owner {
		payoff.CanStop[s] = payoff.CanStop[s] || !a.Floor() && !a.Free(arena.Move(m))
	}
	l.problem.Undisturbed().Shed()
	l.game = solve.New(a, l.problem.CalmRoles(), payoff)
}
