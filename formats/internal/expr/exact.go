package expr

import (
	"errors"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

// ExactCode computes a fraction from the values of the variables.
type ExactCode func(values []int64) rational.Number

// Exact compiles a term of any type.
func (t *Term) Exact() ExactCode {
	if t.exactCode == nil {
		t.exactCode = t.compileExact()
	}
	return t.exactCode
}

func (t *Term) compileExact() ExactCode {
	switch {
	case t.Op == OpLiteral:
		return func([]int64) rational.Number { return t.Value }
	case t.Op == OpFault:
		return func([]int64) rational.Number {
			Fail(t.At, "%s", t.Text)
			return rational.Number{}
		}
	case t.Type == Bool || t.Op == OpVariable:
		code := t.Word()
		return func(v []int64) rational.Number { return rational.Int(code(v)) }
	case t.Op == OpIf:
		condition, branches := t.args[0].Word(), [2]ExactCode{t.args[2].Exact(), t.args[1].Exact()}
		return func(v []int64) rational.Number { return branches[condition(v)](v) }
	case unary[t.Op] != nil:
		operation, x := unary[t.Op], t.args[0].Exact()
		code := func(v []int64) rational.Number { return operation(x(v)) }
		if t.Op != OpNegate && t.args[0].inexact {
			return t.decidedByBounds(code)
		}
		return code
	}
	first, rest := t.args[0].Exact(), make([]ExactCode, len(t.args)-1)
	for i, arg := range t.args[1:] {
		rest[i] = arg.Exact()
	}
	return func(v []int64) rational.Number {
		result := first(v)
		for _, code := range rest {
			result = t.combine(result, code(v))
		}
		return result
	}
}

// unary holds the operations on one number. Each is monotone.
var unary = map[Op]func(rational.Number) rational.Number{
	OpNegate: rational.Number.Neg,
	OpFloor:  rational.Number.Floor,
	OpCeil:   rational.Number.Ceil,
	OpRound:  func(x rational.Number) rational.Number { return x.Add(rational.New(1, 2)).Floor() },
}

// combine applies the operator of t to two numbers.
func (t *Term) combine(x, y rational.Number) (result rational.Number) {
	switch t.Op {
	case OpAdd:
		result = x.Add(y)
	case OpSubtract:
		result = x.Sub(y)
	case OpMultiply:
		result = x.Mul(y)
	case OpDivide:
		if y.IsZero() {
			Fail(t.At, "division by zero")
		}
		result = x.Div(y)
	case OpMod:
		if y.Sign() <= 0 {
			Fail(t.At, "the divisor of mod must be positive, not %s", y.Short())
		}
		result = x.Sub(x.Div(y).Floor().Mul(y))
	case OpPow:
		if t.Type == Int && y.Sign() < 0 {
			Fail(t.At, "a power of integers cannot have the negative exponent %s; write the base as in 2.0", y.Short())
		}
		result = t.single(x, y, power(t.At, x, y))
	case OpLog:
		result = t.single(x, y, logarithm(t.At, x, y))
	default:
		if result = x; y.Cmp(x) > 0 == (t.Op == OpMax) {
			result = y
		}
	}
	CheckSize(t.At, result.BitLen())
	return result
}

// single returns the value that bounds on a power or a logarithm pin down.
func (t *Term) single(x, y rational.Number, bounds interval) rational.Number {
	if !bounds.isPoint() {
		Fail(t.At, "%s(%s, %s) is %w, and all arithmetic is exact; write a fraction near it",
			t.Op, x.Short(), y.Short(), errIrrational)
	}
	return bounds.low
}

// CheckSize refuses a value of too many bits.
func CheckSize(at Position, bits int) {
	if bits > maxValueBits {
		FailLimit(at, "a value has more than %d bits", maxValueBits)
	}
}

// decidedByBounds extends the code of a rounding or a comparison to irrational operands, wherever
// proved bounds on them leave only one result.
func (t *Term) decidedByBounds(code ExactCode) ExactCode {
	return func(v []int64) (result rational.Number) {
		err := source.Catch(func() { result = code(v) })
		if errors.Is(err, errIrrational) {
			if bounds, ok := pointBox(v).enclose(t); ok && bounds.isPoint() {
				return bounds.low
			}
		}
		source.Raise(err)
		return result
	}
}

// orEnclosed is decidedByBounds for a comparison.
func (t *Term) orEnclosed(code WordCode) WordCode {
	if !t.args[0].inexact && !t.args[1].inexact {
		return code
	}
	decide := t.decidedByBounds(func(v []int64) rational.Number { return rational.Int(code(v)) })
	return func(v []int64) int64 { return int64(decide(v).Sign()) }
}
