package network

import (
	"math/bits"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/model"
)

const (
	smallGroup    = 256     // commands that one sieve handles well
	maxSieveWords = 1 << 18 // in the table of one variable
	valuesPerTest = 64      // a table may be this much longer than the list of commands it serves
	maxDispatches = 8       // inside one another
)

// guardIndex finds the enabled commands while testing few guards.
//
// The conjuncts that read one variable of a small range are tabulated: for each value, the set of the
// commands that it allows. The sets of a state are intersected, and only the other conjuncts of the
// survivors are evaluated. Where commands are many, those that demand a value of one variable are
// first set apart by that value.
type guardIndex struct {
	key     int
	byValue map[int64]*guardIndex

	candidates []candidate
	sieves     []sieve
	all, alive []uint64 // sets of candidates
}

type candidate struct {
	command   int
	conjuncts []*expr.Term // not yet accounted for
	rest      []*condition
}

// condition is a conjunct that is evaluated once in a state, however many guards share it.
type condition struct {
	test  expr.WordCode
	state model.State
	holds bool
}

// sieve tabulates the conjuncts on one variable. A row is filled when its value first occurs.
type sieve struct {
	place  int
	low    int64
	tests  []sieveTest
	rows   []uint64
	filled []bool
}

type sieveTest struct {
	candidate int
	test      expr.WordCode
}

func newGuardIndex(commands []*command, variables []variable) *guardIndex {
	candidates := make([]candidate, len(commands))
	for i, c := range commands {
		candidates[i] = candidate{command: i, conjuncts: c.guard}
	}
	return indexer{variables, map[*expr.Term]*condition{}}.index(candidates, maxDispatches)
}

type indexer struct {
	variables  []variable
	conditions map[*expr.Term]*condition
}

func (x indexer) index(candidates []candidate, dispatches int) *guardIndex {
	g := &guardIndex{candidates: candidates}
	if len(candidates) > smallGroup && dispatches > 0 {
		x.dispatch(g, dispatches-1)
	}
	width := (len(g.candidates) + 63) / 64
	g.all, g.alive = make([]uint64, width), make([]uint64, width)
	sieves := map[int]int{}
	for i := range g.candidates {
		g.all[i/64] |= 1 << (i % 64)
		c := &g.candidates[i]
		for _, t := range c.conjuncts {
			size := x.tableSize(t, len(g.candidates))
			if size == 0 {
				c.rest = append(c.rest, x.condition(t))
				continue
			}
			if _, ok := sieves[t.Reads]; !ok {
				sieves[t.Reads] = len(g.sieves)
				g.sieves = append(g.sieves, sieve{
					place: t.Reads, low: x.variables[t.Reads].Low, rows: make([]uint64, size*width), filled: make([]bool, size),
				})
			}
			s := &g.sieves[sieves[t.Reads]]
			s.tests = append(s.tests, sieveTest{i, t.Word()})
		}
	}
	return g
}

// tableSize returns the number of rows in the sieve for a conjunct, or zero if it gets none. A partial
// conjunct gets none, since it must not be evaluated before those that protect it.
func (x indexer) tableSize(t *expr.Term, candidates int) int {
	if t.Reads < 0 || t.Partial {
		return 0
	}
	size := x.variables[t.Reads].High - x.variables[t.Reads].Low + 1
	if size > int64(min(valuesPerTest*candidates, maxSieveWords/(candidates/64+1))) {
		return 0
	}
	return int(size)
}

func (x indexer) condition(t *expr.Term) *condition {
	if x.conditions[t] == nil {
		x.conditions[t] = &condition{test: t.Word(), state: -1}
	}
	return x.conditions[t]
}

// dispatch sets apart the candidates by the variable of which they demand the most different values.
func (x indexer) dispatch(g *guardIndex, dispatches int) {
	seen, counts := map[[2]int64]bool{}, map[int]int{}
	for _, c := range g.candidates {
		for _, t := range c.conjuncts {
			if place, value, ok := t.Demand(); ok && !seen[[2]int64{int64(place), value}] {
				seen[[2]int64{int64(place), value}] = true
				if counts[place]++; counts[place] > counts[g.key] {
					g.key = place
				}
			}
		}
	}
	groups := map[int64][]candidate{}
	var others []candidate
	for _, c := range g.candidates {
		at := slices.IndexFunc(c.conjuncts, func(t *expr.Term) bool { place, _, ok := t.Demand(); return ok && place == g.key })
		if at < 0 {
			others = append(others, c)
			continue
		}
		_, value, _ := c.conjuncts[at].Demand()
		c.conjuncts = slices.Concat(c.conjuncts[:at], c.conjuncts[at+1:])
		groups[value] = append(groups[value], c)
	}
	g.candidates, g.byValue = others, map[int64]*guardIndex{}
	for value, group := range groups {
		g.byValue[value] = x.index(group, dispatches)
	}
}

// appendEnabled appends the commands whose guards hold in a state, in no fixed order.
func (g *guardIndex) appendEnabled(enabled []int, state model.State, values []int64) []int {
	if len(g.byValue) > 0 {
		if group := g.byValue[values[g.key]]; group != nil {
			enabled = group.appendEnabled(enabled, state, values)
		}
	}
	alive := g.alive
	copy(alive, g.all)
	for i := range g.sieves {
		s := &g.sieves[i]
		offset := int(values[s.place] - s.low)
		row := s.rows[offset*len(alive):][:len(alive)]
		if !s.filled[offset] {
			s.fill(row, values)
		}
		for w := range alive {
			alive[w] &= row[w]
		}
	}
	for w, word := range alive {
		for ; word != 0; word &= word - 1 {
			if c := &g.candidates[w*64+bits.TrailingZeros64(word)]; c.holds(state, values) {
				enabled = append(enabled, c.command)
			}
		}
	}
	return enabled
}

func (s *sieve) fill(row []uint64, values []int64) {
	for w := range row {
		row[w] = ^uint64(0)
	}
	for _, t := range s.tests {
		if mask := uint64(1) << (t.candidate % 64); row[t.candidate/64]&mask != 0 && t.test(values) == 0 {
			row[t.candidate/64] &^= mask
		}
	}
	s.filled[values[s.place]-s.low] = true
}

func (c *candidate) holds(state model.State, values []int64) bool {
	for _, condition := range c.rest {
		if condition.state != state {
			condition.state, condition.holds = state, condition.test(values) != 0
		}
		if !condition.holds {
			return false
		}
	}
	return true
}
