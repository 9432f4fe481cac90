package prism

import (
	"errors"

	"github.com/brink/brink/rational"
)

// exactCode computes a fraction from the values of the variables.
type exactCode func(values []int64) rational.Number

// exact compiles a term of any type.
func (t *term) exact() exactCode {
	if t.exactCode == nil {
		t.exactCode = t.compileExact()
	}
	return t.exactCode
}

func (t *term) compileExact() exactCode {
	switch {
	case t.op == opLiteral:
		return func([]int64) rational.Number { return t.value }
	case t.kind == boolType || t.op == opVariable:
		code := t.word()
		return func(v []int64) rational.Number { return rational.Int(code(v)) }
	case t.op == opIf:
		condition, branches := t.args[0].word(), [2]exactCode{t.args[2].exact(), t.args[1].exact()}
		return func(v []int64) rational.Number { return branches[condition(v)](v) }
	case unary[t.op] != nil:
		operation, x := unary[t.op], t.args[0].exact()
		code := func(v []int64) rational.Number { return operation(x(v)) }
		if t.op != opNegate && t.args[0].inexact {
			return t.decidedByBounds(code)
		}
		return code
	}
	first, rest := t.args[0].exact(), make([]exactCode, len(t.args)-1)
	for i, arg := range t.args[1:] {
		rest[i] = arg.exact()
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
var unary = map[operator]func(rational.Number) rational.Number{
	opNegate: rational.Number.Neg,
	opFloor:  rational.Number.Floor,
	opCeil:   rational.Number.Ceil,
	opRound:  func(x rational.Number) rational.Number { return x.Add(rational.New(1, 2)).Floor() },
}

// combine applies the operator of t to two numbers.
func (t *term) combine(x, y rational.Number) (result rational.Number) {
	switch t.op {
	case opAdd:
		result = x.Add(y)
	case opSubtract:
		result = x.Sub(y)
	case opMultiply:
		result = x.Mul(y)
	case opDivide:
		if y.IsZero() {
			fail(t.at, "division by zero")
		}
		result = x.Div(y)
	case opMod:
		if y.Sign() <= 0 {
			fail(t.at, "the divisor of mod must be positive, not %s", y.Short())
		}
		result = x.Sub(x.Div(y).Floor().Mul(y))
	case opPow:
		if t.kind == intType && y.Sign() < 0 {
			fail(t.at, "a power of integers cannot have the negative exponent %s; write the base as in 2.0", y.Short())
		}
		result = t.single(x, y, power(t.at, x, y))
	case opLog:
		result = t.single(x, y, logarithm(t.at, x, y))
	default:
		if result = x; y.Cmp(x) > 0 == (t.op == opMax) {
			result = y
		}
	}
	checkSize(t.at, result.BitLen())
	return result
}

// single returns the value that bounds on a power or a logarithm pin down.
func (t *term) single(x, y rational.Number, bounds interval) rational.Number {
	if !bounds.isPoint() {
		fail(t.at, "%s(%s, %s) is %w, and all arithmetic is exact; write a fraction near it",
			t.op, x.Short(), y.Short(), errIrrational)
	}
	return bounds.low
}

func checkSize(at position, bits int) {
	if bits > maxValueBits {
		failLimit(at, "a value has more than %d bits", maxValueBits)
	}
}

// decidedByBounds extends the code of a rounding or a comparison to irrational operands, wherever
// proved bounds on them leave only one result.
func (t *term) decidedByBounds(code exactCode) exactCode {
	return func(v []int64) (result rational.Number) {
		err := catch(func() { result = code(v) })
		if err == nil {
			return result
		}
		if errors.Is(err, errIrrational) {
			if bounds, ok := pointBox(v).enclose(t); ok && bounds.isPoint() {
				return bounds.low
			}
		}
		panic(fault{err})
	}
}

// orEnclosed is decidedByBounds for a comparison.
func (t *term) orEnclosed(code wordCode) wordCode {
	if !t.args[0].inexact && !t.args[1].inexact {
		return code
	}
	decide := t.decidedByBounds(func(v []int64) rational.Number { return rational.Int(code(v)) })
	return func(v []int64) int64 { return int64(decide(v).Sign()) }
}
