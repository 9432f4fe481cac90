package prism

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/query"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/formats/prism/internal/modules"
	"github.com/brink/brink/internal/suggest"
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
// constants and formulas. The name stands for the text in errors. A text that starts with { is JANI.
//
// The initial state has the number 0. The variables are in PRISM's order, globals first.
func Build(ctx context.Context, name, text string, options Options) (*model.Game, *Scope, error) {
	var n *network.Network
	var resolver *expr.Resolver
	building := network.Options{
		Initial: options.Initial, MaxStates: options.MaxStates, NoRecovery: options.NoRecovery, Notice: options.Notice, Progress: options.Progress,
	}
	err := source.Catch(func() {
		if isJANI(text) {
			n, resolver = lowerJANI(ctx, name, text, options)
		} else {
			m := parseModel(name, text)
			assign := func(table expr.Symbols) { assignConstants(m.At, table, options.Constants, options.Properties) }
			n, resolver = modules.Lower(m, modules.Hooks{Assign: assign, LeftOut: options.leftOut, Notice: options.Notice})
		}
		if options.Initial != "" {
			building.Chosen = choiceTerm(n.Labels, resolver, options.Initial)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	game, err := n.Build(ctx, building)
	if err != nil {
		return nil, nil, err
	}
	for _, r := range n.Rewards {
		if r.Err != nil && options.Notice != nil && options.wantsAllRewards() {
			options.Notice(fmt.Sprintf("a reward structure is left out: %v", r.Err))
		}
	}
	return game, &Scope{&query.Scope{Game: game, Symbols: resolver.Symbols, Rewards: n.Rewards}}, nil
}

func (o Options) wantsAllRewards() bool { return o.AllRewards || len(o.Properties) == 0 }

// leftOut returns why a reward structure is not built, or nil if it is.
func (o Options) leftOut(name string, place int) error {
	if o.wantsAllRewards() || slices.ContainsFunc(o.Properties, func(p *Property) bool {
		return slices.ContainsFunc(p.structures, func(n *expr.Node) bool { return query.MayMean(n, name, place) })
	}) {
		return nil
	}
	return errors.New("the model was loaded for properties that do not read these rewards")
}

func choiceTerm(labels map[string]*expr.Term, ofModel *expr.Resolver, choice string) *expr.Term {
	r := expr.NewResolver(ofModel.Symbols)
	r.Notice = ofModel.Notice
	r.Label = func(n *expr.Node) *expr.Term {
		if n.Name == network.InitLabel {
			return expr.Literal(n.At, expr.Bool, expr.Truth(true))
		}
		if labels[n.Name] == nil {
			lex.FailUnknown(lex.Token{Text: n.Name, At: n.At}, "label", labels)
		}
		return labels[n.Name]
	}
	return r.Typed(parseExpression(&expr.Source{Name: "--initial"}, choice), expr.Bool, "a condition on states")
}

func assignConstants(file expr.Position, table expr.Symbols, constants map[string]string, properties []*Property) {
	open := table.Names((*expr.Symbol).IsOpen)
	if len(properties) > 0 {
		open = append(open, properties[0].OpenConstants()...)
	}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		switch s := table[name]; {
		case s == nil || s.Kind != expr.ConstantSymbol:
			source.Failf("%s: --const: unknown constant %q%s",
				file.Source.Name, name, suggest.Among(name, "constants without a value", open))
		case !s.IsOpen():
			expr.Fail(s.At, "the constant %q is already defined here, so --const cannot set it", name)
		default:
			s.Body = parseConstant(name, constants[name])
		}
	}
}
