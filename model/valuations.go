package model

import (
	"math"
	"math/bits"
	"slices"
)

// Unset is the value of an optional variable in a state that does not define it.
const Unset = math.MinInt64

// Variable describes one coordinate of the states. A Boolean ranges from 0 to 1.
type Variable struct {
	Name      string
	Low, High int64 // Unset < Low ≤ High
	Boolean   bool
	Optional  bool // some states may leave it Unset
}

// Valuations packs the values of the variables, a few machine words for each state.
type Valuations struct {
	variables []Variable
	fields    []field
	stride    int
	count     int
	words     []uint64
}

// A field holds value−Low, or its mask, which is then no value, for Unset.
type field struct {
	word, shift int
	mask        uint64
	low         int64
}

// NewValuations returns an empty table for the variables.
func NewValuations(variables []Variable) *Valuations {
	v := &Valuations{variables: slices.Clone(variables)}
	used := 64
	for _, variable := range variables {
		span := uint64(variable.High - variable.Low)
		if variable.Optional {
			span++
		}
		width := max(1, bits.Len64(span))
		if used+width > 64 {
			v.stride, used = v.stride+1, 0
		}
		v.fields = append(v.fields, field{v.stride - 1, used, math.MaxUint64 >> (64 - width), variable.Low})
		used += width
	}
	return v
}

// Append adds the next state. It requires one value for each variable, within its range.
func (v *Valuations) Append(values []int64) {
	base := len(v.words)
	if base+v.stride > cap(v.words) { // append's gentler growth would copy a large table five times over
		v.words = append(make([]uint64, 0, 2*base+v.stride), v.words...)
	}
	v.words = v.words[:base+v.stride]
	var word uint64
	for i, value := range values[:len(v.fields)] {
		f := &v.fields[i]
		stored := uint64(value-f.low) & f.mask
		if value == Unset {
			stored = f.mask
		}
		if f.shift == 0 {
			word = 0
		}
		word |= stored << (f.shift & 63)
		v.words[base+f.word] = word
	}
	v.count++
}

// SetPacked replaces the states by ones that are packed already, and keeps the words. Each variable in turn holds its
// value minus Low, in as many bits as High − Low has, and at least one. It takes the lowest free bits of the state's last
// word, or else starts a new word. No variable may be optional.
func (v *Valuations) SetPacked(words []uint64) {
	if v.stride > 0 {
		v.words, v.count = words, len(words)/v.stride
	}
}

func (v *Valuations) value(s State, variable int) int64 {
	f := v.fields[variable]
	stored := v.words[int(s)*v.stride+f.word] >> f.shift & f.mask
	if stored == f.mask && v.variables[variable].Optional {
		return Unset
	}
	return int64(stored) + f.low
}
