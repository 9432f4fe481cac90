package linear

import (
	"math/big"

	"github.com/brink/brink/rational"
)

// Sum adds up multiples of values over one denominator. Where the long values share theirs, each
// term costs time linear in its length. The zero value is an empty sum.
type Sum struct {
	// The sum is small + num/(scale·den); the second part is absent while den is nil.
	small      rational.Number
	num, scale big.Int
	den        *big.Int

	term, top, bottom, common, factor big.Int
}

// Reset empties the sum and keeps its memory.
func (s *Sum) Reset() { s.small, s.den = rational.Number{}, nil }

// Add adds weight·v.
func (s *Sum) Add(weight rational.Number, v Value) {
	if v.num == nil {
		s.small = s.small.Add(weight.Mul(v.small))
		return
	}
	s.addLong(weight, v.num, v.den)
}

func (s *Sum) addLong(weight rational.Number, num, den *big.Int) {
	if s.den == nil {
		s.den = den
		s.num.SetInt64(0)
		s.scale.SetInt64(1)
	}
	s.split(weight)
	if s.bottom.Cmp(&s.scale) != 0 {
		s.gcd(&s.scale, &s.bottom)
		s.top.Mul(&s.top, s.factor.Quo(&s.scale, &s.common))
		s.factor.Quo(&s.bottom, &s.common)
		s.scale.Mul(&s.scale, &s.factor)
		s.scaleNumerator()
	}
	if den != s.den && den.Cmp(s.den) != 0 {
		s.gcd(s.den, den)
		s.top.Mul(&s.top, s.factor.Quo(s.den, &s.common))
		if s.factor.Quo(den, &s.common).Cmp(one) != 0 {
			s.den = new(big.Int).Mul(s.den, &s.factor)
			s.scaleNumerator()
		}
	}
	s.num.Add(&s.num, s.term.Mul(num, &s.top))
}

func (s *Sum) split(weight rational.Number) {
	if top, bottom, ok := weight.Small(); ok {
		s.top.SetInt64(top)
		s.bottom.SetInt64(bottom)
		return
	}
	r := weight.Rat()
	s.top.Set(r.Num())
	s.bottom.Set(r.Denom())
}

// gcd sets common, for positive x and y.
func (s *Sum) gcd(x, y *big.Int) {
	switch {
	case x.IsUint64() && y.IsUint64():
		a, b := x.Uint64(), y.Uint64()
		for b != 0 {
			a, b = b, a%b
		}
		s.common.SetUint64(a)
	case x.TrailingZeroBits()+1 == uint(x.BitLen()) || y.TrailingZeroBits()+1 == uint(y.BitLen()):
		s.common.Lsh(one, min(x.TrailingZeroBits(), y.TrailingZeroBits()))
	default:
		s.common.GCD(nil, nil, x, y)
	}
}

func (s *Sum) scaleNumerator() {
	s.term.Mul(&s.num, &s.factor)
	s.num, s.term = s.term, s.num
}

func (s *Sum) fold() {
	if !s.small.IsZero() {
		s.addLong(s.small, s.den, s.den)
		s.small = rational.Number{}
	}
}

// Sign returns the sign of the sum.
func (s *Sum) Sign() int {
	if s.den == nil {
		return s.small.Sign()
	}
	s.fold()
	return s.num.Sign()
}

// Value returns the sum.
func (s *Sum) Value() Value { return s.Times(rational.One()) }

// Times returns the sum multiplied by a factor. Only the weights' denominators are cancelled.
func (s *Sum) Times(factor rational.Number) Value {
	if s.den == nil {
		return Of(s.small.Mul(factor))
	}
	if s.Sign() == 0 {
		return Value{}
	}
	s.split(factor)
	num := new(big.Int).Mul(&s.num, &s.top)
	s.bottom.Mul(&s.bottom, &s.scale)
	if s.bottom.Cmp(one) == 0 {
		return Quotient(num, s.den)
	}
	if s.factor.QuoRem(num, &s.bottom, &s.term); s.term.Sign() == 0 {
		return Quotient(num.Set(&s.factor), s.den)
	}
	if s.gcd(s.term.Abs(&s.term), &s.bottom); s.common.Cmp(one) != 0 {
		num.Quo(num, &s.common)
		s.bottom.Quo(&s.bottom, &s.common)
	}
	return Quotient(num, new(big.Int).Mul(s.den, &s.bottom))
}
