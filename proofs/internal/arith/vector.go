package arith

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
)

// Vector has an entry for each node. A finite entry is the offset plus a raw one, which is a double or a fraction.
type Vector struct {
	Offset   Quotient
	Infinite []bool // nil if no entry is

	near  []float64  // the raw entries or, beside exact ones, their estimates
	exact []Quotient // nil for doubles
}

// SetDoubles sets n raw entries from little-endian doubles, or to zero if there are none. Each must be finite.
func (v *Vector) SetDoubles(data []byte, n int) error {
	v.near = make([]float64, n)
	for s := range len(data) / 8 {
		v.near[s] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*s:]))
		if math.IsInf(v.near[s], 0) || math.IsNaN(v.near[s]) {
			return fmt.Errorf("entry %d of a vector is not a finite number", s)
		}
	}
	return nil
}

// SetFractions sets the raw entries. It retains the list.
func (v *Vector) SetFractions(list []Quotient) {
	v.near, v.exact = make([]float64, len(list)), list
	for s, x := range list {
		v.near[s] = x.estimate()
	}
}

// Raw returns an entry without the offset.
func (v *Vector) Raw(s int32) Quotient {
	if v.exact != nil {
		return v.exact[s]
	}
	return FromRat(new(big.Rat).SetFloat64(v.near[s]))
}

// IsInfinite reports whether an entry is.
func (v *Vector) IsInfinite(s int32) bool { return v.Infinite != nil && v.Infinite[s] }

// Finite returns an entry that is not infinite.
func (v *Vector) Finite(s int) Quotient { return v.Raw(int32(s)).Plus(v.Offset) }
