package network

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"strconv"
	"strings"
)

// Limits that a reader enforces.
const (
	MaxBound     = 1 << 62 // on the ends of a range, so that its width fits in a word
	MaxVariables = 10_000
)

// variable is a declared variable and its field in a packed state, which holds its value minus Low.
type variable struct {
	Variable
	word  int
	shift uint8
	mask  uint64
}

// layout packs the variables into words; none straddles two.
type layout struct {
	variables []variable
	stride    int // words in a state, at least one
	used      int // bits of the last word
}

// add gives a variable its field.
func (l *layout) add(declared Variable) {
	v := variable{Variable: declared}
	width := max(1, bits.Len64(uint64(v.High-v.Low)))
	if l.used+width > 64 {
		l.stride, l.used = l.stride+1, 0
	}
	v.word, v.shift, v.mask = l.stride-1, uint8(l.used), 1<<width-1
	l.used += width
	l.variables = append(l.variables, v)
}

// Allows reports whether a value is within the range.
func (v *Variable) Allows(value int64) bool { return v.Low <= value && value <= v.High }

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

func (l *layout) unpack(words []uint64, values []int64) {
	for i := range values {
		v := &l.variables[i]
		values[i] = int64(words[v.word]>>(v.shift&63)&v.mask) + v.Low
	}
}

// describe names a state as [model.Game.Name] does.
func (l *layout) describe(values []int64) string {
	parts := make([]string, len(values))
	for i, v := range l.variables {
		if parts[i] = v.Name + "=" + strconv.FormatInt(values[i], 10); v.Boolean {
			parts[i] = v.Name + "=" + strconv.FormatBool(values[i] != 0)
		}
	}
	return strings.Join(parts, ",")
}

// failedIn adds the state to an error that arose in it. An interruption stays as it is.
func (l *layout) failedIn(ctx context.Context, err error, values []int64) error {
	if err == nil || errors.Is(err, ctx.Err()) {
		return err
	}
	return fmt.Errorf("%w, in state %s", err, l.describe(values))
}
