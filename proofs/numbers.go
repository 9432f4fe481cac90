package proofs

import (
	"encoding/binary"
	"math"
	"math/big"
)

// Vector holds one number for each node, in one of two forms. Both stand for exact numbers.
type Vector struct {
	Exact []Fraction `json:"exact,omitempty"`
	// Binary64 holds IEEE 754 doubles, eight little-endian bytes each. Offset is added to each of them,
	// so that they can be as fine near 1 as they are near 0. In [Format2] it is first multiplied by the gain.
	Binary64 []byte `json:"binary64,omitempty"`
	Offset   int64  `json:"offset,omitempty"`
	// Infinite lists the nodes whose entry is instead what an endless run pays: +∞ if Player 1 wants
	// a reward low, and −∞ if high.
	Infinite []int32 `json:"infinite,omitempty" since:"2"`
}

// numbers is a vector at full length. A finite entry is the offset plus a raw one.
type numbers struct {
	near     []float64  // the raw entries or, beside exact ones, their estimates
	exact    []Fraction // nil for doubles
	offset   Fraction
	infinite []bool // nil if no entry is
}

// numbers reads a vector, whose offset counts in the unit. An empty one is zero everywhere.
func (g *graph) numbers(v Vector, unit Fraction, mayBeInfinite bool) (*numbers, error) {
	n := len(g.nodes)
	if v.Offset != 0 && len(v.Binary64) == 0 {
		return nil, reject("shape", "a vector has an offset, but no doubles")
	}
	if len(v.Exact) > 0 && (len(v.Exact) != n || len(v.Binary64) > 0) || len(v.Binary64) > 0 && len(v.Binary64) != 8*n {
		return nil, reject("shape", "a vector does not have one entry for each of the %d nodes", n)
	}
	list := &numbers{near: make([]float64, n), offset: integer(v.Offset).times(unit)}
	for s, x := range v.Exact {
		list.exact, list.near[s] = v.Exact, x.estimate()
	}
	for s := range len(v.Binary64) / 8 {
		x := math.Float64frombits(binary.LittleEndian.Uint64(v.Binary64[8*s:]))
		if list.near[s] = x; math.IsInf(x, 0) || math.IsNaN(x) {
			return nil, reject("shape", "entry %d of a vector is not a finite number", s)
		}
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

func (v *numbers) raw(s int32) Fraction {
	if v.exact != nil {
		return v.exact[s]
	}
	return fromRat(new(big.Rat).SetFloat64(v.near[s]))
}

// finite returns an entry that is not infinite.
func (v *numbers) finite(s int) Fraction { return v.raw(int32(s)).plus(v.offset) }

// entry returns any entry of a vector.
func (g *graph) entry(v *numbers, s int) amount {
	if v.isInfinite(int32(s)) {
		return amount{infinite: g.unbounded}
	}
	return amount{finite: v.finite(s)}
}

// mean returns the expectation of a vector after the branches.
func (g *graph) mean(branches []branch, v *numbers) amount {
	sum := v.offset
	for _, b := range branches {
		if v.isInfinite(b.to) {
			return amount{infinite: g.unbounded}
		}
		sum = sum.plus(g.probabilities[b.probability].times(v.raw(b.to)))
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
