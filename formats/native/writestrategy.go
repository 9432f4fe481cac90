package native

import (
	"io"
	"slices"

	"github.com/brink/brink/model"
)

// WriteStrategy writes a strategy file, one state a line. It leaves out the states that have one
// action, and writes once what most modes share. The file is of version 1 unless the strategy is timed.
func WriteStrategy(w io.Writer, strategy *model.Strategy) error {
	p := newPrinter(w, version(strategyFormat, strategy.Timed()))
	if clock, _ := strategy.Clock(); clock != nil {
		p.raw(",\n \"clock\": ").clock(strategy.Game(), clock)
	}
	if modes := strategy.Modes(); len(modes) == 1 && modes[0] == "" {
		return p.raw(",\n ").choices(strategy, "\n  ", func(s model.State) []model.Period { return strategy.Periods(0, s) }).close()
	}
	common := commonChoices(strategy)
	if len(common) > 0 {
		p.raw(",\n ").choices(strategy, "\n  ", func(s model.State) []model.Period { return common[s] })
	}
	return p.raw(",\n ").modes(strategy, func(mode int) {
		p.choices(strategy, "\n   ", func(s model.State) []model.Period {
			if own := strategy.Periods(mode, s); !samePeriods(own, common[s]) {
				return own
			}
			return nil
		})
	}).close()
}

// commonChoices finds, by a majority vote, what to write for all of three or more modes.
// A state in which some mode is silent gets nothing.
func commonChoices(strategy *model.Strategy) map[model.State][]model.Period {
	common, modes := map[model.State][]model.Period{}, len(strategy.Modes())
	if modes < 3 {
		return nil
	}
	for s := range model.State(strategy.Game().NumStates()) {
		var leader []model.Period
		lead, shared := 0, false
		for mode := range modes {
			own := strategy.Periods(mode, s)
			if own == nil {
				shared = false
				break
			}
			switch {
			case lead == 0:
				leader, lead = own, 1
			case samePeriods(own, leader):
				lead, shared = lead+1, true
			default:
				lead--
			}
		}
		if shared {
			common[s] = leader
		}
	}
	return common
}

func samePeriods(a, b []model.Period) bool {
	return slices.EqualFunc(a, b, func(a, b model.Period) bool {
		return a.From == b.From && slices.EqualFunc(a.Steps, b.Steps, model.Step.Equal)
	})
}

// modes writes the modes, each with the body given, and the updates.
func (p printer) modes(strategy *model.Strategy, body func(mode int)) printer {
	modes := strategy.Modes()
	members := p.key("initial").text(modes[0]).raw(",\n \"modes\": {").separated("\n  ", ",\n  ")
	for mode, name := range modes {
		members.next().key(name).raw("{")
		body(mode)
		p.raw("}")
	}
	items := p.raw("},\n \"updates\": [").separated("\n  ", ",\n  ")
	for _, update := range strategy.Updates() {
		items.next().update(strategy, modes, update)
	}
	return p.raw("]")
}

func (p printer) choices(strategy *model.Strategy, indent string, of func(model.State) []model.Period) printer {
	game := strategy.Game()
	members := p.raw(`"choices": {`).separated(indent, ","+indent)
	for s := range model.State(game.NumStates()) {
		if game.NumActions(s) < 2 {
			continue
		}
		if periods := of(s); periods != nil {
			members.next().key(game.Name(s)).periods(strategy, s, periods)
		}
	}
	return p.raw("}")
}

func (p printer) update(strategy *model.Strategy, modes []string, update model.Update) {
	game := strategy.Game()
	keys := p.separated("{", ", ")
	if update.From != model.AnyMode {
		keys.next().key("from").text(modes[update.From])
	}
	if update.On != model.AnyMove {
		keys.next().key("on").text(triggerNames[update.On])
	}
	if update.Guard != nil {
		keys.guard(strategy, update.Guard)
	}
	if update.Entered != nil {
		var names []string
		for s := range model.State(game.NumStates()) {
			if update.Entered.Has(s) {
				names = append(names, game.Name(s))
			}
		}
		keys.next().key("entered").texts(names)
	}
	keys.next().key("to").text(modes[update.To]).raw("}")
}
