package explain

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/layers"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
)

const (
	// Probabilities within this share of the threshold count as equal to it.
	tieWidth = 1e-12
	// A tie that a budget reaches by less than so many widths counts as approached, and never attained.
	leastJump = 1e4
	// At most mostLayers budgets are tried, and on a large game only until layerWork branches have been solved.
	fewestLayers, mostLayers, layerWork = 12, 1000, 40_000_000
	// The chart of budgets shows at least so many, if they differ.
	fewestCharted = 9
)

// threshold compares floats with the gain at which an objective tips.
type threshold struct {
	theta, width float64
	strict       bool
}

func thresholdOf(o model.Objective) threshold {
	theta := problem.ThresholdOf(o).Level.Float64()
	return threshold{theta, tieWidth * math.Abs(theta), o.Strict}
}

// inLayers widens a tie for reachability, whose layers hold the distance from 1.
func (v *survey) inLayers(t threshold) threshold {
	if !v.EndlessWins && v.Reward == nil {
		t.width = max(t.width, tieWidth/100)
	}
	return t
}

func (t threshold) tie(violation float64) bool { return math.Abs(violation-t.theta) <= t.width }

func (t threshold) brokenBy(violation float64) bool {
	if t.tie(violation) {
		return t.strict
	}
	return violation > t.theta
}

// survey looks at the adversary's MDP against one strategy from every state at once.
type survey struct {
	*arena.Arena
	problem   *problem.Problem
	precision ladder.Precision
	chance    []float64 // by place in Probabilities

	unlimited, finite []float64 // by state, the greatest violation: at all, and by finitely many disturbances
	byBudget          []Gain    // the greatest violation from the start
}

func newSurvey(ctx context.Context, a *arena.Arena, objective model.Objective) (*survey, error) {
	const largestSolvedInFull = 5000
	options := problem.Options{Hooks: engine.Silent()}
	p := problem.New(a, problem.ThresholdOf(objective), options)
	v := &survey{Arena: a, problem: p, chance: linear.NewTable(a.Probabilities).Float}
	if a.NumStates() > largestSolvedInFull {
		v.precision = ladder.Precision{Tolerance: tieWidth / 10, Gap: 1e-6}
	}
	finite, err := p.Finite().Value(ctx, v.precision)
	if err != nil {
		return nil, err
	}
	unlimited, err := p.Unlimited().Value(ctx, v.precision)
	if err != nil {
		return nil, err
	}
	gain := func(sol *solve.Solution, s arena.State) float64 {
		if sol.Game.Infinite(s) {
			return math.Inf(sol.Game.Infinity)
		}
		return v.gain(sol.Game.Base, sol.Floats[s][0])
	}
	for s := range arena.State(a.NumStates()) {
		v.finite = append(v.finite, gain(finite, s))
		v.unlimited = append(v.unlimited, max(v.finite[s], gain(unlimited, s)))
	}
	return v, nil
}

// gain reads a value that is held less a base. Rounding must not make it an impossible probability.
func (v *survey) gain(base int64, held float64) float64 {
	if v.Reward != nil {
		return held
	}
	return max(0, min(1, float64(base)+held))
}

func (v *survey) initially(values []float64) (sum float64) {
	for _, start := range v.Initial {
		sum += start.Probability.Float64() * values[start.State]
	}
	return sum
}

// margins returns the margins by state of the game, and sets byBudget. The worst-case breaking
// point, unless it is nil, overrules the floats at the start.
func (v *survey) margins(ctx context.Context, objective model.Objective, worst *model.BreakingPoint) ([]Margin, error) {
	t, margins, open := v.inLayers(thresholdOf(objective)), make([]Margin, v.NumStates()), 0
	for s := range margins {
		if margins[s].Kind = t.kindOf(v.finite[s], v.unlimited[s]); margins[s].Kind == Beyond {
			open++
		}
	}
	start := marginOf(worst)
	if worst == nil {
		start.Kind = t.kindOf(v.initially(v.finite), v.initially(v.unlimited))
	}
	count, affordable := 0, max(fewestLayers, min(mostLayers, layerWork/(len(v.Target)+1)))
	values := make([]float64, v.NumStates())
	for all, wanted := layers.New(v.problem, v.precision), true; wanted || count < affordable && open > 0; {
		if more, err := all.Next(ctx, math.MaxInt64); err != nil {
			return nil, err
		} else if !more {
			break
		}
		layer := all.Last()
		for s, gain := range layer.Lower.Floats {
			before := values[s]
			values[s] = v.gain(layer.Lower.Base, gain)
			if margins[s].Kind == Beyond && t.raise(&margins[s], layer.Budget, before, values[s], v.finite[s]) {
				open--
			}
		}
		if start.Kind == Beyond {
			t.raise(&start, layer.Budget, 0, v.initially(values), math.Inf(1))
		}
		count++
		wanted = start.Kind == Beyond && count <= affordable || start.Kind == Within && layer.Budget <= start.Budget*3/2+2
		if wanted = count <= fewestCharted || wanted && count <= mostLayers; wanted {
			v.byBudget = append(v.byBudget, Gain{layer.Budget, v.initially(values)})
		}
	}
	for s, m := range margins {
		if m.Kind == Beyond && t.tie(v.finite[s]) {
			margins[s] = Margin{Kind: Endless} // approached too slowly to come within the width
		}
	}
	if len(v.Initial) == 1 && worst != nil {
		margins[v.Initial[0].State] = start
	}
	return v.byGameState(margins, objective), nil
}

// kindOf returns Beyond wherever a finite budget may break.
func (t threshold) kindOf(finite, unlimited float64) MarginKind {
	switch {
	case !t.brokenBy(unlimited):
		return Unbreakable
	case !t.brokenBy(finite):
		return Endless
	default:
		return Beyond
	}
}

// raise moves an open margin on to a budget, at which the violation has gone from before to now on
// its way to a limit. It reports whether that settles the margin.
func (t threshold) raise(m *Margin, budget int64, before, now, limit float64) bool {
	switch {
	case !t.brokenBy(now):
		m.Budget = budget
	case budget > 0 && t.tie(limit) && now-before < leastJump*t.width:
		*m = Margin{Kind: Endless}
	default:
		*m = Margin{Kind: Within, Budget: budget}
	}
	return m.Kind != Beyond
}

// marginOf returns Unreached for nil.
func marginOf(p *model.BreakingPoint) Margin {
	switch {
	case p == nil:
		return Margin{}
	case p.Regime == model.Unbreakable:
		return Margin{Kind: Unbreakable}
	case p.Regime == model.Omega:
		return Margin{Kind: Endless}
	}
	k, _ := p.Value.Int64() // the engines count budgets in 64 bits
	return Margin{Kind: Within, Budget: k}
}

// byGameState keeps, of the arena's copies of a state, the first of those that have spent least.
// It marks every state that decides a run, even if the strategy does not reach it.
func (v *survey) byGameState(margins []Margin, objective model.Objective) []Margin {
	path := objective.Path
	if objective.Reward != nil {
		path = model.Path{Won: objective.Reward.Goal, EndlessWins: v.EndlessWins}
	}
	kept := make([]Margin, v.Game.NumStates())
	for s, m := range margins {
		m.Memory = v.MemoryAt(arena.State(s))
		if old := &kept[v.Origin[s]]; old.Kind == Unreached || m.Memory.Spent < old.Memory.Spent {
			*old = m
		}
	}
	for s := range model.State(len(kept)) {
		switch sink := isSink(v.Game, s); {
		case path.Won.Has(s), sink && path.EndlessWins && !path.Lost.Has(s):
			kept[s] = Margin{Kind: Won}
		case path.Lost.Has(s), sink:
			kept[s] = Margin{Kind: Lost}
		}
	}
	return kept
}

// isSink reports whether no move leaves s.
func isSink(game *model.Game, s model.State) bool {
	for m, end := game.Moves(s); m < end; m++ {
		if b, end := game.Branches(m); end > b+1 || game.Target(b) != s {
			return false
		}
	}
	return true
}
