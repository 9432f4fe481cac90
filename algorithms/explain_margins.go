package algorithms

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

const (
	// Probabilities within this share of the threshold count as equal to it.
	tieWidth = 1e-12
	// A tie that a budget reaches by less than this share counts as approached, and never attained.
	leastJump = 1e-8
	// Budgets are tried up to mostBudgets, and on a large game until layerWork branches have been solved.
	fewestBudgets, mostBudgets, layerWork = 12, 1000, 40_000_000
	// The chart of budgets goes at least this far.
	fewestCharted = 8
)

// threshold compares floats with the probability at which an objective tips.
type threshold struct {
	theta  float64
	strict bool
}

func thresholdOf(o model.Objective) threshold { return threshold{o.Threshold().Float64(), o.Strict} }

func (t threshold) tie(violation float64) bool {
	return math.Abs(violation-t.theta) <= tieWidth*t.theta
}

func (t threshold) brokenBy(violation float64) bool {
	if t.tie(violation) {
		return t.strict
	}
	return violation > t.theta
}

// margins returns the margins by state of the game, and sets byBudget. The worst-case breaking
// point, unless it is nil, overrules the floats at the start.
func (v *survey) margins(objective model.Objective, worst *model.BreakingPoint) ([]Margin, error) {
	t, margins, open := thresholdOf(objective), make([]Margin, v.NumStates()), 0
	for s := range arena.State(v.NumStates()) {
		if margins[s].Kind = v.kindByLimits(s, t); margins[s].Kind == Beyond {
			open++
		}
	}
	start := marginOf(worst)
	affordable := max(fewestBudgets, min(mostBudgets, layerWork/(len(v.Target)+1)))
	var previous []float64
	err := v.layers(func(k int, layer []float64) bool {
		v.byBudget = append(v.byBudget, v.initially(layer))
		if start.Kind == Unreached && t.brokenBy(v.byBudget[k]) {
			start = Margin{Kind: Within, Budget: k}
		}
		for s := range margins {
			m := &margins[s]
			if m.Kind != Beyond {
				continue
			}
			if m.Budget = k; t.brokenBy(layer[s]) {
				m.Kind, open = Within, open-1
				if k > 0 && t.tie(v.finite[s]) && layer[s]-previous[s] < leastJump*t.theta {
					m.Kind, m.Budget = Endless, 0
				}
			}
		}
		previous = layer
		return k < lastCharted(start) || k < affordable && open > 0
	})
	if err != nil {
		return nil, err
	}
	v.byBudget = v.byBudget[:lastCharted(start)+1]
	if s := v.Initial[0].State; len(v.Initial) == 1 && worst != nil {
		margins[s] = marginOf(worst)
	}
	return v.byGameState(margins, objective.Path), nil
}

// lastCharted returns a budget well beyond the one that breaks, unless that is very far.
func lastCharted(start Margin) int {
	if start.Kind != Within || start.Budget > mostBudgets {
		return fewestCharted
	}
	return max(fewestCharted, start.Budget+start.Budget/2+2)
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
	if k, ok := p.Value.Int64(); ok && k <= math.MaxInt32 {
		return Margin{Kind: Within, Budget: int(k)}
	}
	return Margin{Kind: Beyond, Budget: math.MaxInt32}
}

// kindByLimits returns Beyond wherever a finite budget may break.
func (v *survey) kindByLimits(s arena.State, t threshold) MarginKind {
	switch {
	case !t.brokenBy(v.unlimited[s]):
		return Unbreakable
	case !t.brokenBy(v.finite[s]):
		return Endless
	default:
		return Beyond
	}
}

// byGameState keeps, of the arena's copies of a state, the first of those that have spent least.
// It marks every state that decides a run, even if the strategy does not reach it.
func (v *survey) byGameState(margins []Margin, path model.Path) []Margin {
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
