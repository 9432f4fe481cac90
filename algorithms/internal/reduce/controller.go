package reduce

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/brink/brink/model"
)

// Controller returns the strategy in the game that plays as one without modes does in the product. A nil
// reduction leaves it as it is. Where no run gets, it plays as at an earlier time or in another mode, which
// keeps its file short.
//
// If the product was built with a strategy, that one goes on playing in the states in whose copies the
// new one is silent. The result has its memory, and that of the monitor only if some choice needs it.
// Otherwise the result is silent nowhere: in a state that no undecided run visits, it takes the first action.
func (r *Reduction) Controller(strategy *model.Strategy) (*model.Strategy, error) {
	if r == nil {
		return strategy, nil
	}
	game := r.original
	copies := make([][]copied, game.NumStates())
	for s, at := range r.places {
		if steps := strategy.Steps(0, model.State(s)); steps != nil && at.Progress.Mode >= 0 && game.NumActions(at.State) > 1 {
			for _, step := range steps {
				for i := range step.Choice {
					step.Choice[i].Move = r.source[step.Choice[i].Move]
				}
			}
			copies[at.State] = append(copies[at.State], copied{Place: at, steps: steps})
		}
	}
	m, err := r.newMemory(r.given == nil || slices.ContainsFunc(copies, readsMonitor))
	if err != nil {
		return nil, err
	}
	byMode := make([][]model.Period, m.own*m.watched)
	for s := range model.State(len(copies)) {
		usual := m.gather(copies[s], byMode)
		if usual == nil && r.given == nil && game.Controlled(s) && game.NumActions(s) > 1 {
			usual = []model.Period{{Steps: []model.Step{{Choice: model.Pure(game.FirstAction(s))}}}}
		}
		for mode, periods := range byMode {
			if usual == nil && r.given != nil {
				periods = r.given.Periods(mode/m.watched, s)
			} else if periods == nil {
				periods = usual
			}
			if byMode[mode] = nil; periods == nil {
				continue
			}
			if err := m.Schedule(mode, s, periods); err != nil {
				return nil, err
			}
		}
	}
	return m.Build(), nil
}

// copied is what is played in one copy of a state.
type copied struct {
	Place
	steps []model.Step
}

// readsMonitor reports whether two copies of a state play differently, though only the monitor tells them apart.
func readsMonitor(copies []copied) bool {
	played := map[model.Memory][]model.Step{}
	return slices.ContainsFunc(copies, func(c copied) bool {
		other, seen := played[c.Memory]
		played[c.Memory] = c.steps
		return seen && !slices.EqualFunc(other, c.steps, model.Step.Equal)
	})
}

// memory is a strategy under construction, whose modes pair those of the given one with those of the monitor.
type memory struct {
	*model.StrategyBuilder
	own, watched int // how many of each
	watching     bool
}

func (r *Reduction) newMemory(watching bool) (m memory, err error) {
	m = memory{model.NewStrategyBuilder(r.original), 1, 1, watching}
	if watching {
		m.StrategyBuilder, err = r.monitor.Follower(r.given != nil)
		m.watched = max(1, r.monitor.NumModes())
	}
	if err != nil || r.given == nil {
		return m, err
	}
	m.own = len(r.given.Modes())
	m.StrategyBuilder, err = paired(r.given, m.Build())
	return m, err
}

// gather sorts the choices in the copies of one state into periods, by mode. It returns those of some mode.
func (m memory) gather(copies []copied, byMode [][]model.Period) (some []model.Period) {
	for i := range copies {
		if at := &copies[i].Memory; m.watching {
			at.Mode, at.Ticks = at.Mode*m.watched+int(copies[i].Progress.Mode), max(at.Ticks, copies[i].Progress.Ticks)
		}
	}
	slices.SortStableFunc(copies, func(x, y copied) int {
		return cmp.Or(cmp.Compare(x.Memory.Mode, y.Memory.Mode), cmp.Compare(x.Memory.Ticks, y.Memory.Ticks), cmp.Compare(x.Memory.Spent, y.Memory.Spent))
	})
	for i, c := range copies {
		at, periods := c.Memory, byMode[c.Memory.Mode]
		switch {
		case periods == nil:
			periods = []model.Period{{Steps: c.steps}}
		case at.Ticks > copies[i-1].Memory.Ticks:
			periods = append(periods, model.Period{From: at.Ticks, Steps: c.steps})
		default:
			last := &periods[len(periods)-1]
			last.Steps = spliced(last.Steps, c.steps, at.Spent)
		}
		byMode[at.Mode], some = periods, periods
	}
	return some
}

// spliced returns the earlier steps until so much is spent, and from then on the later ones.
func spliced(earlier, later []model.Step, spent int64) []model.Step {
	for len(later) > 1 && later[1].From <= spent {
		later = later[1:]
	}
	earlier = slices.DeleteFunc(earlier, func(step model.Step) bool { return step.From >= spent })
	return append(append(earlier, model.Step{From: spent, Choice: later[0].Choice}), later[1:]...)
}

// paired starts a strategy that remembers what two others do.
func paired(first, second *model.Strategy) (*model.StrategyBuilder, error) {
	var names []string
	for _, one := range first.Modes() {
		for _, other := range second.Modes() {
			if one != "" && other != "" {
				other = "; " + other
			}
			names = append(names, one+other)
		}
	}
	b, width := model.NewStrategyBuilder(first.Game(), names...), len(second.Modes())
	clock, lastTick := first.Clock()
	other, _ := second.Clock()
	if clock != nil && other != nil && clock.Rewards() != other.Rewards() {
		return nil, fmt.Errorf("%w: a repair that needs two clocks, since the strategy and the property measure different things", model.ErrUnsupported)
	}
	b.SetClock(cmp.Or(clock, other), lastTick)
	var err error
	if width == 1 {
		for _, u := range first.Updates() {
			err = cmp.Or(err, b.AddUpdate(u))
		}
		return b, err
	}
	for from := range names {
		for _, one := range updatesOf(first, from/width) {
			for _, other := range updatesOf(second, from%width) {
				if u, possible := both(one, other, first.Game()); possible {
					u.From, u.To = from, one.To*width+other.To
					err = cmp.Or(err, b.AddUpdate(u))
				}
			}
		}
	}
	return b, err
}

// updatesOf lists those of a mode in their order, and then some that keep the mode if none of them applies.
func updatesOf(strategy *model.Strategy, mode int) []model.Update {
	updates := slices.DeleteFunc(strategy.Updates(), func(u model.Update) bool { return u.From != mode && u.From != model.AnyMode })
	if mode == 0 {
		updates = append(updates, model.Update{On: model.AtStart})
	}
	return append(updates, model.Update{To: mode})
}

// both returns the condition under which two updates apply at once.
func both(x, y model.Update, game *model.Game) (u model.Update, possible bool) {
	u = model.Update{On: max(x.On, y.On), Entered: cmp.Or(x.Entered, y.Entered), Guard: cmp.Or(x.Guard, y.Guard)}
	possible = x.On == y.On || min(x.On, y.On) == model.AnyMove && u.On != model.AtStart
	if possible && x.Entered != nil && y.Entered != nil {
		possible = false
		u.Entered = new(model.SetOf(game.NumStates(), func(s model.State) bool {
			in := x.Entered.Has(s) && y.Entered.Has(s)
			possible = possible || in
			return in
		}))
	}
	if g, h := x.Guard, y.Guard; g != nil && h != nil {
		u.Guard = &model.Guard{From: max(g.From, h.From), Before: cmp.Or(min(g.Before, h.Before), g.Before, h.Before), Earned: slices.Clone(g.Earned)}
		for _, earned := range h.Earned {
			if i := slices.IndexFunc(g.Earned, func(e model.Earning) bool { return e.Clock.Rewards() == earned.Clock.Rewards() }); i < 0 {
				u.Guard.Earned = append(u.Guard.Earned, earned)
			} else {
				possible = possible && g.Earned[i].Ticks == earned.Ticks
			}
		}
		possible = possible && (u.Guard.Before == 0 || u.Guard.From < u.Guard.Before)
	}
	return u, possible
}
