package network

import (
	"slices"

	"github.com/brink/brink/formats/internal/expr"
)

// initialState returns the values of the one initial state that satisfies the user's choice, if any.
func (p *program) initialState(choice string, chosen *expr.Term) []int64 {
	low, high := make([]int64, len(p.variables)), make([]int64, len(p.variables))
	for i, v := range p.variables {
		if low[i], high[i] = v.Start, v.Start; v.Free {
			low[i], high[i] = v.Low, v.High
		}
	}
	at := p.At
	if p.Init != nil {
		at = p.Init.At
	}
	found := expr.Solve(at, low, high, slices.DeleteFunc([]*expr.Term{p.Init, chosen}, func(t *expr.Term) bool { return t == nil })...)
	switch {
	case len(found) == 1:
	case len(found) == 2 && chosen == nil:
		expr.Fail(at, "the model has several initial states, such as %s and %s; pick one with --initial EXPR",
			p.describe(found[0]), p.describe(found[1]))
	case len(found) == 2:
		expr.Fail(at, "several initial states satisfy --initial %q, such as %s and %s", choice, p.describe(found[0]), p.describe(found[1]))
	case chosen == nil:
		expr.Fail(at, "the model has no initial state: nothing satisfies its init block")
	case p.Init == nil && slices.Equal(low, high):
		expr.Fail(at, "no initial state satisfies --initial %q; the model has only %s", choice, p.describe(low))
	default:
		expr.Fail(at, "no initial state satisfies --initial %q", choice)
	}
	return found[0]
}
