package certify

import (
	"slices"
	"strconv"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

var triggers = [...]string{model.AnyMove: "", model.Disturbed: "disturbed", model.Undisturbed: "undisturbed", model.AtStart: "start"}

// Strategy writes a strategy out by name. States that play alike share an entry.
func Strategy(strategy *model.Strategy, name func(model.State) string) *proofs.Strategy {
	game, modes, written := strategy.Game(), strategy.Modes(), &proofs.Strategy{}
	if len(modes) > 1 {
		written.Modes = modes
	}
	counted := func(clock *model.Clock, ticks int64) proofs.Reading {
		return proofs.Reading{Rewards: slices.Index(game.Rewards(), clock.Rewards()) + 1, Ticks: ticks}
	}
	if clock, lastTick := strategy.Clock(); clock != nil {
		written.Clock = new(counted(clock, lastTick))
	}
	for _, update := range strategy.Updates() {
		rule := proofs.Update{From: update.From, On: triggers[update.On], To: update.To}
		if guard := update.Guard; guard != nil {
			rule.Since, rule.Before = guard.From, guard.Before
			for _, earned := range guard.Earned {
				rule.Earned = append(rule.Earned, counted(earned.Clock, earned.Ticks))
			}
		}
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
			periods := strategy.Periods(mode, s)
			if periods == nil {
				continue
			}
			key = key[:0]
			for _, period := range periods {
				key = appendKey(strconv.AppendInt(append(key, '@'), period.From, 10), game, s, period.Steps)
			}
			place, seen := places[string(key)]
			if !seen {
				place = len(written.Choices)
				places[string(key)] = place
				written.Choices = append(written.Choices, namedChoice(game, mode, s, periods))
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

func namedChoice(game *model.Game, mode int, s model.State, periods []model.Period) proofs.Choice {
	choice := proofs.Choice{Mode: mode, Steps: namedSteps(game, s, periods[0].Steps)}
	for _, period := range periods[1:] {
		choice.Later = append(choice.Later, proofs.Period{From: period.From, Steps: namedSteps(game, s, period.Steps)})
	}
	return choice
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
