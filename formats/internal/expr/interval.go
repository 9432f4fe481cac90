package expr

import (
	"slices"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

// interval holds proved bounds on a value. An undecided truth value is [0, 1].
type interval struct{ low, high rational.Number }

var undecided = interval{high: rational.One()}

func point(x rational.Number) interval { return interval{x, x} }

func hull(values ...rational.Number) interval {
	return interval{slices.MinFunc(values, rational.Number.Cmp), slices.MaxFunc(values, rational.Number.Cmp)}
}

func (x interval) isPoint() bool { return x.low.Equal(x.high) }

func (x interval) not() interval {
	return interval{Truth(x.high.IsZero()), Truth(x.low.IsZero())}
}

func (x interval) multiply(y interval) interval {
	return hull(x.low.Mul(y.low), x.low.Mul(y.high), x.high.Mul(y.low), x.high.Mul(y.high))
}

func (x interval) divide(y interval) (interval, bool) {
	if y.low.Sign()*y.high.Sign() <= 0 {
		return interval{}, false
	}
	return x.multiply(interval{y.high.Inv(), y.low.Inv()}), true
}

// box gives each variable a range of values.
type box struct{ low, high []int64 }

func pointBox(values []int64) box { return box{values, values} }

// enclose bounds the values that t takes in the box. It may find no bounds, but always does for a
// truth value. The bounds say nothing of the points where t is undefined.
func (b box) enclose(t *Term) (interval, bool) {
	switch t.Op {
	case OpLiteral:
		return point(t.Value), true
	case OpVariable:
		return interval{rational.Int(b.low[t.Reads]), rational.Int(b.high[t.Reads])}, true
	case opIsSet: // arises only in a box that is a point
		return point(t.Exact()(b.low)), true
	case OpFault:
		return undecided, t.Type == Bool
	case OpIf:
		return b.encloseChoice(t)
	}
	if t.Type == Bool {
		return b.truth(t), true
	}
	x, ok := b.enclose(t.args[0])
	if operation := unary[t.Op]; operation != nil {
		return hull(operation(x.low), operation(x.high)), ok
	}
	for _, arg := range t.args[1:] {
		y, known := b.enclose(arg)
		if !ok || !known || source.Catch(func() { x, ok = t.combineBounds(x, y) }) != nil {
			return interval{}, false
		}
	}
	return x, ok && max(x.low.BitLen(), x.high.BitLen()) <= maxValueBits
}

func (b box) encloseChoice(t *Term) (interval, bool) {
	if condition, _ := b.enclose(t.args[0]); condition.isPoint() {
		return b.enclose(t.args[2-condition.low.Sign()])
	}
	x, xKnown := b.enclose(t.args[1])
	y, yKnown := b.enclose(t.args[2])
	return hull(x.low, x.high, y.low, y.high), xKnown && yKnown
}

// truth encloses a connective or a comparison.
func (b box) truth(t *Term) interval {
	x, xKnown := b.enclose(t.args[0])
	switch t.Op {
	case OpNot:
		return x.not()
	case OpAnd, OpOr, OpImplies:
		if t.Op == OpImplies {
			x = x.not()
		}
		decisive := Truth(t.Op != OpAnd)
		for _, arg := range t.args[1:] {
			if x.isPoint() && x.low.Equal(decisive) {
				break
			}
			if y, _ := b.enclose(arg); x.isPoint() || y.isPoint() && y.low.Equal(decisive) {
				x = y
			}
		}
		return x
	}
	y, yKnown := b.enclose(t.args[1])
	if !xKnown || !yKnown {
		return undecided
	}
	outcome := outcomes(t.Op)
	if t.Op == OpIff {
		outcome = outcomes(OpEqual)
	}
	possible := outcome[x.low.Cmp(y.high)+1 : x.high.Cmp(y.low)+2]
	return interval{rational.Int(slices.Min(possible)), rational.Int(slices.Max(possible))}
}

// combineBounds is term.combine for intervals.
func (t *Term) combineBounds(x, y interval) (interval, bool) {
	switch t.Op {
	case OpSubtract:
		return interval{x.low.Sub(y.high), x.high.Sub(y.low)}, true
	case OpMultiply:
		return x.multiply(y), true
	case OpDivide:
		return x.divide(y)
	case OpMod:
		if y.isPoint() && y.low.Sign() > 0 && x.low.Div(y.low).Floor().Equal(x.high.Div(y.low).Floor()) {
			return interval{t.combine(x.low, y.low), t.combine(x.high, y.low)}, true
		}
		return interval{high: y.high.Sub(rational.One())}, y.low.Sign() > 0
	case OpPow, OpLog:
		function := power
		if t.Op == OpLog {
			function = logarithm
		}
		// With the second operand fixed, both are monotone on either side of zero.
		if !y.isPoint() || x.low.Sign() < 0 && x.high.Sign() > 0 {
			return interval{}, false
		}
		from := function(t.At, x.low, y.low)
		if x.isPoint() {
			return from, true
		}
		to := function(t.At, x.high, y.low)
		return hull(from.low, from.high, to.low, to.high), true
	}
	return interval{t.combine(x.low, y.low), t.combine(x.high, y.high)}, true // +, min and max are monotone
}
