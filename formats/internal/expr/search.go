package expr

import (
	"cmp"
	"slices"
)

const maxSearchWork = 10_000_000 // operators evaluated

// search solves conditions over a box by halving it, and drops every part that bounds rule out. So
// the time depends on the conditions, and hardly on the ranges.
type search struct {
	box
	at          Position
	constraints []constraint
	work        int
}

// constraint is a conjunct of a condition.
type constraint struct {
	term   *Term
	places []int
}

// cut is the halving of one range, from low to high. The lower half is tried first.
type cut struct {
	place     int
	low, high int64
}

func (s *search) require(condition *Term) {
	for _, t := range condition.Conjuncts(nil) {
		s.spend(t.size)
		s.constraints = append(s.constraints, constraint{t, t.Variables()})
	}
	slices.SortStableFunc(s.constraints, func(x, y constraint) int { return cmp.Compare(len(x.places), len(y.places)) })
}

func (s *search) spend(work int) {
	if s.work += work; s.work > maxSearchWork {
		FailLimit(s.at, "the search for the initial state takes more than %d steps; narrow it with --initial EXPR", maxSearchWork)
	}
}

// Solve returns the values between low and high that satisfy the conditions, or two if there are more.
func Solve(at Position, low, high []int64, conditions ...*Term) (found [][]int64) {
	s := &search{box: box{slices.Clone(low), slices.Clone(high)}, at: at}
	for _, condition := range conditions {
		s.require(condition)
	}
	var cuts []cut
	for len(found) < 2 {
		place, feasible := s.examine()
		if feasible && place >= 0 {
			cuts = append(cuts, cut{place, s.low[place], s.high[place]})
			s.high[place] = s.low[place] + (s.high[place]-s.low[place])/2
			continue
		}
		if feasible && !slices.ContainsFunc(conditions, func(t *Term) bool { return t.Word()(s.low) == 0 }) {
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
		if s.spend(c.term.size); c.term.Partial {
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
