package network

import (
	"math/bits"

	"github.com/brink/brink/model"
)

// Limits that a reader enforces.
const (
	MaxBound     = 1 << 62 // on the ends of a range, so that its width fits in a word
	MaxVariables = 10_000
)

// variable is a declared variable and its field in a packed state, which holds its value minus Low.
type variable struct {
	model.Variable
	place int
	word  int
	shift uint8
	mask  uint64
}

// layout packs the variables into words, as [model.Valuations.SetPacked] expects them.
type layout struct {
	declared  []model.Variable
	variables []variable  // the same with their fields
	stride    int         // words in a state, at least one
	owners    [][64]int32 // by word and bit, its variable
	used      int         // bits of the last word
}

// add gives a variable its field.
func (l *layout) add(declared model.Variable) {
	v := variable{Variable: declared, place: len(l.variables)}
	width := max(1, bits.Len64(uint64(v.High-v.Low)))
	if l.used+width > 64 {
		l.stride, l.used, l.owners = l.stride+1, 0, append(l.owners, [64]int32{})
	}
	v.word, v.shift, v.mask = l.stride-1, uint8(l.used), 1<<width-1
	for range width {
		l.owners[v.word][l.used] = int32(v.place)
		l.used++
	}
	l.declared, l.variables = append(l.declared, declared), append(l.variables, v)
}

// allows reports whether a value is within the range.
func (v *variable) allows(value int64) bool { return v.Low <= value && value <= v.High }

// field returns the bits that stand for a value within the range.
func (v *variable) field(value int64) uint64 { return uint64(value-v.Low) << (v.shift & 63) }

func (l *layout) pack(values []int64) []uint64 {
	words := make([]uint64, l.stride)
	for i := range l.variables {
		v := &l.variables[i]
		words[v.word] |= v.field(values[i])
	}
	return words
}

// unpacker holds the values of one state after another, and reads only the fields that differ.
type unpacker struct {
	words  []uint64
	values []int64
}

func (l *layout) newUnpacker() unpacker {
	u := unpacker{words: make([]uint64, l.stride)}
	for _, v := range l.variables {
		u.values = append(u.values, v.Low)
	}
	return u
}

func (l *layout) unpack(state []uint64, u *unpacker) {
	for w, word := range state {
		for changed := word ^ u.words[w]; changed != 0; {
			v := &l.variables[l.owners[w][bits.TrailingZeros64(changed)&63]]
			u.values[v.place] = int64(word>>(v.shift&63)&v.mask) + v.Low
			changed &^= v.mask << (v.shift & 63)
		}
		u.words[w] = word
	}
}
