// Package linear solves the linear systems of absorbing Markov chains: in floats, to a chosen number
// of bits, and exactly. It knows nothing of games.
package linear

import (
	"math"
	"math/big"

	"github.com/brink/brink/rational"
)

// Value is an immutable fraction that need not be in lowest terms. The solution of a large system
// has thousands of digits over one denominator, which its entries share; a GCD for each would cost
// far more than solving. The zero value is 0.
type Value struct {
	small    rational.Number // the value, if num is nil
	num, den *big.Int        // num ≠ 0 and den > 0; never changed
}

// longestReduced is the length in bits up to which a GCD is cheap enough to take.
const longestReduced = 192

var one = big.NewInt(1)

// Of returns x as a Value.
func Of(x rational.Number) Value {
	if _, _, ok := x.Small(); ok {
		return Value{small: x}
	}
	r := x.Rat()
	return Value{num: r.Num(), den: r.Denom()}
}

// Int returns n as a Value.
func Int(n int64) Value { return Of(rational.Int(n)) }

// Quotient returns num/den for a positive den, and retains both.
func Quotient(num, den *big.Int) Value {
	switch {
	case num.Sign() == 0:
		return Value{}
	case num.CmpAbs(den) == 0:
		return Int(int64(num.Sign()))
	case den.BitLen() <= longestReduced:
		return Of(rational.FromBig(num, den))
	}
	return Value{num: num, den: den}
}

// Parts returns a numerator and a positive denominator, which must not be changed.
func (v Value) Parts() (num, den *big.Int) {
	if v.num != nil {
		return v.num, v.den
	}
	n, d, _ := v.small.Small()
	return big.NewInt(n), big.NewInt(d)
}

// Number returns v in lowest terms.
func (v Value) Number() rational.Number {
	if v.num == nil {
		return v.small
	}
	return rational.FromBig(v.num, v.den)
}

// Sign returns -1, 0 or 1.
func (v Value) Sign() int {
	if v.num == nil {
		return v.small.Sign()
	}
	return v.num.Sign()
}

// Cmp returns -1, 0 or 1 as v is less than, equal to or greater than w.
func (v Value) Cmp(w Value) int {
	if v == w {
		return 0
	}
	if v.num == nil && w.num == nil {
		return v.small.Cmp(w.small)
	}
	if v.num != nil && w.num != nil && (v.den == w.den || v.den.Cmp(w.den) == 0) {
		return v.num.Cmp(w.num)
	}
	// Float64 is within a relative 2^-50, so a wider gap settles the order.
	x, y := v.Float64(), w.Float64()
	if gap := math.Abs(x - y); gap > 0x1p-48*(math.Abs(x)+math.Abs(y))+0x1p-1000 {
		return int(math.Copysign(1, x-y))
	}
	var difference Sum
	difference.Add(rational.One(), v)
	difference.Add(rational.Int(-1), w)
	return difference.Sign()
}

// Mul returns v·w.
func (v Value) Mul(w Value) Value {
	if v.num == nil && w.num == nil || v.Sign() == 0 || w.Sign() == 0 {
		return Of(v.small.Mul(w.small))
	}
	vNum, vDen := v.Parts()
	wNum, wDen := w.Parts()
	return Quotient(new(big.Int).Mul(vNum, wNum), new(big.Int).Mul(vDen, wDen))
}

// Float64 returns v within a relative error of 2^-50, barring overflow and underflow.
func (v Value) Float64() float64 {
	if v.num == nil {
		num, den, _ := v.small.Small()
		return float64(num) / float64(den)
	}
	num, numShift := leading(v.num)
	den, denShift := leading(v.den)
	return math.Ldexp(float64(v.num.Sign())*num/den, numShift-denShift)
}

// leading returns |x| ≈ mantissa·2^shift, from its top 128 bits at most.
func leading(x *big.Int) (mantissa float64, shift int) {
	const wordBits = 32 << (^big.Word(0) >> 63)
	words := x.Bits()
	low := max(0, len(words)-128/wordBits)
	for i := len(words) - 1; i >= low; i-- {
		mantissa = mantissa*(1<<wordBits) + float64(words[i])
	}
	return mantissa, low * wordBits
}

// Grid is the set of multiples of 2^-bits.
type Grid struct {
	bits int
	unit *big.Int
}

// NewGrid returns the grid with the given number of binary places.
func NewGrid(bits int) Grid { return Grid{bits, new(big.Int).Lsh(one, uint(bits))} }

// Round returns the next point of the grid above v, or below. A value whose denominator is no
// longer than the grid's is returned as it is; exact says whether the result equals v.
func (g Grid) Round(v Value, up bool) (rounded Value, exact bool) {
	if v.num == nil || v.den.BitLen() <= g.unit.BitLen() {
		return v, true
	}
	num := new(big.Int).Lsh(v.num, uint(g.bits))
	_, rest := num.DivMod(num, v.den, new(big.Int))
	if up && rest.Sign() != 0 {
		num.Add(num, one)
	}
	return Quotient(num, g.unit), rest.Sign() == 0
}
