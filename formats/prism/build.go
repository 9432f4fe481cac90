package prism

import (
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/query"
	"github.com/brink/brink/model"
)

// DefaultMaxStates is the limit on reachable states unless [Options] sets one.
const DefaultMaxStates = network.DefaultMaxStates

// Options say how to build a model.
type Options struct {
	// Constants gives the text of a value for each constant that the model leaves open.
	Constants map[string]string
	// Initial is an expression that picks one among the model's initial states.
	Initial string
	// MaxStates limits the reachable states. Zero stands for DefaultMaxStates.
	MaxStates int
	// NoRecovery refuses a row of rounded decimals, such as 0.333333 three times, that does not sum to 1.
	NoRecovery bool
	// Properties, if there are any, are those that will be asked. Only the rewards that they read are
	// then built, unless AllRewards is set.
	Properties []*Property
	AllRewards bool
	// Notice receives remarks on the model, and Progress the state of a long build. Either may be nil.
	Notice, Progress func(string)
}

// Build returns the reachable states of a model as a game, and the scope of its variables, labels,
// constants and formulas. The name stands for the text in errors.
//
// The initial state has the number 0. The variables are in PRISM's order, globals first.
func Build(ctx context.Context, name, text string, options Options) (*model.Game, *Scope, error) {
	var c *compiler
	building := network.Options{
		Initial: options.Initial, MaxStates: options.MaxStates, NoRecovery: options.NoRecovery, Notice: options.Notice, Progress: options.Progress,
	}
	err := expr.Catch(func() {
		if c = compile(parseModel(name, text), options); options.Initial != "" {
			building.Chosen = c.choiceTerm(options.Initial)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	game, err := c.Build(ctx, building)
	if err != nil {
		return nil, nil, err
	}
	for _, r := range c.Rewards {
		if r.Err != nil && options.Notice != nil && options.wantsAllRewards() {
			options.Notice(fmt.Sprintf("a reward structure is left out: %v", r.Err))
		}
	}
	return game, &Scope{&query.Scope{Game: game, Symbols: c.resolver.Symbols, Rewards: c.Rewards}}, nil
}

func (o Options) wantsAllRewards() bool { return o.AllRewards || len(o.Properties) == 0 }

func (o Options) wantsRewards(name string, place int) bool {
	return o.wantsAllRewards() || slices.ContainsFunc(o.Properties, func(p *Property) bool {
		return slices.ContainsFunc(p.structures, func(n *expr.Node) bool { return query.MayMean(n, name, place) })
	})
}

func (p *compiler) choiceTerm(choice string) *expr.Term {
	r := expr.NewResolver(p.resolver.Symbols)
	r.Notice = p.resolver.Notice
	r.Label = func(n *expr.Node) *expr.Term {
		if n.Name == network.InitLabel {
			return expr.Literal(n.At, expr.Bool, expr.Truth(true))
		}
		if p.labels[n.Name] == nil {
			failUnknown(token{text: n.Name, at: n.At}, "label", p.labels)
		}
		return p.resolver.Expand(p.labels[n.Name], n.At)
	}
	return r.Typed(parseExpression(&expr.Source{Name: "--initial"}, choice), expr.Bool, "a condition on states")
}
