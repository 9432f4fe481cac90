// Package rational provides exact fractions: arithmetic, reading, printing and recovery from bounds.
//
// A [Number] is an immutable value. Its zero value is 0. Compare numbers with [Number.Cmp] or
// [Number.Equal], never with ==.
package rational

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
)

// Number is a fraction in lowest terms. It lives in two machine words whenever it fits.
type Number struct {
	// Invariant: large is nil exactly when numerator and denominator both fit in 63 bits.
	num     int64
	denLess int64 // the denominator minus one, so that the zero value is 0/1
	large   *big.Rat
}

// Int returns the integer n.
func Int(n int64) Number {
	if n == math.MinInt64 {
		return Number{large: new(big.Rat).SetInt64(n)}
	}
	return Number{num: n}
}

// One returns 1.
func One() Number { return Number{num: 1} }

// New returns num/den. It panics if den is zero.
func New(num, den int64) Number {
	if den <= 0 || num == math.MinInt64 {
		return adopt(big.NewRat(num, den))
	}
	g := gcd(abs(num), den)
	return Number{num: num / g, denLess: den/g - 1}
}

// FromRat returns the value of r, which it does not retain.
func FromRat(r *big.Rat) Number { return adopt(new(big.Rat).Set(r)) }

// FromBig returns num/den, and retains neither. It panics if den is zero.
func FromBig(num, den *big.Int) Number {
	if num.IsInt64() && den.IsInt64() {
		return New(num.Int64(), den.Int64())
	}
	return adopt(new(big.Rat).SetFrac(num, den))
}

// FromFloat returns the exact value of f. It panics unless f is finite.
func FromFloat(f float64) Number {
	if f == 0 || math.IsNaN(f) || math.IsInf(f, 0) {
		return adopt(new(big.Rat).SetFloat64(f))
	}
	// An odd number over a power of two is in lowest terms, so no GCD is needed.
	fraction, exponent := math.Frexp(f)
	mantissa := int64(fraction * (1 << 53))
	zeros := bits.TrailingZeros64(uint64(mantissa))
	mantissa, exponent = mantissa>>zeros, exponent-53+zeros
	if exponent <= 0 && exponent > -63 {
		return Number{num: mantissa, denLess: 1<<-exponent - 1}
	}
	num, den := big.NewInt(mantissa), big.NewInt(1)
	return inLowestTerms(num.Lsh(num, uint(max(0, exponent))), den.Lsh(den, uint(max(0, -exponent))))
}

func adopt(r *big.Rat) Number {
	if r.Num().BitLen() < 64 && r.Denom().BitLen() < 64 {
		return Number{num: r.Num().Int64(), denLess: r.Denom().Int64() - 1}
	}
	return Number{large: r}
}

// view returns x as a big.Rat that must not be changed.
func (x Number) view() *big.Rat {
	if x.large != nil {
		return x.large
	}
	r := new(big.Rat).SetInt64(x.num)
	r.Denom().SetInt64(x.denLess + 1) // already in lowest terms, so skip the GCD
	return r
}

// Rat returns x as a new big.Rat.
func (x Number) Rat() *big.Rat {
	if x.large != nil {
		return new(big.Rat).Set(x.large)
	}
	return x.view()
}

// Small returns the numerator and the positive denominator, if both fit in machine words.
func (x Number) Small() (num, den int64, ok bool) { return x.num, x.denLess + 1, x.large == nil }

// Int64 returns x if it is an integer that fits in 63 bits.
func (x Number) Int64() (int64, bool) { return x.num, x.large == nil && x.denLess == 0 }

// BitLen returns the length of the longer of the numerator and the denominator.
func (x Number) BitLen() int {
	if x.large != nil {
		return max(x.large.Num().BitLen(), x.large.Denom().BitLen())
	}
	return bits.Len64(uint64(abs(x.num) | (x.denLess + 1)))
}

// Float64 returns the float nearest to x.
func (x Number) Float64() float64 {
	if x.large == nil && x.BitLen() <= 53 {
		return float64(x.num) / float64(x.denLess+1)
	}
	f, _ := x.view().Float64()
	return f
}

// Sign returns -1, 0 or 1.
func (x Number) Sign() int {
	if x.large != nil {
		return x.large.Sign()
	}
	return cmp.Compare(x.num, 0)
}

// IsZero reports whether x is 0.
func (x Number) IsZero() bool { return x.large == nil && x.num == 0 }

// IsOne reports whether x is 1.
func (x Number) IsOne() bool { return x.num == 1 && x.denLess == 0 }

// IsInt reports whether x is an integer.
func (x Number) IsInt() bool {
	if x.large != nil {
		return x.large.IsInt()
	}
	return x.denLess == 0
}

// Equal reports whether x and y are the same number.
func (x Number) Equal(y Number) bool {
	if x.large == nil || y.large == nil {
		return x == y
	}
	return x.large.Num().Cmp(y.large.Num()) == 0 && x.large.Denom().Cmp(y.large.Denom()) == 0
}

// Cmp returns -1, 0 or 1 as x is less than, equal to or greater than y.
func (x Number) Cmp(y Number) int {
	if x.large != nil || y.large != nil {
		return x.view().Cmp(y.view())
	}
	sign := x.Sign()
	if sign != y.Sign() {
		return cmp.Compare(sign, y.Sign())
	}
	xHigh, xLow := bits.Mul64(uint64(abs(x.num)), uint64(y.denLess+1))
	yHigh, yLow := bits.Mul64(uint64(abs(y.num)), uint64(x.denLess+1))
	return sign * cmp.Or(cmp.Compare(xHigh, yHigh), cmp.Compare(xLow, yLow))
}
