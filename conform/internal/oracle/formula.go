package oracle

import (
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// A formula is followed without rewriting it. A promise is something that the formula may ask of the
// rest of a run, and a future says which promises that rest keeps. One step and the future after it
// fix the future before it. So what is left to show is a table of the futures under which the formula
// holds, and a step rearranges the table.

const maxPromises = 12

// future has a bit for each promise.
type future = uint

// condition is a set of futures.
type condition func(future) bool

// promise is a formula, with what is left of its bounds.
type promise struct {
	formula *model.Formula
	bounds  []model.Bound
	// ever is what the promise counts as in a run that never settles it: 1 if kept, and -1 if not. It
	// is 0 if every run settles it.
	ever int
}

// tables follows one formula. Its stages number the tables; the first is that of the start.
type tables struct {
	game     *model.Game
	promises []promise
	places   map[string]int // of the promises
	before   [][]future     // by move and the future after it
	stages   []string       // '1' at the futures that satisfy the formula
	err      error
}

func newTables(game *model.Game, formula *model.Formula) (*tables, error) {
	t := &tables{game: game, places: map[string]int{}, before: make([][]future, game.NumMoves())}
	t.later(whole(core(formula), 0))
	kept := make([][]condition, game.NumMoves())
	for i := 0; i < len(t.promises) && t.err == nil; i++ {
		for s := range model.State(game.NumStates()) {
			for m, end := game.Moves(s); m < end; m++ {
				kept[m] = append(kept[m], t.holds(t.promises[i], s, m))
			}
		}
	}
	if t.err != nil {
		return nil, t.err
	}
	for m := range kept {
		t.before[m] = make([]future, 1<<len(t.promises))
		for after := range t.before[m] {
			for i, holds := range kept[m] {
				if holds(future(after)) {
					t.before[m][after] |= 1 << i
				}
			}
		}
	}
	t.stages = []string{strings.Repeat("01", 1<<len(t.promises)/2)}
	return t, nil
}

// core returns a formula in which Until is the only operator that waits.
func core(f *model.Formula) *model.Formula {
	c := *f
	c.Operands = nil
	for _, operand := range f.Operands {
		c.Operands = append(c.Operands, core(operand))
	}
	not, truth := model.Not.Of, model.And.Of()
	until := func(a, b *model.Formula) *model.Formula { return model.Until.Of(a, b).Within(f.Bounds...) }
	switch x := c.Operands; f.Operator {
	case model.Eventually:
		return until(truth, x[0])
	case model.Always:
		return not(until(truth, not(x[0])))
	case model.Release:
		return not(until(not(x[0]), not(x[1])))
	case model.WeakUntil:
		waiting := not(x[1])
		if slices.ContainsFunc(f.Bounds, func(b model.Bound) bool { return !b.Upper }) {
			waiting = model.And.Of(x[0], waiting) // else the first point without a is the one looked for
		}
		return not(until(waiting, model.And.Of(not(x[0]), not(x[1]))))
	}
	return &c
}

func whole(f *model.Formula, ever int) promise { return promise{f, f.Bounds, ever} }

func constant(truth bool) condition { return func(future) bool { return truth } }

// later returns the futures that keep a promise.
func (t *tables) later(p promise) condition {
	key := fmt.Sprintf("%p %d", p.formula, p.ever)
	for _, b := range p.bounds {
		key += fmt.Sprintf(" %p %t %t %s", b.Rewards, b.Upper, b.Strict, b.Limit)
	}
	place, known := t.places[key]
	if !known {
		place = len(t.promises)
		if t.places[key], t.promises = place, append(t.promises, p); place == maxPromises {
			t.err = tooLarge("things for a formula to wait for", maxPromises)
		}
	}
	return func(f future) bool { return f>>place&1 == 1 }
}

// holds returns the futures after the move m of s under which a promise is kept from s on.
func (t *tables) holds(p promise, s model.State, m model.Move) condition {
	switch f := p.formula; f.Operator {
	case model.Atom:
		return constant(f.States.Has(s))
	case model.Not:
		operand := t.holds(whole(f.Operands[0], -p.ever), s, m)
		return func(f future) bool { return !operand(f) }
	case model.Next:
		return t.later(whole(f.Operands[0], p.ever))
	case model.Until:
		return t.until(p, s, m)
	}
	var operands []condition
	for _, operand := range p.formula.Operands {
		operands = append(operands, t.holds(whole(operand, p.ever), s, m))
	}
	decisive := p.formula.Operator == model.Or
	return func(f future) bool {
		return slices.ContainsFunc(operands, func(c condition) bool { return c(f) == decisive }) == decisive
	}
}

func (t *tables) until(p promise, s model.State, m model.Move) condition {
	if !slices.ContainsFunc(p.bounds, func(b model.Bound) bool { return b.Upper && b.Rewards == nil }) {
		if p.ever > 0 {
			t.err = fmt.Errorf("%w: brute force for a formula that nests safe and co-safe parts", model.ErrUnsupported)
		}
		p.ever = -1
	}
	rest, due, open := promise{p.formula, nil, p.ever}, true, true
	for _, bound := range p.bounds {
		due = due && met(bound)
		step := (&model.Reward{Rewards: bound.Rewards}).Earned(s, m)
		if step.Sign() < 0 {
			t.err = errNegative
		}
		if bound.Limit = bound.Limit.Sub(step); bound.Upper || !met(bound) {
			rest.bounds = append(rest.bounds, bound)
		}
		open = open && (!bound.Upper || met(bound))
	}
	a, b := t.holds(whole(p.formula.Operands[0], p.ever), s, m), t.holds(whole(p.formula.Operands[1], p.ever), s, m)
	onward := constant(false)
	if open {
		onward = t.later(rest)
	}
	return func(f future) bool { return due && b(f) || a(f) && onward(f) }
}

// met reports whether a bound holds when nothing has been collected.
func met(b model.Bound) bool {
	order := rational.Number{}.Cmp(b.Limit)
	return order == 0 && !b.Strict || order != 0 && order < 0 == b.Upper
}

// after returns the stage after a move.
func (t *tables) after(stage int, m model.Move) int {
	table := make([]byte, len(t.before[m]))
	for f, before := range t.before[m] {
		table[f] = t.stages[stage][before]
	}
	if known := slices.Index(t.stages, string(table)); known >= 0 {
		return known
	}
	t.stages = append(t.stages, string(table))
	return len(t.stages) - 1
}

// enter returns Won or Lost if s decides the formula, whatever follows. Otherwise it returns the first
// stage that s does not tell from the given one.
func (t *tables) enter(stage int, s model.State) int {
	onward := func(stage int) string {
		var tables []byte
		for m, end := t.game.Moves(s); m < end; m++ {
			for _, before := range t.before[m] {
				tables = append(tables, t.stages[stage][before])
			}
		}
		return string(tables)
	}
	own := onward(stage)
	switch {
	case !strings.Contains(own, "0"):
		return Won
	case !strings.Contains(own, "1"):
		return Lost
	}
	first := 0
	for onward(first) != own {
		first++
	}
	return first
}

// endlessWins reports whether the formula holds of a run that takes a move in a stage again and again.
func (t *tables) endlessWins(stage int, m model.Move) bool {
	var limit future
	for i, p := range t.promises {
		if p.ever > 0 {
			limit |= 1 << i
		}
	}
	return t.stages[stage][t.before[m][limit]] == '1'
}

// EndsBothWays reports whether, among the nodes from which a run can still win and still lose, there
// are cycles that win and cycles that lose. Engines may refuse such a formula.
func (g *Game) EndsBothWays() bool {
	all := make(chain, len(g.Nodes))
	for i, node := range g.Nodes {
		for _, move := range slices.Concat(node.Own, node.Hostile) {
			all[i] = Move{Edges: append(all[i].Edges, move.Edges...), Contrary: move.Contrary}
		}
	}
	reach := all.closure(Set(1)<<len(all) - 1)
	cycles, ends := map[bool]Set{}, map[bool]Set{} // by whether they win
	for i, move := range all {
		for _, edge := range move.Edges {
			if edge.To < 0 {
				ends[edge.To == Won] |= 1 << i
			} else if reach[edge.To].Has(i) {
				cycles[move.Contrary] |= 1 << i
			}
		}
	}
	var open Set
	for i := range all {
		if reach[i]&(ends[true]|cycles[true]) != 0 && reach[i]&(ends[false]|cycles[false]) != 0 {
			open |= 1 << i
		}
	}
	return open&cycles[true] != 0 && open&cycles[false] != 0
}
