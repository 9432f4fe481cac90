package jani

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
)

// maxJoined limits the combinations of destinations in a group of slots.
const maxJoined = 100_000

// synchronise lists the ways to move: the silent edges of each automaton, and then the vectors.
func (l *lowering) synchronise(ctx context.Context, notice func(string)) {
	system := l.system()
	for _, a := range l.instances {
		l.addSync(ctx, a.automaton.value, "", []*slot{a.slots[""]})
	}
	for v := range system.items("syncs") {
		action, slots := l.readVector(asObject(v, "a synchronisation", "synchronise", "result"))
		l.addSync(ctx, v, action, slots)
	}
	for _, a := range l.instances {
		idle := slices.DeleteFunc(slices.Sorted(maps.Keys(a.slots)), func(action string) bool { return a.slots[action].used })
		switch {
		case len(idle) == 0:
		case len(l.instances) == 1 && !system.Get("syncs").Exists():
			notice(fmt.Sprintf(`%v: the system has no "syncs"; as in Storm, its one automaton takes every edge, such as those with the action %q`,
				l.at(system.value), idle[0]))
			slices.SortFunc(idle, func(x, y string) int { return a.slots[x].number - a.slots[y].number })
			for _, action := range idle {
				l.addSync(ctx, system.value, action, []*slot{a.slots[action]})
			}
		default:
			notice(fmt.Sprintf("%v: no synchronisation has the action %q of %s, so this edge is never taken",
				a.slots[idle[0]].edges[0].at, idle[0], a.name))
		}
	}
}

func (l *lowering) readVector(o object) (result string, slots []*slot) {
	actions := o.some("synchronise")
	if len(actions) != len(l.instances) {
		o.Failf("the synchronisation has %d entries, but the system has %d elements", len(actions), len(l.instances))
	}
	for i, name := range actions {
		if name.Kind() != jsontree.Null {
			slots = append(slots, l.instances[i].slots[find(l.actions, name, "action")])
		}
	}
	if len(slots) == 0 {
		o.Failf("the synchronisation names no action")
	}
	if name := o.Get("result"); name.Exists() {
		result = find(l.actions, name, "action")
	}
	return result, slots
}

// addSync adds a way to move, unless a slot is nil.
//
// The commands of a network all read the old state, and each earns its own reward. So the slots that
// pass values to one another, or that write the variables of one reward, are joined into one.
func (l *lowering) addSync(ctx context.Context, at value, action string, slots []*slot) {
	for _, s := range slots {
		if s != nil {
			s.used = true
		}
	}
	if slices.Contains(slots, nil) {
		return
	}
	var groups groups
	for _, s := range slots {
		source.Raise(ctx.Err())
		groups = append(groups, []*slot{s}).join(func(other *slot) bool { return other == s || l.precedes(s, other) || l.precedes(other, s) })
	}
	if groups.tooLarge() {
		expr.FailLimit(l.at(at), "the edges that pass values in this synchronisation have more than %d combinations of destinations", maxJoined)
	}
	sync := network.Sync{Action: action, Owner: network.Nobody}
	for _, group := range l.joinEarners(at, groups) {
		sync.Slots = append(sync.Slots, l.joinedSlot(ctx, at, group))
	}
	l.Syncs = append(l.Syncs, sync)
}

// precedes reports whether s may write a variable that the other slot reads or writes at a higher index.
func (l *lowering) precedes(s, other *slot) bool {
	if other.touches == nil {
		other.touches = map[*declaration]int64{}
		for _, e := range other.edges {
			for _, d := range e.destinations {
				l.addTouches(other.touches, d.assignments)
			}
		}
	}
	for d, highest := range other.touches {
		if lowest, written := s.writes[d]; written && lowest < highest {
			return true
		}
	}
	return false
}

func (l *lowering) addTouches(touches map[*declaration]int64, assignments []assignment) {
	for _, a := range assignments {
		if a.index == l.lowestIndex {
			continue
		}
		seen := &view{inStep: true, reads: map[*declaration]bool{a.target: true}}
		l.expression(a.value, env{scope: &a.owner.scope, view: seen})
		for d := range seen.reads {
			if highest, touched := touches[d]; !touched || a.index > highest {
				touches[d] = a.index
			}
		}
	}
}

// groups is a partition of the slots of a synchronisation.
type groups [][]*slot

// join returns the partition in which all the slots that satisfy member are in one group.
func (g groups) join(member func(*slot) bool) (joined groups) {
	first := -1
	for _, group := range g {
		switch {
		case !slices.ContainsFunc(group, member):
			joined = append(joined, group)
		case first < 0:
			first, joined = len(joined), append(joined, group)
		default:
			joined[first] = slices.Concat(joined[first], group)
		}
	}
	return joined
}

func (g groups) tooLarge() bool {
	return slices.ContainsFunc(g, func(group []*slot) bool {
		outcomes := 1
		for _, s := range group {
			outcomes = min(outcomes*s.outcomes, math.MaxInt32)
		}
		return len(group) > 1 && outcomes > maxJoined
	})
}

// joinedSlot returns the slot of the network that has a command for each combination of edges.
func (l *lowering) joinedSlot(ctx context.Context, at value, group []*slot) int {
	key := ""
	for _, s := range group {
		key += fmt.Sprint(s.number, ",")
	}
	number, known := l.joined[key]
	if known {
		return number
	}
	number, l.joined[key] = len(l.joined), len(l.joined)
	edges := group[0].edges
	for _, s := range group[1:] {
		var combined []edge
		for _, y := range s.edges {
			for _, x := range edges {
				combined = append(combined, l.together(at, x, y))
			}
		}
		edges = combined
	}
	for _, e := range edges {
		source.Raise(ctx.Err())
		l.addCommand(number, e)
	}
	return number
}

func (l *lowering) together(at value, x, y edge) edge {
	e := edge{at: x.at, guard: both(x.guard, y.guard)}
	for _, q := range y.destinations {
		for _, p := range x.destinations {
			l.count(at)
			e.destinations = append(e.destinations, destination{
				product(p.probability, q.probability), slices.Concat(p.locations, q.locations), slices.Concat(p.assignments, q.assignments),
			})
		}
	}
	return e
}
