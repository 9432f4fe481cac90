package expr

import (
	"math"
	"math/bits"

	"github.com/brink/brink/model"
)

// WordCode computes an int or a bool from the values of the variables, in a machine word.
type WordCode func(values []int64) int64

// TooLarge is what word code gives for an integer that does not fit. Whoever meets it computes in
// fractions instead, so integers have no bounds until they are stored in a variable.
const TooLarge = math.MinInt64

// Word compiles a term of type int or bool.
func (t *Term) Word() WordCode {
	if t.wordCode == nil {
		t.wordCode = t.compileWord()
	}
	return t.wordCode
}

func (t *Term) compileWord() WordCode {
	switch t.Op {
	case OpLiteral:
		if value, ok := t.Value.Int64(); ok {
			return func([]int64) int64 { return value }
		}
	case OpVariable:
		place := t.Reads
		return func(v []int64) int64 { return v[place] }
	case opIsSet:
		place := t.Reads
		return func(v []int64) int64 { return Bit(v[place] != model.Unset) }
	case OpNot, OpAnd, OpOr, OpImplies, OpIff:
		return t.logic()
	case OpIf:
		condition, then, otherwise := t.args[0].Word(), t.args[1].Word(), t.args[2].Word()
		return func(v []int64) int64 {
			if condition(v) != 0 {
				return then(v)
			}
			return otherwise(v)
		}
	case OpEqual, OpUnequal, OpLess, OpAtMost, OpGreater, OpAtLeast:
		return t.comparison()
	case OpFloor:
		if quotient := t.args[0]; quotient.Op == OpDivide && quotient.hasWordOperands() {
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
func (t *Term) hasWordOperands() bool {
	for _, arg := range t.args {
		if _, fits := arg.Value.Int64(); arg.Type == Double || !fits {
			return false
		}
	}
	return true
}

// narrowed computes t in fractions.
func (t *Term) narrowed() WordCode {
	exact := t.Exact()
	return func(v []int64) int64 {
		if result, fits := exact(v).Int64(); fits {
			return result
		}
		return TooLarge
	}
}

func (t *Term) wordOperands() []WordCode {
	codes := make([]WordCode, len(t.args))
	for i, arg := range t.args {
		codes[i] = arg.Word()
	}
	return codes
}

func (t *Term) logic() WordCode {
	codes := t.wordOperands()
	x, y := codes[0], codes[len(codes)-1]
	switch t.Op {
	case OpNot:
		return func(v []int64) int64 { return x(v) ^ 1 }
	case OpIff:
		return func(v []int64) int64 { return Bit(x(v) == y(v)) }
	case OpImplies:
		return func(v []int64) int64 { return Bit(x(v) == 0 || y(v) != 0) }
	}
	decisive := Bit(t.Op == OpOr)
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
func outcomes(op Op) [3]int64 {
	return [3]int64{
		Bit(op == OpLess || op == OpAtMost || op == OpUnequal),
		Bit(op == OpEqual || op == OpAtMost || op == OpAtLeast),
		Bit(op == OpGreater || op == OpAtLeast || op == OpUnequal),
	}
}

func order(x, y int64) int64 { return Bit(x >= y) + Bit(x > y) }

func (t *Term) comparison() WordCode {
	left, right, outcome := t.args[0], t.args[1], outcomes(t.Op)
	if left.Op == OpVariable && right.Op == OpLiteral && t.hasWordOperands() {
		place, bound := left.Reads, right.Word()(nil)
		return func(v []int64) int64 { return outcome[order(v[place], bound)] }
	}
	exactLeft, exactRight := left.Exact(), right.Exact()
	slow := func(v []int64) int64 { return outcome[exactLeft(v).Cmp(exactRight(v))+1] }
	if !t.hasWordOperands() {
		return t.orEnclosed(slow)
	}
	x, y := left.Word(), right.Word()
	return func(v []int64) int64 {
		if x, y := x(v), y(v); x != TooLarge && y != TooLarge {
			return outcome[order(x, y)]
		}
		return slow(v)
	}
}

func (t *Term) arithmetic() WordCode {
	switch t.Op {
	case OpAdd:
		return t.checked(t.args, add)
	case OpSubtract:
		return t.checked(t.args, func(x, y int64) (int64, bool) { return add(x, -y) })
	case OpMultiply:
		return t.checked(t.args, multiply)
	case OpMod:
		return t.checked(t.args, modulo)
	case OpPow:
		return t.checked(t.args, wordPower)
	case OpNegate:
		x := t.args[0].Word()
		return func(v []int64) int64 { return -x(v) } // tooLarge stays so
	case OpMin, OpMax:
		return t.extreme()
	}
	return t.narrowed()
}

// checked applies an operation to two operands. Where that fails, fractions give the value or the error.
func (t *Term) checked(args []*Term, operation func(x, y int64) (int64, bool)) WordCode {
	x, y, slow := args[0].Word(), args[1].Word(), t.narrowed()
	return func(v []int64) int64 {
		if x, y := x(v), y(v); x != TooLarge && y != TooLarge {
			if result, ok := operation(x, y); ok {
				return result
			}
		}
		return slow(v)
	}
}

func (t *Term) extreme() WordCode {
	codes, greatest, slow := t.wordOperands(), t.Op == OpMax, t.narrowed()
	return func(v []int64) (best int64) {
		for i, code := range codes {
			value := code(v)
			if value == TooLarge {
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
	return sum, (sum > x) == (y > 0) && sum != TooLarge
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
	return rest + y*Bit(rest < 0), true
}

func floorDivide(x, y int64) (int64, bool) {
	if y <= 0 {
		return 0, false
	}
	return x/y - Bit(x%y < 0), true
}

func wordPower(base, exponent int64) (int64, bool) {
	result, ok := int64(1), 0 <= exponent && exponent < 64
	for ; ok && exponent > 0; exponent-- {
		result, ok = multiply(result, base)
	}
	return result, ok
}
