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
}

// Update changes the mode after a move. The first update that matches applies.
type Update struct {
	From    int      `json:"from"`             // a place in Modes, or -1 for any
	On      string   `json:"on,omitempty"`     // "disturbed", "undisturbed", or empty for any move
	Entered []string `json:"entered,omitzero"` // nil for any state
	To      int      `json:"to"`
}

// Choice is what a strategy plays in one mode, in each of some states.
type Choice struct {
	Mode   int      `json:"mode,omitempty"`
	Steps  []Step   `json:"steps"`
	States []string `json:"states"`
}

// Step is a distribution over actions that holds once the disturbances have cost From.
type Step struct {
	From int64               `json:"from,omitempty"`
	Play map[string]Fraction `json:"play"`
}

// maxTable limits the states times the modes and updates, for which memory is taken at once.
const maxTable = 1 << 28

var triggers = map[string]model.Trigger{"": model.AnyMove, "disturbed": model.Disturbed, "undisturbed": model.Undisturbed}

// build returns the strategy in a game. A nil one is silent.
func (st *Strategy) build(game *model.Game) (*model.Strategy, error) {
	if st == nil {
		st = &Strategy{}
	}
	if rows := len(st.Modes) + len(st.Updates); rows > 1 && rows > maxTable/game.NumStates() {
		return nil, fmt.Errorf("%w: the strategy has %d modes and updates, on %d states", model.ErrLimit, rows, game.NumStates())
	}
	builder := model.NewStrategyBuilder(game, st.Modes...)
	for _, update := range st.Updates {
		if err := update.addTo(builder, game); err != nil {
			return nil, reject("strategy", "%v", err)
		}
	}
	for _, choice := range st.Choices {
		for _, name := range choice.States {
			if err := choice.addTo(builder, game, name); err != nil {
				return nil, reject("strategy", "%v", err)
			}
		}
	}
	return builder.Build(), nil
}

func (u Update) addTo(builder *model.StrategyBuilder, game *model.Game) error {
	trigger, known := triggers[u.On]
	if !known {
		return fmt.Errorf("an update is on %.40q, not on disturbed or undisturbed moves", u.On)
	}
	update, entered := model.Update{From: u.From, On: trigger, To: u.To}, map[model.State]bool{}
	for _, name := range u.Entered {
		s, err := game.Lookup(name)
		if err != nil {
			return err
		}
		entered[s] = true
	}
	if u.Entered != nil {
		update.Entered = new(model.SetOf(game.NumStates(), func(s model.State) bool { return entered[s] }))
	}
	return builder.AddUpdate(update)
}

func (c Choice) addTo(builder *model.StrategyBuilder, game *model.Game, name string) error {
	s, err := game.Lookup(name)
	if err != nil {
		return err
	}
	steps, moves := make([]model.Step, len(c.Steps)), map[string]model.Move{}
	for m, name := range namedMoves(game, s) {
		moves[name] = m
	}
	for i, step := range c.Steps {
		steps[i].From = step.From
		for _, action := range slices.Sorted(maps.Keys(step.Play)) {
			m, known := moves["a:"+action]
			if !known {
				return fmt.Errorf("state %s has no action %.40q", name, action)
			}
			steps[i].Choice = append(steps[i].Choice, model.Share{Move: m, Probability: rational.FromRat(step.Play[action].Rat())})
		}
	}
	return builder.Count(c.Mode, s, steps)
}
