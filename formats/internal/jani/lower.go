package jani

import (
	"context"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
)

// lowering fills a network.
type lowering struct {
	*Model
	network.Network
	resolver    *expr.Resolver
	stepStart   *view
	earnedFrom  map[*declaration][]*summand // the summands that read a variable in a step
	lowestIndex int64
	slots       int            // of the automata
	joined      map[string]int // the slots of the network, by those of the automata that they join
}

// Lower returns the network, and the resolver of its symbols. Call it once. leftOut says why
// a reward structure is not wanted, or returns nil.
func (m *Model) Lower(ctx context.Context, leftOut func(reward string, place int) error, notice func(string)) (*network.Network, *expr.Resolver) {
	l := &lowering{
		Model: m, resolver: expr.NewResolver(m.Symbols), joined: map[string]int{},
		stepStart: &view{inStep: true}, earnedFrom: map[*declaration][]*summand{},
	}
	l.Network = network.Network{At: m.At(), Labels: map[string]*expr.Term{}, Chain: m.root.Get("type").Text() == "dtmc"}
	l.defineValues()
	for _, d := range m.declared {
		switch {
		case d.Kind == expr.VariableSymbol:
			l.addVariable(d)
		case d.isLabel():
			l.Labels[d.label()] = l.resolver.Expand(d.Symbol, d.At)
		case !d.IsOpen():
			l.checkDefinition(d)
		}
	}
	l.restrictInitial()
	for _, a := range m.instances {
		l.readEdges(ctx, a)
	}
	l.startRewards(leftOut)
	l.synchronise(ctx, notice)
	l.finishRewards()
	return &l.Network, l.resolver
}

// label returns the name of a transient Boolean as a label.
func (d *declaration) label() string {
	if d.owner == nil {
		return d.written
	}
	return d.Name
}

func (d *declaration) isLabel() bool {
	return d.Kind == transientSymbol && d.base == expr.Bool && d.label() != network.InitLabel && d.label() != network.DeadlockLabel
}

// defineValues bounds the constants, and gives each transient variable its value in a state.
func (l *lowering) defineValues() {
	set := map[*declaration]*expr.Node{} // where the automata so far give it a value
	for _, d := range l.declared {
		if d.Kind == transientSymbol {
			d.Body = l.typed(d.initial, l.inState(d.owner), d.base)
		}
	}
	for _, a := range l.instances {
		order, settings := l.transientValues(a)
		for _, d := range order {
			earlier, here := l.share(d.Body), apply(d.At, expr.OpOr)
			if set[d] == nil {
				set[d] = literal(d.At, expr.Bool, 0)
			}
			for i, s := range settings[d] {
				here.Args = append(here.Args, l.isAt(a, s.location, d.At))
				if given := l.share(s.value); set[d].Op != expr.OpLiteral {
					settings[d][i].value = apply(given.At, expr.OpIf, set[d], l.agreed(d, earlier, given), given)
				}
			}
			d.Body = l.byLocation(a, settings[d], earlier)
			set[d] = l.share(apply(d.At, expr.OpOr, set[d], here))
		}
	}
	for _, d := range l.declared {
		if d.Body != nil {
			d.Body = l.bounded(d.Body, d.dataType, l.scopeOf(d.owner), "the "+string(d.Kind)+` "`+d.Name+`"`)
		}
	}
}

// setting is the value of a transient variable in one location.
type setting struct {
	location int
	value    *expr.Node
}

func (l *lowering) transientValues(a *instance) (order []*declaration, settings map[*declaration][]setting) {
	settings = map[*declaration][]setting{}
	for location, o := range a.transients {
		for v := range o.items("transient-values") {
			entry := asObject(v, "a transient value", "ref", "value")
			d := find(a.names, entry.need("ref"), "variable")
			switch earlier := settings[d]; {
			case d.Kind != transientSymbol:
				v.Failf("%s is not transient, so a location cannot give it a value", d.Name)
			case len(earlier) == 0:
				order = append(order, d)
			case earlier[len(earlier)-1].location == location:
				v.Failf("the location gives %s two values", d.Name)
			}
			settings[d] = append(settings[d], setting{location, l.typed(entry.need("value"), l.inState(a), d.base)})
		}
	}
	return order, settings
}

// byLocation searches the settings, which are sorted, by halving.
func (l *lowering) byLocation(a *instance, settings []setting, otherwise *expr.Node) *expr.Node {
	half := len(settings) / 2
	middle := settings[half]
	at := middle.value.At
	if half == 0 {
		return apply(at, expr.OpIf, l.isAt(a, middle.location, at), middle.value, otherwise)
	}
	before := apply(at, expr.OpLess, reference(at, a.location.Name), literal(at, expr.Int, int64(middle.location)))
	return apply(at, expr.OpIf, before, l.byLocation(a, settings[:half], otherwise), l.byLocation(a, settings[half:], otherwise))
}

func (l *lowering) isAt(a *instance, location int, at expr.Position) *expr.Node {
	if a.location == nil {
		return literal(at, expr.Bool, 1)
	}
	return apply(at, expr.OpEqual, reference(at, a.location.Name), literal(at, expr.Int, int64(location)))
}

// checkDefinition finds the faults in what no edge may use. A constant may stay open while nothing needs it.
func (l *lowering) checkDefinition(d *declaration) {
	l.resolver.ExpandUnlessOpen(d.Symbol)
	var t *expr.Term
	if d.Kind == expr.ConstantSymbol && (d.low.Exists() || d.high.Exists()) && source.Catch(func() { t = l.resolver.Expand(d.Symbol, d.At) }) == nil {
		t.Exact()(nil)
	}
}

func (l *lowering) addVariable(d *declaration) {
	node := func(v value) *expr.Node {
		if !v.Exists() {
			return nil
		}
		return l.typed(v, l.inState(d.owner), d.base)
	}
	low, high, start := node(d.low), node(d.high), node(d.initial)
	if a := d.owner; a != nil && a.location == d {
		low, high = literal(d.At, expr.Int, 0), literal(d.At, expr.Int, int64(len(a.locations)-1))
	}
	v := network.Declare(l.resolver, d.At, d.Name, d.base, low, high, start)
	v.Free, v.Shared = start == nil, d.owner == nil
	l.Variables = append(l.Variables, v)
}

func (l *lowering) restrictInitial() {
	all := apply(l.Network.At, expr.OpAnd, literal(l.Network.At, expr.Bool, 1))
	restrict := func(o object, owner *instance) {
		if v := o.wrapped("restrict-initial"); v.Exists() {
			n := l.typed(v, l.inState(owner), expr.Bool)
			l.resolver.Typed(n, expr.Bool, "a restriction of the initial states")
			all.Args = append(all.Args, n)
		}
	}
	restrict(l.root, nil)
	for _, a := range l.instances {
		restrict(a.automaton, a)
		var starts []int
		some := apply(all.At, expr.OpOr)
		for _, v := range a.automaton.some("initial-locations") {
			starts = append(starts, find(a.locations, v, "location"))
			some.Args = append(some.Args, l.isAt(a, starts[len(starts)-1], l.at(v)))
		}
		if a.location != nil {
			v := &l.Variables[a.location.Term.Reads]
			if v.Start, v.Free = int64(starts[0]), slices.Min(starts) < slices.Max(starts); v.Free {
				all.Args = append(all.Args, some)
			}
		}
	}
	if t := l.resolver.Typed(all, expr.Bool, ""); t.Op != expr.OpLiteral || t.Value.IsZero() {
		l.Init = t
	}
}
