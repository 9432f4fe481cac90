package prism

import (
	"context"
	"errors"

	"github.com/brink/brink/model"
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
	var p *program
	var initial []int64
	err := catch(func() {
		p = compile(parseModel(name, text), options.Constants)
		initial = p.initialState(options.Initial)
	})
	if err != nil {
		return nil, nil, err
	}
	limits := newLimits(options.MaxStates, p.stride)
	a := newAssembler(p, newWeightTable(limits.weightBytes))
	if err := explore(ctx, a, initial, limits, options.Progress); err != nil {
		return nil, nil, err
	}
	game, err := a.finish()
	if err != nil {
		return nil, nil, err
	}
	if notice := deadlockNotice(game); notice != "" && options.Notice != nil {
		options.Notice(notice)
	}
	return game, &Scope{game, p.resolver.symbols}, nil
}

func stopIfDone(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		panic(fault{err})
	}
}

// failedIn adds the state to an error that arose in it. An interruption stays as it is.
func (l *layout) failedIn(ctx context.Context, err error, values []int64) error {
	if err == nil || errors.Is(err, ctx.Err()) {
		return err
	}
	return inState(err, l.describe(values))
}
