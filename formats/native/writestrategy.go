package native

import (
	"io"

	"github.com/brink/brink/model"
)

// WriteStrategy writes a strategy file, one state a line. It leaves out the states that have one action.
func WriteStrategy(w io.Writer, strategy *model.Strategy) error {
	p, modes := newPrinter(w, strategyFormat), strategy.Modes()
	if len(modes) == 1 && modes[0] == "" {
		return p.raw(",\n ").choices(strategy, 0, "\n  ").close()
	}
	p.raw(",\n \"initial\": ").text(modes[0])
	members := p.raw(",\n \"modes\": {").separated("\n  ", ",\n  ")
	for mode, name := range modes {
		members.next().key(name).raw("{").choices(strategy, mode, "\n   ").raw("}")
	}
	items := p.raw("},\n \"updates\": [").separated("\n  ", ",\n  ")
	for _, update := range strategy.Updates() {
		items.next().update(strategy.Game(), modes, update)
	}
	return p.raw("]").close()
}

func (p printer) choices(strategy *model.Strategy, mode int, indent string) printer {
	game := strategy.Game()
	members := p.raw(`"choices": {`).separated(indent, ","+indent)
	for s := range model.State(game.NumStates()) {
		if game.NumActions(s) < 2 {
			continue
		}
		if steps := strategy.Steps(mode, s); steps != nil {
			members.next().key(game.Name(s)).steps(game, s, steps)
		}
	}
	return p.raw("}")
}

func (p printer) update(game *model.Game, modes []string, update model.Update) {
	keys := p.separated("{", ", ")
	if update.From != model.AnyMode {
		keys.next().key("from").text(modes[update.From])
	}
	if update.On != model.AnyMove {
		keys.next().key("on").text(triggerNames[update.On])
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
