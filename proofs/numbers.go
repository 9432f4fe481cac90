package proofs

import (
	"github.com/brink/brink/proofs/internal/arith"
)

// numbers reads a vector, whose offset counts in the unit. An empty one is zero everywhere.
func (g *graph) numbers(v Vector, unit arith.Quotient, mayBeInfinite bool) (*arith.Vector, error) {
	n := len(g.nodes)
	if v.Offset != 0 && len(v.Binary64) == 0 {
		return nil, reject("shape", "a vector has an offset, but no doubles")
	}
	if len(v.Exact) > 0 && (len(v.Exact) != n || len(v.Binary64) > 0) || len(v.Binary64) > 0 && len(v.Binary64) != 8*n {
		return nil, reject("shape", "a vector does not have one entry for each of the %d nodes", n)
	}
	list := &arith.Vector{Offset: arith.Int(v.Offset).Times(unit)}
	if len(v.Exact) > 0 {
		exact := make([]arith.Quotient, n)
		for s, x := range v.Exact {
			exact[s] = x.q
		}
		list.SetFractions(exact)
	} else if err := list.SetDoubles(v.Binary64, n); err != nil {
		return nil, reject("shape", "%v", err)
	}
	if len(v.Infinite) > 0 {
		list.Infinite = make([]bool, n)
	}
	for _, s := range v.Infinite {
		if !mayBeInfinite || s < 0 || int(s) >= n {
			return nil, reject("shape", "entry %d of a vector cannot be infinite", s)
		}
		list.Infinite[s] = true
	}
	return list, nil
}

// entry returns any entry of a vector.
func (g *graph) entry(v *arith.Vector, s int) amount {
	if v.IsInfinite(int32(s)) {
		return amount{infinite: g.payoff.unbounded}
	}
	return amount{finite: v.Finite(s)}
}

// mean returns the expectation of a vector after the branches.
func (g *graph) mean(branches []arith.Branch, v *arith.Vector) amount {
	sum := v.Offset
	for _, b := range branches {
		if v.IsInfinite(b.To) {
			return amount{infinite: g.payoff.unbounded}
		}
		sum = sum.Plus(g.probabilities[b.Probability].Times(v.Raw(b.To)))
	}
	return amount{finite: sum}
}

// integers returns a list with an entry for each node. An empty list is zero everywhere.
func (g *graph) integers(list []int32) ([]int32, error) {
	if len(list) == 0 {
		return make([]int32, len(g.nodes)), nil
	}
	if len(list) != len(g.nodes) {
		return nil, reject("shape", "a list has %d entries for %d nodes", len(list), len(g.nodes))
	}
	return list, nil
}
