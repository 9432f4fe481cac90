package horizon

import (
	"slices"
	"sort"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// change says that an action is played up to a time, from after that of the next change. A list of
// changes goes back in time, and its first holds for all later times too.
type change struct {
	until  int32
	action int32 // counted from the state's first move
}

// strategy returns the one that a sweep recorded, or nil. It assumes that the adversary has what is left of the greatest budget.
func (g *Game) strategy(c sweep) (*model.Strategy, error) {
	if c.changes == nil {
		return nil, nil
	}
	a, b := g.Arena, model.NewStrategyBuilder(g.Arena.Game)
	b.SetClock(g.clock, 0)
	var err error
	for s := model.State(0); int(s) < a.Game.NumStates() && err == nil; s++ { // for the states that no undecided run visits
		if a.Game.Controlled(s) && a.Game.NumActions(s) > 1 {
			err = b.Choose(0, s, model.Pure(a.Game.FirstAction(s)))
		}
	}
	for p := 0; p < len(g.open) && err == nil; p++ {
		if s := g.open[p]; a.Controlled[s] {
			err = b.Schedule(0, a.Origin[s], g.periods(s, c.changes[p*c.width:(p+1)*c.width]))
		}
	}
	return b.Build(), err
}

// periods merges the changes of all budgets. A budget that has none takes the action of another.
func (g *Game) periods(s arena.State, byBudget [][]change) (periods []model.Period) {
	times := []int32{0}
	for _, changes := range byBudget {
		for _, c := range changes[min(1, len(changes)):] {
			times = append(times, c.until+1)
		}
	}
	slices.Sort(times)
	first, _ := g.Arena.Moves(s)
	for _, time := range slices.Compact(times) {
		var steps []model.Step
		for spent := range byBudget {
			if changes := byBudget[len(byBudget)-1-spent]; len(changes) > 0 {
				over := sort.Search(len(changes), func(i int) bool { return changes[i].until < time })
				m := first + arena.Move(changes[max(over-1, 0)].action)
				steps = append(steps, model.Step{From: int64(spent) * g.unit, Choice: model.Pure(g.Arena.Source[m])})
			}
		}
		if steps == nil {
			steps = []model.Step{{Choice: model.Pure(g.Arena.Source[g.Arena.FirstFree(s)])}}
		}
		steps[0].From = 0
		periods = append(periods, model.Period{From: int64(time), Steps: steps})
	}
	return periods
}

// Unfoldable reports whether the product with the clock is small enough to be built for a better strategy.
func (g *Game) Unfoldable(maxStates int) bool {
	const mostTransitions = 20e6
	times := float64(g.limit + 1)
	return times*float64(len(g.Arena.Target)) <= mostTransitions && times*float64(g.Arena.Game.NumStates()) <= float64(arena.ProductLimit(g.Arena.Game, maxStates))
}
