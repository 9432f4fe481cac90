package monitor

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/brink/brink/model"
)

// obligation is a Next or Until node that the rest of the run has to meet.
type obligation struct {
	id   int
	node *node
	left []int64 // by limit, what is left of it; a shared limit stays whole
}

// implies reports whether every run that meets o meets other, because its window is the harder one.
func (o *obligation) implies(other *obligation) bool {
	if o.node != other.node {
		return false
	}
	for i, l := range o.node.limits {
		if o.left[i] != other.left[i] && (o.left[i] < other.left[i]) != (l.upper != o.node.dual) {
			return false
		}
	}
	return true
}

// A clause is a conjunction, and a residue a disjunction of clauses. In the normal form no member
// of either implies another. The empty residue is false, and that of the empty clause is true.
type (
	clause  []*obligation
	residue []clause
)

func constant(truth bool) residue {
	if truth {
		return residue{nil}
	}
	return nil
}

// algebra keeps residues in normal form, and counts its work.
type algebra struct {
	obligations map[obligationKey]*obligation
	work        int
}

type obligationKey struct {
	node *node
	left string
}

func (a *algebra) oblige(n *node, left []int64) residue {
	var text []byte
	for _, ticks := range left {
		text = binary.AppendVarint(text, ticks)
	}
	key := obligationKey{n, string(text)}
	if a.obligations[key] == nil {
		a.obligations[key] = &obligation{len(a.obligations), n, left}
	}
	return residue{{a.obligations[key]}}
}

// insert adds an item to a list in which no member makes another redundant. It reuses the list.
func insert[T any](list []T, item T, redundant func(item, given T) bool) []T {
	if slices.ContainsFunc(list, func(old T) bool { return redundant(item, old) }) {
		return list
	}
	return append(slices.DeleteFunc(list, func(old T) bool { return redundant(old, item) }), item)
}

func implied(o, given *obligation) bool { return given.implies(o) }

// stronger reports whether c implies other, so that it adds nothing to it in a disjunction.
func (a *algebra) stronger(c, other clause) bool {
	for _, o := range other {
		a.work += len(c) + 1
		if !slices.ContainsFunc(c, func(given *obligation) bool { return given.implies(o) }) {
			return false
		}
	}
	return true
}

// join returns x & y or, if dual, x | y. Past the limit on work its result means nothing.
func (a *algebra) join(dual bool, x, y residue) (joined residue) {
	if dual {
		joined = slices.Clone(x)
	}
	for _, c := range y {
		if dual && a.work <= maxWork {
			joined = insert(joined, c, a.stronger)
		}
		for i := 0; !dual && i < len(x) && a.work <= maxWork; i++ {
			both := slices.Clone(x[i])
			for _, o := range c {
				both = insert(both, o, implied)
			}
			a.work += allocationWork + len(both)*len(c)
			joined = insert(joined, both, a.stronger)
		}
	}
	return joined
}

// key sorts the residue, and returns a text that only equal residues share.
func (r residue) key() string {
	byID := func(a, b *obligation) int { return cmp.Compare(a.id, b.id) }
	for _, c := range r {
		slices.SortFunc(c, byID)
	}
	slices.SortFunc(r, func(a, b clause) int { return slices.CompareFunc(a, b, byID) })
	var key []byte
	for _, c := range r {
		key = binary.AppendUvarint(key, uint64(len(c)))
		for _, o := range c {
			key = binary.AppendUvarint(key, uint64(o.id))
		}
	}
	return string(key)
}

// String writes the residue as a formula. A shared limit counts from the start of the run, any other from now.
func (r residue) String() string {
	var alternatives []string
	for _, c := range r {
		all := model.And.Of()
		for _, o := range c {
			f := *o.node.source
			f.Bounds = nil
			for i, l := range o.node.limits {
				if l.upper || o.left[i] > 0 {
					f.Bounds = append(f.Bounds, model.Bound{Rewards: l.clock.Rewards(), Limit: l.clock.Reading(o.left[i]), Upper: l.upper})
				}
			}
			if all.Operands = append(all.Operands, &f); o.node.negated {
				all.Operands[len(all.Operands)-1] = model.Not.Of(&f)
			}
		}
		if len(c) == 1 && len(r) == 1 {
			all = all.Operands[0]
		}
		alternatives = append(alternatives, all.String())
	}
	return strings.Join(alternatives, " | ")
}

// reading is the progression of formulas through one state.
type reading struct {
	*algebra
	state  model.State
	now    int64              // the shared clock
	ticks  func(*clock) int64 // of the step that led here
	starts map[*node]residue
}

// resume returns what is left of a residue.
func (r *reading) resume(old residue) (rest residue) {
	for _, c := range old {
		all := constant(true)
		for _, o := range c {
			all = r.join(false, all, r.resumeOne(o))
		}
		rest = r.join(true, rest, all)
	}
	return rest
}

func (r *reading) resumeOne(o *obligation) residue {
	if o.node.operator == model.Next {
		return r.start(o.node.operands[0])
	}
	left := slices.Clone(o.left)
	for i, l := range o.node.limits {
		if !l.shared {
			left[i] -= r.ticks(l.clock)
		}
		if !l.upper {
			left[i] = max(left[i], 0)
		}
	}
	return r.unfold(o.node, left)
}

// start returns what is left of a formula that starts to hold here.
func (r *reading) start(n *node) (rest residue) {
	if known, ok := r.starts[n]; ok {
		return known
	}
	switch n.operator {
	case model.Atom:
		rest = constant(n.source.States.Has(r.state) != n.dual)
	case model.And:
		rest = constant(!n.dual)
		for _, operand := range n.operands {
			rest = r.join(n.dual, rest, r.start(operand))
		}
	case model.Next:
		rest = r.oblige(n, nil)
	default:
		left := make([]int64, len(n.limits))
		for i, l := range n.limits {
			left[i] = l.ticks
		}
		rest = r.unfold(n, left)
	}
	r.starts[n] = rest
	return rest
}

// unfold applies a U b = b | a & X (a U b), or its dual, within what is left of the limits.
func (r *reading) unfold(n *node, left []int64) residue {
	r.work += allocationWork
	open, last := true, false
	for i, l := range n.limits {
		ticks := left[i]
		if l.shared {
			ticks -= r.now
		}
		if l.upper && ticks < 0 {
			return constant(n.dual)
		}
		open, last = open && (l.upper || ticks <= 0), last || l.upper && ticks == 0 && l.clock.advances
	}
	now, later := constant(n.dual), constant(n.dual)
	if open {
		now = r.start(n.operands[1])
	}
	if !last {
		later = r.join(n.dual, r.start(n.operands[0]), r.oblige(n, left))
	}
	return r.join(!n.dual, now, later)
}
