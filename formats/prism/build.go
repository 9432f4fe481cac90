package prism

import (
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/model"
)

// DefaultMaxStates is the limit on reachable states unless [Options] sets one.
const DefaultMaxStates = 20_000_000

const (
	defaultMaxStateWords = 100_000_000 // lowers the default for states of more than five words
	transitionsPerState  = 10          // on average, in a model at the limit
	maxStateNumber       = 1 << 29
)

// Options say how to build a model.
type Options struct {
	// Constants gives the text of a value for each constant that the model leaves open.
	Constants map[string]string
	// Initial is an expression that picks one among the model's initial states.
	Initial string
	// MaxStates limits the reachable states. Zero stands for DefaultMaxStates.
	MaxStates int
	// Notice receives remarks on the model, and Progress the state of a long build. Either may be nil.
	Notice, Progress func(string)
}

// Build returns the reachable states of a model as a game, and the scope of its variables, labels,
// constants and formulas. The name stands for the text in errors.
//
// The initial state has the number 0. The variables are in PRISM's order, globals first.
func Build(ctx context.Context, name, text string, options Options) (*model.Game, *Scope, error) {
	var e *explorer
	var initial []int64
	err := catch(func() {
		p := compile(parseModel(name, text), options.Constants)
		e, initial = newExplorer(p, options.MaxStates), p.initialState(options.Initial)
	})
	if err != nil {
		return nil, nil, err
	}
	if err := e.explore(ctx, initial, options.Progress); err != nil {
		return nil, nil, err
	}
	game, err := e.finish()
	if err != nil {
		return nil, nil, err
	}
	if len(e.deadlocks) > 0 && options.Notice != nil {
		options.Notice(deadlockNotice(game, e.deadlocks))
	}
	return game, &Scope{game, e.resolver.symbols}, nil
}

func deadlockNotice(game *model.Game, deadlocks []model.State) string {
	if len(deadlocks) == 1 {
		return fmt.Sprintf("state %s is a deadlock, and loops", game.Name(deadlocks[0]))
	}
	return fmt.Sprintf("%d states are deadlocks, such as %s; they loop", len(deadlocks), game.Name(deadlocks[0]))
}

// finish gives the states their valuations and labels.
func (e *explorer) finish() (*model.Game, error) {
	n := e.store.count
	e.store.table = nil
	labels := e.labels.names(func(*symbol) bool { return true })
	tests, members := make([]wordCode, len(labels)), make([][]uint64, len(labels))
	for i, name := range labels {
		tests[i], members[i] = e.resolver.expanded[e.labels[name]].word(), make([]uint64, (n+63)/64)
	}
	valuations := model.NewValuations(e.declarations())
	err := catch(func() {
		for s := range model.State(n) {
			e.unpack(e.store.state(s), e.values)
			valuations.Append(e.values)
			for i, test := range tests {
				members[i][s>>6] |= uint64(test(e.values)) << (s & 63)
			}
		}
	})
	if err != nil {
		return nil, inState(err, e.describe(e.values))
	}
	b := e.builder
	b.SetValuations(valuations)
	for i, name := range labels {
		b.SetLabel(name, model.SetOf(n, func(s model.State) bool { return members[i][s>>6]>>(s&63)&1 != 0 }))
	}
	b.SetLabel(initLabel, model.SetOf(1, func(model.State) bool { return true }))
	b.SetLabel(deadlockLabel, model.SetOf(n, func(s model.State) bool {
		_, found := slices.BinarySearch(e.deadlocks, s)
		return found
	}))
	if err := b.SetInitial([]model.Entry{{Target: 0, Probability: e.one}}); err != nil {
		return nil, err
	}
	return b.Build()
}
