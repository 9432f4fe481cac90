package network

import (
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/source"
)

// initialState returns the values of the one initial state that satisfies the user's choice, if any.
func (p *program) initialState(choice string, chosen *expr.Term) []int64 {
	low, high := make([]int64, len(p.network.Variables)), make([]int64, len(p.network.Variables))
	for i, v := range p.network.Variables {
		if low[i], high[i] = v.Start, v.Start; v.Free {
			low[i], high[i] = v.Low, v.High
		}
	}
	at := p.network.At
	if p.network.Init != nil {
		at = p.network.Init.At
	}
	found := expr.Solve(at, low, high, slices.DeleteFunc([]*expr.Term{p.network.Init, chosen}, func(t *expr.Term) bool { return t == nil })...)
	name := func(values []int64) string { return source.Valuation(p.layout.declared, values) }
	switch {
	case len(found) == 1:
	case len(found) == 2 && chosen == nil:
		expr.Fail(at, "the model has several initial states, such as %s and %s; pick one with --initial EXPR",
			name(found[0]), name(found[1]))
	case len(found) == 2:
		expr.Fail(at, "several initial states satisfy --initial %q, such as %s and %s", choice, name(found[0]), name(found[1]))
	case chosen == nil:
		expr.Fail(at, "the model has no initial state: nothing satisfies its init block")
	case p.network.Init == nil && slices.Equal(low, high):
		expr.Fail(at, "no initial state satisfies --initial %q; the model has only %s", choice, name(low))
	default:
		expr.Fail(at, "no initial state satisfies --initial %q", choice)
	}
	return found[0]
}
