package reference

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// layerSolver solves layer i of the unfolded game, by LP_i or by QP_i.
type layerSolver func(ctx context.Context, i int64, exit exits) (solution, error)

// transient is the paper's ComputeTransient, for both kinds of program: it returns the least k such
// that V_k breaks the objective, and it tests 0 too. It requires that there is one.
func (e *Engine) transient(ctx context.Context, a *arena.Arena, objective model.Objective, c vector, solve layerSolver) (*engine.Verdict, error) {
	bound := upperBoundTransient(a, initially(a, c).Sub(objective.Threshold()))
	u := newUnfolding(a)
	for i := int64(0); i <= bound; i = u.nextChange(i) {
		e.Hooks.Proved(finite(rational.Int(i)))
		solved, err := solve(ctx, i, u.exits(i))
		if err != nil {
			return nil, err
		}
		u.add(i, solved)
		if breaks(objective, a, solved.violation) {
			return &engine.Verdict{Point: finite(rational.Int(i)), Attained: true, Controller: u.countingStrategy()}, nil
		}
	}
	if bound == maxBudget {
		return nil, fmt.Errorf("%w: the breaking point is above %d", model.ErrLimit, bound)
	}
	return nil, defect("no budget up to the bound %d breaks the objective", bound)
}

// unfolding holds the solved layers of the k-unfolded game. It keeps only those that differ from
// the one before, since with large costs most do not.
type unfolding struct {
	arena  *arena.Arena
	costs  []int64 // the distinct costs of disturbances, ascending
	layers []layer
	spent  int // the layers before this one are out of reach, and have given up their values
}

type layer struct {
	budget int64
	solution
}

func newUnfolding(a *arena.Arena) *unfolding {
	u := &unfolding{arena: a}
	for _, cost := range slices.Compact(slices.Sorted(slices.Values(a.Cost))) {
		if cost > 0 {
			u.costs = append(u.costs, int64(cost))
		}
	}
	return u
}

// upTo returns how many layers have at most the given budget.
func (u *unfolding) upTo(budget int64) int {
	return sort.Search(len(u.layers), func(i int) bool { return u.layers[i].budget > budget })
}

func (u *unfolding) exits(budget int64) exits {
	return func(m arena.Move) (rational.Number, bool) {
		left := budget - int64(u.arena.Cost[m])
		if u.arena.Free(m) || left < 0 {
			return zero, false
		}
		return after(u.arena, m, u.layers[u.upTo(left)-1].violation), true
	}
}

func (u *unfolding) add(budget int64, solved solution) {
	if n := len(u.layers); n > 0 && slices.EqualFunc(u.layers[n-1].violation, solved.violation, rational.Number.Equal) {
		return
	}
	u.layers = append(u.layers, layer{budget, solved})
	for budget > 0 && u.spent+1 < u.upTo(budget-u.costs[len(u.costs)-1]) {
		u.layers[u.spent].violation = nil
		u.spent++
	}
}

// nextChange returns the least greater budget at which some disturbance leads into another layer.
func (u *unfolding) nextChange(budget int64) int64 {
	next := int64(math.MaxInt64)
	for _, cost := range u.costs {
		if i := u.upTo(budget - cost); i < len(u.layers) {
			next = min(next, u.layers[i].budget+cost)
		}
	}
	return next
}

// countingStrategy returns the strategy that survives every budget below the last layer's, k:
// once the disturbances have cost j, it plays the moves of layer k − 1 − j.
func (u *unfolding) countingStrategy() []engine.Phase {
	last := len(u.layers) - 1
	phases := []engine.Phase{{Moves: u.layers[max(last-1, 0)].moves}}
	for i := last - 2; i >= 0; i-- {
		if moves := u.layers[i].moves; !slices.Equal(moves, phases[len(phases)-1].Moves) {
			phases = append(phases, engine.Phase{From: u.layers[last].budget - u.layers[i+1].budget, Moves: moves})
		}
	}
	return phases
}
