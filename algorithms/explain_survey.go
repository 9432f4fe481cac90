package algorithms

import (
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// survey looks at the adversary's MDP against one strategy from every state at once, in floats.
type survey struct {
	*arena.Arena
	ctx    context.Context
	chance []float64 // by place in Probabilities

	// settled holds the states in which a run violates at no further cost, and settle the moves
	// that keep it so.
	settled []bool
	settle  []arena.Move
	// ends are where some disturbing keeps a run for ever, unless such a run is no violation.
	ends arena.EndComponents

	unlimited, finite []float64 // by state, the greatest violation: at all, and by finitely many disturbances
	byBudget          []float64 // the greatest violation from the start
}

func newSurvey(ctx context.Context, a *arena.Arena) (v *survey, err error) {
	v = &survey{
		Arena: a, ctx: ctx, chance: linear.NewTable(a.Probabilities).Float,
		settled: make([]bool, a.NumStates()), settle: arena.Filled(a.NumStates(), arena.NoMove),
	}
	if !a.EndlessWins {
		for m, inside := range a.EndComponents(a.Free).Inside {
			if inside {
				v.settle[a.Reverse().Owner[m]] = arena.Move(m)
			}
		}
	}
	for s, outcome := range a.Outcome {
		v.settled[s] = outcome == arena.Lost || v.settle[s] != arena.NoMove
	}
	if v.finite, err = v.violations(solve.New(a, v.towardsSettled()), nil); err != nil || a.EndlessWins {
		v.unlimited = v.finite
		return v, err
	}
	v.ends = a.EndComponents(func(arena.Move) bool { return true })
	rules := v.towardsSettled()
	rules.Goal = slices.Clone(rules.Goal)
	for _, s := range slices.Concat(v.ends.Members...) {
		rules.Goal[s] = true
	}
	v.unlimited, err = v.violations(solve.New(a, rules), nil)
	return v, err
}

func (v *survey) towardsSettled() solve.Rules {
	return solve.Rules{Roles: v.Roles(arena.Adversary), Leader: arena.Adversary, Goal: v.settled}
}

func (v *survey) violations(game *solve.Game, stops *solve.Stops) ([]float64, error) {
	solution, err := game.Solve(v.ctx, solve.Terms{Price: rational.One(), Stops: stops}, solve.Floats, nil)
	if err != nil {
		return nil, err
	}
	values := make([]float64, v.NumStates())
	for s, pair := range solution.Floats {
		values[s] = min(1, pair[0])
	}
	return values, nil
}

func (v *survey) initially(values []float64) (sum float64) {
	for _, start := range v.Initial {
		sum += start.Probability.Float64() * values[start.State]
	}
	return sum
}

func (v *survey) expect(m arena.Move, values []float64) (sum float64) {
	for b, end := v.Branches(m); b < end; b++ {
		sum += v.chance[v.Weight[b]] * values[v.Target[b]]
	}
	return sum
}

// layers yields the greatest violation by state for the budgets 0, 1, 2 and on, while more is wanted.
// Within a layer a disturbance is a stop, which pays what an earlier layer gives.
func (v *survey) layers(more func(budget int, layer []float64) bool) error {
	rules := v.towardsSettled()
	rules.Roles, rules.CanStop, rules.StopOwner = v.Roles(arena.Off), make([]bool, v.NumStates()), arena.Adversary
	owner := v.Reverse().Owner
	for m, cost := range v.Cost {
		rules.CanStop[owner[m]] = rules.CanStop[owner[m]] || cost > 0
	}
	game, stops := solve.New(v.Arena, rules), solve.NewStops(v.NumStates(), solve.Floats)
	dearest := int(slices.Max(append([]int32{1}, v.Cost...)))
	var earlier [][]float64
	for k := 0; ; k++ {
		for m, cost := range v.Cost {
			if s := owner[m]; cost > 0 && int(cost) <= k {
				stops.Offered[s] = true
				stops.Floats[s][0] = math.Max(stops.Floats[s][0], v.expect(arena.Move(m), earlier[k-int(cost)]))
			}
		}
		layer, err := v.violations(game, stops)
		if err != nil || !more(k, layer) {
			return err
		}
		if earlier = append(earlier, layer); k >= dearest {
			earlier[k-dearest] = nil
		}
	}
}
