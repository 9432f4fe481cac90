package query

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// evaluation finds the states that satisfy expressions. Each label in use becomes one more variable.
type evaluation struct {
	Scope
	resolver     *expr.Resolver
	ownLabels    expr.Symbols          // those of the property
	met          map[string]*expr.Term // the labels so far
	variables    int
	labels       []model.StateSet
	equivalences int // between path formulas
}

func (s Scope) newEvaluation(definitions []*expr.Symbol) *evaluation {
	if len(definitions) > 0 {
		s.Symbols = maps.Clone(s.Symbols)
	}
	e := &evaluation{
		Scope: s, resolver: expr.NewResolver(s.Symbols), ownLabels: expr.Symbols{}, met: map[string]*expr.Term{}, variables: len(s.Game.Variables()),
	}
	e.resolver.Label, e.resolver.Notice = e.label, s.Notice
	for _, d := range definitions {
		if d.Kind != expr.LabelSymbol {
			s.Symbols.Declare(d)
			continue
		}
		if _, err := s.Game.Label(d.Name); err == nil {
			expr.Fail(d.At, "the model already has a label %q", d.Name)
		}
		e.ownLabels.Declare(d)
	}
	return e
}

func (e *evaluation) number(n *expr.Node, role string) rational.Number {
	return e.resolver.Constant(n, expr.Double, role).Exact()(nil)
}

func (e *evaluation) states(n *expr.Node) model.StateSet {
	return e.satisfying(e.resolver.Typed(n, expr.Bool, "a condition on states"))
}

func (e *evaluation) where(member func(model.State) bool) model.StateSet {
	return model.SetOf(e.Game.NumStates(), member)
}

func (e *evaluation) satisfying(t *expr.Term) (set model.StateSet) {
	holds, places := t.Word(), t.Variables()
	values := make([]int64, e.variables+len(e.labels))
	var current model.State
	err := source.Catch(func() {
		set = e.where(func(s model.State) bool {
			current = s
			for _, place := range places {
				if place < e.variables {
					values[place] = e.Game.Value(s, place)
				} else {
					values[place] = expr.Bit(e.labels[place-e.variables].Has(s))
				}
			}
			return holds(values) != 0
		})
	})
	if err != nil {
		source.Failf("%w, in state %s", err, e.Game.Name(current))
	}
	return set
}

// label returns the term of a label, and remarks on one that no reachable state has.
func (e *evaluation) label(n *expr.Node) *expr.Term {
	if t := e.met[n.Name]; t != nil {
		return t
	}
	t := e.lookUp(n)
	var set model.StateSet
	if e.Notice != nil && source.Catch(func() { set = e.satisfying(t) }) == nil && !reaches(e.Game, set) {
		e.Notice(fmt.Sprintf("no reachable state has the label %q", n.Name))
	}
	e.met[n.Name] = t
	return t
}

func (e *evaluation) lookUp(n *expr.Node) *expr.Term {
	if own := e.ownLabels[n.Name]; own != nil {
		return e.resolver.Expand(own, n.At)
	}
	set, err := e.Game.Label(n.Name)
	if err != nil && n.Name != network.InitLabel {
		known := slices.AppendSeq(e.Game.Labels(), maps.Keys(e.ownLabels))
		slices.Sort(known)
		expr.Fail(n.At, "unknown label %q%s", n.Name, suggest.Among(n.Name, "labels", known))
	}
	if err != nil {
		var initial []model.State
		for _, start := range e.Game.Initial() {
			initial = append(initial, start.State)
		}
		set = source.SetOf(e.Game.NumStates(), initial)
	}
	e.labels = append(e.labels, set)
	return expr.Variable(n.At, expr.Bool, e.variables+len(e.labels)-1, false)
}

// reaches reports whether any moves lead from the start into a set.
func reaches(game *model.Game, set model.StateSet) bool {
	if set.Len() == 0 {
		return false
	}
	var stack []model.State
	seen := make([]bool, game.NumStates())
	visit := func(s model.State) bool {
		if !seen[s] {
			seen[s], stack = true, append(stack, s)
		}
		return set.Has(s)
	}
	found := slices.ContainsFunc(game.Initial(), func(start model.Start) bool { return visit(start.State) })
	for !found && len(stack) > 0 {
		s := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for m, end := game.Moves(s); m < end; m++ {
			for b, end := game.Branches(m); b < end && !found; b++ {
				found = visit(game.Target(b))
			}
		}
	}
	return found
}
