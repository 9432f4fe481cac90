package proofs

import (
	"encoding/binary"
	"math"

	"github.com/brink/brink/proofs/internal/arith"
)

// numbers is a vector at full length. A finite entry is the offset plus a raw one.
type numbers struct {
	arith.Entries
	offset   arith.Quotient
	infinite []bool // nil if no entry is
}

// numbers reads a vector, whose offset counts in the unit. An empty one is zero everywhere.
func (g *graph) numbers(v Vector, unit arith.Quotient, mayBeInfinite bool) (*numbers, error) {
	n := len(g.nodes)
	if v.Offset != 0 && len(v.Binary64) == 0 {
		return nil, reject("shape", "a vector has an offset, but no doubles")
	}
	if len(v.Exact) > 0 && (len(v.Exact) != n || len(v.Binary64) > 0) || len(v.Binary64) > 0 && len(v.Binary64) != 8*n {
		return nil, reject("shape", "a vector does not have one entry for each of the %d nodes", n)
	}
	list := &numbers{offset: arith.Int(v.Offset).Times(unit)}
	if len(v.Exact) > 0 {
		exact := make([]arith.Quotient, n)
		for s, x := range v.Exact {
			exact[s] = x.q
		}
		list.Entries = arith.Fractions(exact)
	} else {
		near := make([]float64, n)
		for s := range len(v.Binary64) / 8 {
			near[s] = math.Float64frombits(binary.LittleEndian.Uint64(v.Binary64[8*s:]))
			if math.IsInf(near[s], 0) || math.IsNaN(near[s]) {
				return nil, reject("shape", "entry %d of a vector is not a finite number", s)
			}
		}
		list.Entries = arith.Doubles(near)
	}
	if len(v.Infinite) > 0 {
		list.infinite = make([]bool, n)
	}
	for _, s := range v.Infinite {
		if !mayBeInfinite || s < 0 || int(s) >= n {
			return nil, reject("shape", "entry %d of a vector cannot be infinite", s)
		}
		list.infinite[s] = true
	}
	return list, nil
}

func (v *numbers) isInfinite(s int32) bool { return v.infinite != nil && v.infinite[s] }

// finite returns an entry that is not infinite.
func (v *numbers) finite(s int) arith.Quotient { return v.Raw(int32(s)).Plus(v.offset) }

// entry returns any entry of a vector.
func (g *graph) entry(v *numbers, s int) amount {
	if v.isInfinite(int32(s)) {
		return amount{infinite: g.unbounded}
	}
	return amount{finite: v.finite(s)}
}

// mean returns the expectation of a vector after the branches.
func (g *graph) mean(branches []arith.Branch, v *numbers) amount {
	sum := v.offset
	for _, b := range branches {
		if v.isInfinite(b.To) {
			return amount{infinite: g.unbounded}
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
