package prism

import (
	"math"
	"math/bits"

	"github.com/brink/brink/model"
)

// wordCode computes an int or a bool from the values of the variables, in a machine word.
type wordCode func(values []int64) int64

// tooLarge is what word code gives for an integer that does not fit. Whoever meets it computes in
// fractions instead, so integers have no bounds until they are stored in a variable.
const tooLarge = math.MinInt64

// word compiles a term of type int or bool.
func (t *term) word() wordCode {
	if t.wordCode == nil {
		t.wordCode = t.compileWord()
	}
	return t.wordCode
}

func (t *term) compileWord() wordCode {
	switch t.op {
	case opLiteral:
		if value, ok := t.value.Int64(); ok {
			return func([]int64) int64 { return value }
		}
	case opVariable:
		place := t.reads
		return func(v []int64) int64 { return v[place] }
	case opIsSet:
		place := t.reads
		return func(v []int64) int64 { return bit(v[place] != model.Unset) }
	case opNot, opAnd, opOr, opImplies, opIff:
		return t.logic()
	case opIf:
		condition, then, otherwise := t.args[0].word(), t.args[1].word(), t.args[2].word()
		return func(v []int64) int64 {
			if condition(v) != 0 {
				return then(v)
			}
			return otherwise(v)
		}
	case opEqual, opUnequal, opLess, opAtMost, opGreater, opAtLeast:
		return t.comparison()
	case opFloor:
		if quotient := t.args[0]; quotient.op == opDivide && quotient.hasWordOperands() {
			return t.checked(quotient.args, floorDivide)
		}
	default:
		if t.hasWordOperands() {
			return t.arithmetic()
		}
	}
	return t.narrowed()
}

// hasWordOperands reports whether every operand is an integer that can be expected to fit in a word.
func (t *term) hasWordOperands() bool {
	for _, arg := range t.args {
		if _, fits := arg.value.Int64(); arg.kind == doubleType || !fits {
			return false
		}
	}
	return true
}

// narrowed computes t in fractions.
func (t *term) narrowed() wordCode {
	exact := t.exact()
	return func(v []int64) int64 {
		if result, fits := exact(v).Int64(); fits {
			return result
		}
		return tooLarge
	}
}

func (t *term) wordOperands() []wordCode {
	codes := make([]wordCode, len(t.args))
	for i, arg := range t.args {
		codes[i] = arg.word()
	}
	return codes
}

func (t *term) logic() wordCode {
	codes := t.wordOperands()
	x, y := codes[0], codes[len(codes)-1]
	switch t.op {
	case opNot:
		return func(v []int64) int64 { return x(v) ^ 1 }
	case opIff:
		return func(v []int64) int64 { return bit(x(v) == y(v)) }
	case opImplies:
		return func(v []int64) int64 { return bit(x(v) == 0 || y(v) != 0) }
	}
	decisive := bit(t.op == opOr)
	return func(v []int64) int64 {
		for _, code := range codes {
			if code(v) == decisive {
				return decisive
			}
		}
		return decisive ^ 1
	}
}

// outcomes returns the value of a comparison when its left side is less, equal and greater.
func outcomes(op operator) [3]int64 {
	return [3]int64{
		bit(op == opLess || op == opAtMost || op == opUnequal),
		bit(op == opEqual || op == opAtMost || op == opAtLeast),
		bit(op == opGreater || op == opAtLeast || op == opUnequal),
	}
}

func order(x, y int64) int64 { return bit(x >= y) + bit(x > y) }

func (t *term) comparison() wordCode {
	left, right, outcome := t.args[0], t.args[1], outcomes(t.op)
	if left.op == opVariable && right.op == opLiteral && t.hasWordOperands() {
		place, bound := left.reads, right.word()(nil)
		return func(v []int64) int64 { return outcome[order(v[place], bound)] }
	}
	exactLeft, exactRight := left.exact(), right.exact()
	slow := func(v []int64) int64 { return outcome[exactLeft(v).Cmp(exactRight(v))+1] }
	if !t.hasWordOperands() {
		return t.orEnclosed(slow)
	}
	x, y := left.word(), right.word()
	return func(v []int64) int64 {
		if x, y := x(v), y(v); x != tooLarge && y != tooLarge {
			return outcome[order(x, y)]
		}
		return slow(v)
	}
}

func (t *term) arithmetic() wordCode {
	switch t.op {
	case opAdd:
		return t.checked(t.args, add)
	case opSubtract:
		return t.checked(t.args, func(x, y int64) (int64, bool) { return add(x, -y) })
	case opMultiply:
		return t.checked(t.args, multiply)
	case opMod:
		return t.checked(t.args, modulo)
	case opPow:
		return t.checked(t.args, wordPower)
	case opNegate:
		x := t.args[0].word()
		return func(v []int64) int64 { return -x(v) } // tooLarge stays so
	case opMin, opMax:
		return t.extreme()
	}
	return t.narrowed()
}

// checked applies an operation to two operands. Where that fails, fractions give the value or the error.
func (t *term) checked(args []*term, operation func(x, y int64) (int64, bool)) wordCode {
	x, y, slow := args[0].word(), args[1].word(), t.narrowed()
	return func(v []int64) int64 {
		if x, y := x(v), y(v); x != tooLarge && y != tooLarge {
			if result, ok := operation(x, y); ok {
				return result
			}
		}
		return slow(v)
	}
}

func (t *term) extreme() wordCode {
	codes, greatest, slow := t.wordOperands(), t.op == opMax, t.narrowed()
	return func(v []int64) (best int64) {
		for i, code := range codes {
			value := code(v)
			if value == tooLarge {
				return slow(v)
			}
			if i == 0 || value > best == greatest {
				best = value
			}
		}
		return best
	}
}

// The operations below never take or give tooLarge, so a negation cannot overflow.

func add(x, y int64) (int64, bool) {
	sum := x + y
	return sum, (sum > x) == (y > 0) && sum != tooLarge
}

func multiply(x, y int64) (int64, bool) {
	high, low := bits.Mul64(uint64(max(x, -x)), uint64(max(y, -y)))
	return x * y, high == 0 && low <= math.MaxInt64
}

func modulo(x, y int64) (int64, bool) {
	if y <= 0 {
		return 0, false
	}
	rest := x % y
	return rest + y*bit(rest < 0), true
}

func floorDivide(x, y int64) (int64, bool) {
	if y <= 0 {
		return 0, false
	}
	return x/y - bit(x%y < 0), true
}

func wordPower(base, exponent int64) (int64, bool) {
	result, ok := int64(1), 0 <= exponent && exponent < 64
	for ; ok && exponent > 0; exponent-- {
		result, ok = multiply(result, base)
	}
	return result, ok
}
