package jani

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
)

// slot holds the edges of one automaton with one action.
type slot struct {
	number   int
	edges    []edge
	outcomes int
	used     bool
	writes   map[*declaration]int64 // the lowest index at which an edge writes the variable
	touches  map[*declaration]int64 // the highest at which one reads or writes it, unless that is the lowest of all
}

// edge is one edge, or several that are taken together.
type edge struct {
	at           expr.Position
	guard        *expr.Term
	destinations []destination
}

type destination struct {
	probability *expr.Term
	locations   []network.Assignment
	assignments []assignment
}

type assignment struct {
	owner  *instance
	target *declaration
	value  value
	index  int64
}

func (l *lowering) slotOf(a *instance, action string) *slot {
	if a.slots[action] == nil {
		a.slots[action] = &slot{number: l.slots, writes: map[*declaration]int64{}}
		l.slots++
	}
	return a.slots[action]
}

func (s *slot) add(e edge) {
	s.edges, s.outcomes = append(s.edges, e), s.outcomes+len(e.destinations)
	for _, d := range e.destinations {
		for _, a := range d.assignments {
			if lowest, written := s.writes[a.target]; !written || a.index < lowest {
				s.writes[a.target] = a.index
			}
		}
	}
}

func (l *lowering) readEdges(ctx context.Context, a *instance) {
	for v := range a.automaton.items("edges") {
		source.Raise(ctx.Err())
		if rate := v.Get("rate"); rate.Exists() {
			refuse(rate, "a rate on an edge", "give its destinations probabilities")
		}
		o, action := asObject(v, "an edge", "location", "action", "guard", "assignments", "destinations"), ""
		if name := o.Get("action"); name.Exists() {
			action = find(l.actions, name, "action")
		}
		e := edge{at: l.at(v)}
		e.guard = l.resolver.Typed(l.isAt(a, find(a.locations, o.need("location"), "location"), e.at), expr.Bool, "")
		if guard := o.wrapped("guard"); guard.Exists() {
			e.guard = both(e.guard, l.resolver.Typed(l.typed(guard, l.inState(a), expr.Bool), expr.Bool, "a guard"))
		}
		for _, v := range o.some("destinations") {
			e.destinations = append(e.destinations, l.readDestination(a, o, asObject(v, "a destination", "location", "probability", "assignments")))
		}
		l.slotOf(a, action).add(e)
	}
	for name := range a.element.items("input-enable") {
		l.enableInput(l.slotOf(a, find(l.actions, name, "action")), l.at(name))
	}
}

// both and product leave out a neutral operand, which would cost time, or the text of a decimal.
func both(x, y *expr.Term) *expr.Term    { return combine(expr.OpAnd, x, y) }
func product(x, y *expr.Term) *expr.Term { return combine(expr.OpMultiply, x, y) }

func combine(op expr.Op, x, y *expr.Term) *expr.Term {
	switch {
	case x.Op == expr.OpLiteral && x.Value.IsOne():
		return y
	case y.Op == expr.OpLiteral && y.Value.IsOne():
		return x
	}
	return expr.Apply(y.At, op, x, y)
}

func certain(at expr.Position) *expr.Term { return expr.Literal(at, expr.Int, expr.Truth(true)) }

// enableInput adds a loop wherever no edge of the slot is enabled.
func (l *lowering) enableInput(s *slot, at expr.Position) {
	guards := []*expr.Term{expr.Literal(at, expr.Bool, expr.Truth(false))}
	for _, e := range s.edges {
		guards = append(guards, e.guard)
	}
	s.add(edge{at, expr.Apply(at, expr.OpNot, expr.Apply(at, expr.OpOr, guards...)), []destination{{probability: certain(at)}}})
}

// readDestination also takes the assignments that Storm writes on the edge itself.
func (l *lowering) readDestination(a *instance, from, o object) destination {
	l.count(o.value)
	at := l.at(o.value)
	d := destination{probability: certain(at)}
	if p := o.wrapped("probability"); p.Exists() {
		d.probability = l.resolver.Typed(l.typed(p, l.inState(a), expr.Double), expr.Double, "a probability")
	}
	if target := find(a.locations, o.need("location"), "location"); a.location != nil {
		d.locations = []network.Assignment{{At: at, Place: a.location.Term.Reads, Value: l.resolver.Typed(literal(at, expr.Int, int64(target)), expr.Int, "")}}
	}
	taken := map[assignment]bool{}
	for _, v := range slices.AppendSeq(slices.Collect(from.items("assignments")), o.items("assignments")) {
		l.count(v)
		entry := asObject(v, "an assignment", "ref", "value", "index")
		index := entry.Get("index").Int("an index", math.MinInt32, math.MaxInt32)
		next := assignment{owner: a, target: find(a.names, entry.need("ref"), "variable"), index: index}
		if next.target.Kind == expr.ConstantSymbol {
			v.Failf("%s is a constant, and cannot be assigned to", next.target.Name)
		}
		if taken[next] {
			v.Failf("the destination sets %s twice at the index %d", next.target.Name, index)
		}
		taken[next], next.value = true, entry.need("value")
		d.assignments, l.lowestIndex = append(d.assignments, next), min(l.lowestIndex, index)
	}
	return d
}

// addCommand adds an edge to a slot of the network.
func (l *lowering) addCommand(number int, e edge) {
	c := network.Command{At: e.at, Slot: number, Guard: e.guard}
	var results []map[*declaration]*expr.Node
	for _, d := range e.destinations {
		u := network.Update{Probability: d.probability, Assignments: slices.Clone(d.locations)}
		final, after := l.execute(d.assignments)
		for _, a := range d.assignments {
			if n := final[a.target]; n != nil && a.target.Kind == expr.VariableSymbol {
				t := l.resolver.Typed(n, a.target.base, "the new value of "+a.target.Name)
				u.Assignments = append(u.Assignments, network.Assignment{At: n.At, Place: a.target.Term.Reads, Value: t})
				delete(final, a.target)
			}
		}
		c.Updates, results = append(c.Updates, u), append(results, after)
	}
	l.earn(len(l.Commands), results)
	l.Commands = append(l.Commands, c)
}

// execute runs assignments by rising index. It returns the last value of each variable twice: as it is
// written, and as later expressions read it.
func (l *lowering) execute(assignments []assignment) (final, after map[*declaration]*expr.Node) {
	final, after = map[*declaration]*expr.Node{}, map[*declaration]*expr.Node{}
	rest := slices.SortedStableFunc(slices.Values(assignments), func(x, y assignment) int { return cmp.Compare(x.index, y.index) })
	for before := l.stepStart; len(rest) > 0; before = (&view{inStep: true, assigned: after}) {
		level, index := map[*declaration]*expr.Node{}, rest[0].index
		var targets []*declaration
		for ; len(rest) > 0 && rest[0].index == index; rest = rest[1:] {
			a := rest[0]
			n := l.typed(a.value, env{scope: &a.owner.scope, view: before}, a.target.base)
			if other := level[a.target]; other != nil {
				n = l.agreed(a.target, other, n)
			} else {
				targets = append(targets, a.target)
			}
			level[a.target] = n
		}
		maps.Copy(final, level)
		for _, d := range targets {
			if len(rest) > 0 || l.earnedFrom[d] != nil {
				after[d] = l.checked(level[d], d.dataType, l.scopeOf(d.owner), "new value of", d.Name)
			}
		}
	}
	return final, after
}
