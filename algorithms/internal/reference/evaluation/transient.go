package evaluation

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

// LayerSolver solves layer i of the unfolded game, by LP_i or by QP_i.
type LayerSolver func(ctx context.Context, i int64, exit Exits) (Solution, error)

// Transient is the paper's ComputeTransient, for both kinds of program: it returns the least k such
// that V_k breaks the goal, and it tests 0 too. It requires that there is one, and C. The strategy
// survives every smaller budget.
func (p *Programs) Transient(ctx context.Context, a *arena.Arena, goal Goal, c []Harm, solve LayerSolver) (model.BreakingPoint, []engine.Phase, error) {
	bound := int64(maxBudget)
	if a.Reward == nil {
		bound = upperBoundTransient(a, Initially(a, c).Number.Sub(goal.Theta.Number))
	}
	for u := NewUnfolding(a, solve); u.next <= bound; {
		k := u.next
		p.Hooks.Proved(finite(rational.Int(k)))
		if harm, err := u.Within(ctx, k); err != nil || goal.brokenBy(harm) {
			return finite(rational.Int(k)), u.CountingStrategy(max(k-1, 0)), err
		}
	}
	if bound == maxBudget {
		return unbreakable, nil, fmt.Errorf("%w: the breaking point is above %d", model.ErrLimit, bound)
	}
	return unbreakable, nil, Defect("no budget up to the bound %d breaks the objective", bound)
}

// Unfolding holds the solved layers of the k-unfolded game. It keeps only those that differ from
// the one before, since with large costs most do not.
type Unfolding struct {
	arena  *arena.Arena
	solve  LayerSolver
	next   int64   // the least budget whose layer is unsolved and may differ
	costs  []int64 // the distinct costs of disturbances, ascending
	layers []layer
	spent  int // the layers before this one are out of reach, and have given up their values
}

type layer struct {
	budget int64
	Solution
}

// NewUnfolding returns an unfolding in which no layer is solved yet.
func NewUnfolding(a *arena.Arena, solve LayerSolver) *Unfolding {
	u := &Unfolding{arena: a, solve: solve}
	for _, cost := range slices.Compact(slices.Sorted(slices.Values(a.Cost))) {
		if cost > 0 {
			u.costs = append(u.costs, int64(cost))
		}
	}
	return u
}

// Within returns V_k from the start. The budgets of its calls must not descend.
func (u *Unfolding) Within(ctx context.Context, k int64) (Harm, error) {
	for ; u.next <= k; u.next = u.nextChange(u.next) {
		solved, err := u.solve(ctx, u.next, u.exits(u.next))
		if err != nil {
			return Harm{}, err
		}
		u.add(u.next, solved)
	}
	return Initially(u.arena, u.layers[len(u.layers)-1].Harm), nil
}

// upTo returns how many layers have at most the given budget.
func (u *Unfolding) upTo(budget int64) int {
	return sort.Search(len(u.layers), func(i int) bool { return u.layers[i].budget > budget })
}

func (u *Unfolding) exits(budget int64) Exits {
	return func(m arena.Move) (Harm, bool) {
		left := budget - int64(u.arena.Cost[m])
		if u.arena.Free(m) || left < 0 {
			return Harm{}, false
		}
		return After(u.arena, m, u.layers[u.upTo(left)-1].Harm), true
	}
}

func (u *Unfolding) add(budget int64, solved Solution) {
	if n := len(u.layers); n > 0 && slices.EqualFunc(u.layers[n-1].Harm, solved.Harm, Harm.Equal) {
		return
	}
	u.layers = append(u.layers, layer{budget, solved})
	for budget > 0 && u.spent+1 < u.upTo(budget-u.costs[len(u.costs)-1]) {
		u.layers[u.spent].Harm = nil
		u.spent++
	}
}

// nextChange returns the least greater budget at which some disturbance leads into another layer.
func (u *Unfolding) nextChange(budget int64) int64 {
	next := int64(math.MaxInt64)
	for _, cost := range u.costs {
		if i := u.upTo(budget - cost); i < len(u.layers) {
			next = min(next, u.layers[i].budget+cost)
		}
	}
	return next
}

// CountingStrategy returns the best strategy against a budget k that has been solved: once the
// disturbances have cost j, it plays the moves of layer k − j.
func (u *Unfolding) CountingStrategy(k int64) (phases []engine.Phase) {
	from := int64(0)
	for _, l := range slices.Backward(u.layers[:u.upTo(k)]) {
		if phases == nil || !slices.Equal(l.Moves, phases[len(phases)-1].Moves) {
			phases = append(phases, engine.Phase{From: from, Moves: l.Moves})
		}
		from = k - l.budget + 1
	}
	return phases
}
