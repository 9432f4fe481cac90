package proofs

import (
	"math/big"

	"github.com/brink/brink/proofs/internal/arith"
)

// Fraction is an immutable quotient of integers that need not be in lowest terms. The entries of a
// long vector share a denominator, and cancelling each sum, as big.Rat does, would take quadratic
// time. The zero value is 0.
type Fraction struct{ q arith.Quotient }

// NewFraction returns num/den, and retains both. It panics unless den is positive.
func NewFraction(num, den *big.Int) Fraction {
	if den.Sign() <= 0 {
		panic("proofs: a denominator is not positive")
	}
	return Fraction{arith.NewQuotient(num, den)}
}

// Rat returns x as a new big.Rat.
func (x Fraction) Rat() *big.Rat { return x.q.Rat() }

// String returns x for people: in lowest terms, and without its middle if it is long.
func (x Fraction) String() string { return x.q.String() }

// MarshalText writes x as "3" or "-2/6".
func (x Fraction) MarshalText() ([]byte, error) { return x.q.Text(), nil }

// UnmarshalText reads a decimal integer, or one over a positive one.
func (x *Fraction) UnmarshalText(text []byte) error { return x.q.SetText(text) }
