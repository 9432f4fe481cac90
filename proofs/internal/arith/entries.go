package arith

import "math/big"

// Entries holds the raw entries of a vector, as doubles or as fractions.
type Entries struct {
	near  []float64  // the entries or, beside exact ones, their estimates
	exact []Quotient // nil for doubles
}

// Doubles returns entries that are exactly those finite numbers. It retains the list.
func Doubles(list []float64) Entries { return Entries{near: list} }

// Fractions returns entries that are those numbers. It retains the list.
func Fractions(list []Quotient) Entries {
	near := make([]float64, len(list))
	for s, x := range list {
		near[s] = x.estimate()
	}
	return Entries{near, list}
}

// Raw returns an entry.
func (v *Entries) Raw(s int32) Quotient {
	if v.exact != nil {
		return v.exact[s]
	}
	return FromRat(new(big.Rat).SetFloat64(v.near[s]))
}
