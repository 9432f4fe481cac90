package prism

import (
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
)

const maxBound = 1 << 62 // on the ends of a range, so that its width fits in a word

// variable is a declared variable and its field in a packed state, which holds its value minus Low.
type variable struct {
	model.Variable
	module    *module // nil for a global
	unbounded bool    // declared as int, which has 32 bits
	start     int64
	word      int
	shift     uint8
	mask      uint64
}

// layout packs the variables into words; none straddles two.
type layout struct {
	variables []variable
	stride    int // words in a state, at least one
	used      int // bits of the last word
}

// add evaluates a declaration and gives the variable its field.
func (l *layout) add(r *resolver, syntax variableSyntax, owner *module) {
	v := variable{Variable: model.Variable{Name: r.rename(syntax.name.text), High: 1, Boolean: syntax.kind == boolType}, module: owner}
	value := func(n *node, role string) int64 {
		result := r.constant(n, syntax.kind, role+" of "+v.Name).word()(nil)
		if result <= -maxBound || result >= maxBound {
			failLimit(n.at, "%s of %s reaches ±2^62", role, v.Name)
		}
		return result
	}
	switch {
	case syntax.low != nil:
		v.Low, v.High = value(syntax.low, "the lower bound"), value(syntax.high, "the upper bound")
		v.start = v.Low
	case !v.Boolean:
		v.Low, v.High, v.unbounded = math.MinInt32, math.MaxInt32, true
	}
	if v.Low > v.High {
		fail(syntax.name.at, "the range [%d..%d] of %s is empty", v.Low, v.High, v.Name)
	}
	if syntax.init != nil {
		if v.start = value(syntax.init, "the initial value"); !v.allows(v.start) {
			fail(syntax.init.at, "the initial value %d of %s is outside its range [%d..%d]", v.start, v.Name, v.Low, v.High)
		}
	}
	width := max(1, bits.Len64(uint64(v.High-v.Low)))
	if l.stride == 0 || l.used+width > 64 {
		l.stride, l.used = l.stride+1, 0
	}
	v.word, v.shift, v.mask = l.stride-1, uint8(l.used), 1<<width-1
	l.used += width
	l.variables = append(l.variables, v)
}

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

func (l *layout) declarations() []model.Variable {
	list := make([]model.Variable, len(l.variables))
	for i, v := range l.variables {
		list[i] = v.Variable
	}
	return list
}
