package proofs

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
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
func (st *Strategy) build(states stateNames) (*model.Strategy, error) {
	game := states.game
	if st == nil {
		st = &Strategy{}
	}
	if rows := len(st.Modes) + len(st.Updates); rows > 1 && rows > maxTable/game.NumStates() {
		return nil, fmt.Errorf("%w: the strategy has %d modes and updates, on %d states", model.ErrLimit, rows, game.NumStates())
	}
	if mode, twice := repeated(st.Modes); twice {
		return nil, reject("strategy", "it has two modes named %.40q", mode)
	}
	builder, made := model.NewStrategyBuilder(game, st.Modes...), clocks{}
	if st.Clock != nil {
		clock, err := made.of(game, *st.Clock)
		if err != nil {
			return nil, reject("strategy", "%v", err)
		}
		builder.SetClock(clock, st.Clock.Ticks)
	}
	for _, update := range st.Updates {
		if err := update.addTo(builder, states, made); err != nil {
			return nil, reject("strategy", "%v", err)
		}
	}
	chosen := map[int][]string{} // by mode
	for _, choice := range st.Choices {
		chosen[choice.Mode] = append(chosen[choice.Mode], choice.States...)
		for _, name := range choice.States {
			if err := choice.addTo(builder, states, name); err != nil {
				return nil, reject("strategy", "%v", err)
			}
		}
	}
	for _, mode := range slices.Sorted(maps.Keys(chosen)) {
		if name, twice := repeated(chosen[mode]); twice {
			return nil, reject("strategy", "it has two choices for state %s in mode %d", name, mode)
		}
	}
	return builder.Build(), nil
}

func (u Update) addTo(builder *model.StrategyBuilder, states stateNames, made clocks) (err error) {
	trigger, known := triggers[u.On]
	if !known {
		return fmt.Errorf("an update is on %.40q, not on disturbed or undisturbed moves", u.On)
	}
	update, entered := model.Update{From: u.From, On: trigger, To: u.To}, map[model.State]bool{}
	for _, name := range u.Entered {
		s, err := states.lookup(name)
		if err != nil {
			return err
		}
		if entered[s] {
			return fmt.Errorf("an update lists state %s twice", name)
		}
		entered[s] = true
	}
	if u.Entered != nil {
		update.Entered = new(model.SetOf(states.game.NumStates(), func(s model.State) bool { return entered[s] }))
	}
	if update.Guard, err = u.guard(states.game, made); err != nil {
		return err
	}
	return builder.AddUpdate(update)
}

func (c Choice) addTo(builder *model.StrategyBuilder, states stateNames, name string) error {
	s, err := states.lookup(name)
	if err != nil {
		return err
	}
	moves := map[string]model.Move{}
	first, _ := states.game.Moves(s)
	for i, name := range moveNames(states.game, s) {
		moves[name] = first + model.Move(i)
	}
	var periods []model.Period
	for _, period := range append([]Period{{0, c.Steps}}, c.Later...) {
		steps := make([]model.Step, len(period.Steps))
		for i, step := range period.Steps {
			steps[i].From = step.From
			for _, action := range slices.Sorted(maps.Keys(step.Play)) {
				m, known := moves["a:"+action]
				if !known {
					return fmt.Errorf("state %s has no action, or more than one, that %.40q could mean", name, action)
				}
				steps[i].Choice = append(steps[i].Choice, model.Share{Move: m, Probability: rational.FromRat(step.Play[action].Rat())})
			}
		}
		periods = append(periods, model.Period{From: period.From, Steps: steps})
	}
	return builder.Schedule(c.Mode, s, periods)
}
