package network

import (
	"maps"
	"math/bits"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/model"
)

const (
	smallGroup     = 256     // commands that one sieve handles well
	maxSieveWords  = 1 << 18 // in the table of one variable
	valuesPerTest  = 128     // a table may be this much longer than the list of commands it serves
	mostSharedRows = 1024    // in the table of several variables
	maxDispatches  = 8       // inside one another
)

// guardIndex finds the enabled commands while testing few guards.
//
// The conjuncts that read one variable of a small range are tabulated: for each valuation of a few such
// variables, the set of the commands that it allows. The sets of a state are intersected, and only the other
// conjuncts of the survivors are evaluated. Where commands are many, those that demand a value of one variable are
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

// sieve tabulates the conjuncts on a few variables that lie side by side in a packed state, by their bits.
// A row is filled when those first occur.
type sieve struct {
	word   int
	shift  uint8
	mask   uint64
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
	mostRows := uint64(min(valuesPerTest*len(g.candidates), maxSieveWords/max(1, width)))
	g.all, g.alive = make([]uint64, width), make([]uint64, width)
	tests := map[int][]sieveTest{} // by variable
	for i := range g.candidates {
		g.all[i/64] |= 1 << (i % 64)
		c := &g.candidates[i]
		for _, t := range c.conjuncts {
			// A partial conjunct must not be evaluated before those that protect it.
			if t.Reads < 0 || t.Partial || x.variables[t.Reads].mask >= mostRows {
				c.rest = append(c.rest, x.condition(t))
			} else {
				tests[t.Reads] = append(tests[t.Reads], sieveTest{i, t.Word()})
			}
		}
	}
	for _, place := range slices.Sorted(maps.Keys(tests)) {
		g.addSieve(&x.variables[place], tests[place], min(mostRows, mostSharedRows))
	}
	for i := range g.sieves {
		s := &g.sieves[i]
		s.rows, s.filled = make([]uint64, (int(s.mask)+1)*width), make([]bool, s.mask+1)
	}
	return g
}

// addSieve widens the last sieve to a later variable if that leaves it few enough rows, and otherwise starts another.
func (g *guardIndex) addSieve(v *variable, tests []sieveTest, mostRows uint64) {
	if last := len(g.sieves) - 1; last >= 0 && g.sieves[last].word == v.word {
		s := &g.sieves[last]
		if mask := (v.mask+1)<<(v.shift-s.shift) - 1; mask < mostRows {
			s.mask, s.tests = mask, append(s.tests, tests...)
			return
		}
	}
	g.sieves = append(g.sieves, sieve{word: v.word, shift: v.shift, mask: v.mask, tests: tests})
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
func (g *guardIndex) appendEnabled(enabled []int, state model.State, u *unpacker) []int {
	values := u.values
	if len(g.byValue) > 0 {
		if group := g.byValue[values[g.key]]; group != nil {
			enabled = group.appendEnabled(enabled, state, u)
		}
	}
	alive := g.alive
	copy(alive, g.all)
	for i := range g.sieves {
		s := &g.sieves[i]
		offset := int(u.words[s.word] >> (s.shift & 63) & s.mask)
		row := s.rows[offset*len(alive):][:len(alive)]
		if !s.filled[offset] {
			s.fill(row, values)
			s.filled[offset] = true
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
