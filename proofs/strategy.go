package proofs

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/names"
)

// Strategy is a [model.Strategy] written out by the names of states and actions.
type Strategy struct {
	Modes   []string `json:"modes,omitempty"`
	Updates []Update `json:"updates,omitempty"`
	Choices []Choice `json:"choices,omitempty"`
	// Clock says what the strategy's clock measures, and at how many ticks it stops.
	Clock *Reading `json:"clock,omitempty" since:"2"`
}

// Reading is a number of ticks of a [model.Clock].
type Reading struct {
	Rewards int   `json:"rewards,omitempty"` // a reward structure, counted from 1, or 0 for steps
	Ticks   int64 `json:"ticks"`
}

// Update changes the mode after a move. The first update that matches applies.
type Update struct {
	From    int      `json:"from"`             // a place in Modes, or -1 for any
	On      string   `json:"on,omitempty"`     // "disturbed", "undisturbed", "start", or empty for any move
	Entered []string `json:"entered,omitzero"` // nil for any state
	To      int      `json:"to"`
	// Since, Before and Earned are the From, Before and Earned of a [model.Guard].
	Since  int64     `json:"since,omitempty" since:"2"`
	Before int64     `json:"before,omitempty" since:"2"`
	Earned []Reading `json:"earned,omitempty" since:"2"`
}

// Choice is what a strategy plays in one mode, in each of some states.
type Choice struct {
	Mode   int      `json:"mode,omitempty"`
	Steps  []Step   `json:"steps"`
	States []string `json:"states"`
	// Later holds what replaces Steps as the clock advances.
	Later []Period `json:"later,omitempty" since:"2"`
}

// Period holds the steps that apply once the clock shows From ticks.
type Period struct {
	From  int64  `json:"from"`
	Steps []Step `json:"steps"`
}

// Step is a distribution over actions that holds once the disturbances have cost From.
type Step struct {
	From int64               `json:"from,omitempty"`
	Play map[string]Fraction `json:"play"`
}

// maxTable limits the states times the modes and updates, for which memory is taken at once.
const maxTable = 1 << 28

var triggers = map[string]model.Trigger{"": model.AnyMove, "disturbed": model.Disturbed, "undisturbed": model.Undisturbed, "start": model.AtStart}

// build returns the strategy in a game. A nil one is silent.
func (st *Strategy) build(states *names.States) (*model.Strategy, error) {
	game := states.Game
	if st == nil {
		st = &Strategy{}
	}
	if rows := len(st.Modes) + len(st.Updates); rows > 1 && rows > maxTable/game.NumStates() {
		return nil, fmt.Errorf("%w: the strategy has %d modes and updates, on %d states", model.ErrLimit, rows, game.NumStates())
	}
	if mode, twice := names.Repeated(st.Modes); twice {
		return nil, reject("strategy", "it has two modes named %.40q", mode)
	}
	builder := model.NewStrategyBuilder(game, st.Modes...)
	if st.Clock != nil {
		clock, err := states.Clock(st.Clock.Rewards)
		if err != nil {
			return nil, reject("strategy", "%v", err)
		}
		builder.SetClock(clock, st.Clock.Ticks)
	}
	for _, update := range st.Updates {
		if err := update.addTo(builder, states); err != nil {
			return nil, reject("strategy", "%v", err)
		}
	}
	chosen := make([]bool, max(1, len(st.Modes))*game.NumStates())
	for _, choice := range st.Choices {
		if err := choice.addTo(builder, states, chosen); err != nil {
			return nil, reject("strategy", "%v", err)
		}
	}
	return builder.Build(), nil
}

func (u Update) addTo(builder *model.StrategyBuilder, states *names.States) (err error) {
	trigger, known := triggers[u.On]
	if !known {
		return fmt.Errorf("an update is on %.40q, not on disturbed or undisturbed moves", u.On)
	}
	update := model.Update{From: u.From, On: trigger, To: u.To}
	if update.Entered, err = states.Entered(u.Entered); err != nil {
		return err
	}
	if update.Guard, err = u.guard(states); err != nil {
		return err
	}
	return builder.AddUpdate(update)
}

// addTo marks the mode and the states that it chooses for.
func (c Choice) addTo(builder *model.StrategyBuilder, states *names.States, chosen []bool) error {
	var periods []model.Period
	var last *names.Layout
	var base model.Move // the first move of the state that the periods are for
	for _, name := range c.States {
		s, err := states.Lookup(name)
		if err != nil {
			return err
		}
		if l := states.Layout(s); l != last {
			if periods, err = c.periods(l, name); err != nil {
				return err
			}
			last, base = l, 0
		}
		first, _ := states.Game.Moves(s)
		for _, period := range periods {
			for _, step := range period.Steps {
				for i := range step.Choice {
					step.Choice[i].Move += first - base
				}
			}
		}
		if err := builder.Schedule(c.Mode, s, periods); err != nil {
			return err
		}
		at := c.Mode*states.Game.NumStates() + int(s)
		if chosen[at] {
			return fmt.Errorf("it has two choices for state %s in mode %d", name, c.Mode)
		}
		chosen[at], base = true, first
	}
	return nil
}

// periods returns the choice in a state, whose moves it counts from 0.
func (c Choice) periods(l *names.Layout, state string) (periods []model.Period, _ error) {
	for _, period := range append([]Period{{0, c.Steps}}, c.Later...) {
		steps := make([]model.Step, len(period.Steps))
		for i, step := range period.Steps {
			steps[i].From = step.From
			for _, action := range slices.Sorted(maps.Keys(step.Play)) {
				m := slices.Index(l.Names, "a:"+action)
				if m < 0 {
					return nil, fmt.Errorf("state %s has no action, or more than one, that %.40q could mean", state, action)
				}
				steps[i].Choice = append(steps[i].Choice, model.Share{Move: model.Move(m), Probability: step.Play[action].q.Number()})
			}
		}
		periods = append(periods, model.Period{From: period.From, Steps: steps})
	}
	return periods, nil
}

func (u Update) guard(states *names.States) (*model.Guard, error) {
	if u.Since == 0 && u.Before == 0 && len(u.Earned) == 0 {
		return nil, nil
	}
	guard := &model.Guard{From: u.Since, Before: u.Before}
	for _, earned := range u.Earned {
		clock, err := states.Clock(earned.Rewards)
		if err != nil {
			return nil, err
		}
		guard.Earned = append(guard.Earned, model.Earning{Clock: clock, Ticks: earned.Ticks})
	}
	return guard, nil
}
