package prism

import (
	"cmp"
	"slices"
)

const maxSearchWork = 10_000_000 // operators evaluated while solving an init block

// initialState returns the values of the one initial state that satisfies the user's choice, if any.
func (p *program) initialState(choice string) []int64 {
	s := &search{at: p.syntax.at, box: box{make([]int64, len(p.variables)), make([]int64, len(p.variables))}}
	for i, v := range p.variables {
		if s.low[i], s.high[i] = v.start, v.start; p.syntax.init != nil {
			s.low[i], s.high[i] = v.Low, v.High
		}
	}
	if init := p.syntax.init; init != nil {
		s.at = init.at
		s.require(p.resolver.typed(init, boolType, "an init block"))
	}
	if choice != "" {
		s.require(p.choiceTerm(choice))
	}
	declared := p.describe(s.low)
	found := s.firstTwo()
	switch {
	case len(found) == 1:
	case len(found) == 2 && choice == "":
		fail(s.at, "the model has several initial states, such as %s and %s; pick one with --initial EXPR",
			p.describe(found[0]), p.describe(found[1]))
	case len(found) == 2:
		fail(s.at, "several initial states satisfy --initial %q, such as %s and %s",
			choice, p.describe(found[0]), p.describe(found[1]))
	case choice == "":
		fail(s.at, "the model has no initial state: nothing satisfies its init block")
	case p.syntax.init == nil:
		fail(s.at, "no initial state satisfies --initial %q; the model has only %s", choice, declared)
	default:
		fail(s.at, "no initial state satisfies --initial %q", choice)
	}
	return found[0]
}

func (p *program) choiceTerm(choice string) *term {
	r := newResolver(p.resolver.symbols)
	r.label = func(n *node) *term {
		if n.name == initLabel {
			return literal(n.at, boolType, truthValue(true))
		}
		if p.labels[n.name] == nil {
			failUnknown(token{text: n.name, at: n.at}, "label", p.labels)
		}
		return p.resolver.expand(p.labels[n.name], n.at)
	}
	return r.typed(parseExpression(&source{name: "--initial"}, choice), boolType, "a condition on states")
}

// search solves conditions over a box by halving it, and drops every part that bounds rule out. So
// the time depends on the conditions, and hardly on the ranges.
type search struct {
	box
	at          position
	conditions  []*term
	constraints []constraint
	work        int
}

// constraint is a conjunct of a condition.
type constraint struct {
	term   *term
	places []int
}

// cut is the halving of one range, from low to high. The lower half is tried first.
type cut struct {
	place     int
	low, high int64
}

func (s *search) require(condition *term) {
	s.conditions = append(s.conditions, condition)
	for _, t := range condition.conjuncts(nil) {
		s.spend(t.size)
		s.constraints = append(s.constraints, constraint{t, t.variables()})
	}
	slices.SortStableFunc(s.constraints, func(x, y constraint) int { return cmp.Compare(len(x.places), len(y.places)) })
}

func (s *search) spend(work int) {
	if s.work += work; s.work > maxSearchWork {
		failLimit(s.at, "the search for the initial state takes more than %d steps; narrow it with --initial EXPR", maxSearchWork)
	}
}

// firstTwo returns the solutions, or two of them if there are more.
func (s *search) firstTwo() (found [][]int64) {
	var cuts []cut
	for len(found) < 2 {
		place, feasible := s.examine()
		if feasible && place >= 0 {
			cuts = append(cuts, cut{place, s.low[place], s.high[place]})
			s.high[place] = s.low[place] + (s.high[place]-s.low[place])/2
			continue
		}
		if feasible && !slices.ContainsFunc(s.conditions, func(t *term) bool { return t.word()(s.low) == 0 }) {
			found = append(found, slices.Clone(s.low))
		}
		for ; len(cuts) > 0 && s.high[cuts[len(cuts)-1].place] == cuts[len(cuts)-1].high; cuts = cuts[:len(cuts)-1] {
			last := cuts[len(cuts)-1]
			s.low[last.place] = last.low
		}
		if len(cuts) == 0 {
			break
		}
		last := cuts[len(cuts)-1]
		s.low[last.place], s.high[last.place] = s.high[last.place]+1, last.high
	}
	return found
}

// examine reports whether the box may hold a solution, and which range to halve; -1 if it is a point.
// That is the widest range of the undecided constraint with the fewest variables.
func (s *search) examine() (place int, feasible bool) {
	const costOfRoot = 100
	place = -1
	for _, c := range s.constraints {
		if s.spend(c.term.size); c.term.partial {
			s.spend(costOfRoot)
		}
		bounds, _ := s.enclose(c.term)
		if bounds.high.IsZero() {
			return -1, false
		}
		if place < 0 && !bounds.isPoint() {
			place = s.widest(c.places)
		}
	}
	for next := 0; place < 0 && next < len(s.low); next++ {
		if s.low[next] < s.high[next] {
			place = next
		}
	}
	return place, true
}

func (s *search) widest(places []int) int {
	best, width := -1, int64(0)
	for _, place := range places {
		if s.high[place]-s.low[place] > width {
			best, width = place, s.high[place]-s.low[place]
		}
	}
	return best
}
