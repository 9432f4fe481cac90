package proofs

import (
	"math/big"

	"github.com/brink/brink/rational"
)

// Fraction is an immutable quotient of integers that need not be in lowest terms. The entries of a
// long vector share a denominator, and cancelling each sum, as big.Rat does, would take quadratic
// time. The zero value is 0.
type Fraction struct {
	num, den *big.Int // both nil, or den > 0
}

var zero, one, minusOne = integer(0), integer(1), integer(-1)

// NewFraction returns num/den, and retains both. It panics unless den is positive.
func NewFraction(num, den *big.Int) Fraction {
	if den.Sign() <= 0 {
		panic("proofs: a denominator is not positive")
	}
	return Fraction{num, den}
}

func integer(n int64) Fraction { return Fraction{big.NewInt(n), big.NewInt(1)} }

func fromRat(r *big.Rat) Fraction { return Fraction{r.Num(), r.Denom()} }

func fromModel(x rational.Number) Fraction { return fromRat(x.Rat()) }

// Rat returns x as a new big.Rat.
func (x Fraction) Rat() *big.Rat {
	if x.sign() == 0 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(x.num, x.den)
}

// String returns x for people: in lowest terms, and without its middle if it is long.
func (x Fraction) String() string { return x.number().Short() }

func (x Fraction) number() rational.Number { return rational.FromRat(x.Rat()) }

func (x Fraction) sign() int {
	if x.num == nil {
		return 0
	}
	return x.num.Sign()
}

func (x Fraction) plus(y Fraction) Fraction {
	switch {
	case x.sign() == 0:
		return y
	case y.sign() == 0:
		return x
	case x.den.Cmp(y.den) == 0:
		return Fraction{new(big.Int).Add(x.num, y.num), x.den}
	}
	common := new(big.Int).GCD(nil, nil, x.den, y.den)
	forX, forY := new(big.Int).Quo(y.den, common), new(big.Int).Quo(x.den, common)
	num := new(big.Int).Mul(x.num, forX)
	return Fraction{num.Add(num, forY.Mul(forY, y.num)), forX.Mul(forX, x.den)}
}

func (x Fraction) minus(y Fraction) Fraction {
	if y.sign() == 0 {
		return x
	}
	return x.plus(Fraction{new(big.Int).Neg(y.num), y.den})
}

func (x Fraction) times(y Fraction) Fraction {
	if x.sign() == 0 || y.sign() == 0 {
		return zero
	}
	return Fraction{new(big.Int).Mul(x.num, y.num), new(big.Int).Mul(x.den, y.den)}
}

func (x Fraction) cmp(y Fraction) int { return x.minus(y).sign() }
