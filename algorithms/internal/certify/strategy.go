package certify

import (
	"strconv"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

var triggers = [...]string{model.AnyMove: "", model.Disturbed: "disturbed", model.Undisturbed: "undisturbed"}

// Strategy writes a strategy out by name. States that play alike share an entry.
func Strategy(strategy *model.Strategy, name func(model.State) string) *proofs.Strategy {
	game, modes, written := strategy.Game(), strategy.Modes(), &proofs.Strategy{}
	if len(modes) > 1 {
		written.Modes = modes
	}
	for _, update := range strategy.Updates() {
		rule := proofs.Update{From: update.From, On: triggers[update.On], To: update.To}
		if update.Entered != nil {
			rule.Entered = []string{}
			for s := range model.State(game.NumStates()) {
				if update.Entered.Has(s) {
					rule.Entered = append(rule.Entered, name(s))
				}
			}
		}
		written.Updates = append(written.Updates, rule)
	}
	var key []byte
	for mode := range modes {
		places := map[string]int{}
		for s := range model.State(game.NumStates()) {
			steps := strategy.Steps(mode, s)
			if steps == nil {
				continue
			}
			key = appendKey(key[:0], game, s, steps)
			place, seen := places[string(key)]
			if !seen {
				place = len(written.Choices)
				places[string(key)] = place
				written.Choices = append(written.Choices, proofs.Choice{Mode: mode, Steps: namedSteps(game, s, steps)})
			}
			written.Choices[place].States = append(written.Choices[place].States, name(s))
		}
	}
	return written
}

// appendKey appends a text that two lists of steps share exactly if they are written alike.
func appendKey(key []byte, game *model.Game, s model.State, steps []model.Step) []byte {
	for _, step := range steps {
		key = strconv.AppendInt(append(key, ';'), step.From, 10)
		for _, share := range step.Choice {
			action := game.MoveName(s, share.Move)
			key = append(append(strconv.AppendInt(append(key, ' '), int64(len(action)), 10), ':'), action...)
			if len(step.Choice) > 1 {
				key = append(key, share.Probability.String()...)
			}
		}
	}
	return key
}

func namedSteps(game *model.Game, s model.State, steps []model.Step) []proofs.Step {
	named := make([]proofs.Step, len(steps))
	for i, step := range steps {
		named[i] = proofs.Step{From: step.From, Play: map[string]proofs.Fraction{}}
		for _, share := range step.Choice {
			named[i].Play[game.MoveName(s, share.Move)] = fraction(share.Probability)
		}
	}
	return named
}
