// Package arith is the arithmetic of the checker: exact quotients, and the sign of a sum of them,
// which doubles settle only within a proved bound.
package arith

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/brink/brink/rational"
)

// Quotient is an immutable fraction that need not be in lowest terms. The zero value is 0.
type Quotient struct {
	num, den *big.Int // both nil, or den > 0
}

// The constants.
var (
	Zero     = Int(0)
	One      = Int(1)
	minusOne = Int(-1)
)

// NewQuotient returns num/den, and retains both. It requires that den is positive.
func NewQuotient(num, den *big.Int) Quotient { return Quotient{num, den} }

// Int returns n.
func Int(n int64) Quotient { return Quotient{big.NewInt(n), big.NewInt(1)} }

// FromRat returns r, and retains its parts.
func FromRat(r *big.Rat) Quotient { return Quotient{r.Num(), r.Denom()} }

// FromModel returns a number of the model.
func FromModel(x rational.Number) Quotient { return FromRat(x.Rat()) }

// Rat returns x as a new big.Rat.
func (x Quotient) Rat() *big.Rat {
	if x.Sign() == 0 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(x.num, x.den)
}

// String returns x for people: in lowest terms, and without its middle if it is long.
func (x Quotient) String() string { return x.Number().Short() }

// Number returns x as a number of the model.
func (x Quotient) Number() rational.Number { return rational.FromRat(x.Rat()) }

// Sign returns −1, 0 or 1.
func (x Quotient) Sign() int {
	if x.num == nil {
		return 0
	}
	return x.num.Sign()
}

// Plus returns x + y.
func (x Quotient) Plus(y Quotient) Quotient {
	switch {
	case x.Sign() == 0:
		return y
	case y.Sign() == 0:
		return x
	case x.den.Cmp(y.den) == 0:
		return Quotient{new(big.Int).Add(x.num, y.num), x.den}
	}
	common := new(big.Int).GCD(nil, nil, x.den, y.den)
	forX, forY := new(big.Int).Quo(y.den, common), new(big.Int).Quo(x.den, common)
	num := new(big.Int).Mul(x.num, forX)
	return Quotient{num.Add(num, forY.Mul(forY, y.num)), forX.Mul(forX, x.den)}
}

// Minus returns x − y.
func (x Quotient) Minus(y Quotient) Quotient {
	if y.Sign() == 0 {
		return x
	}
	return x.Plus(Quotient{new(big.Int).Neg(y.num), y.den})
}

// Times returns x·y.
func (x Quotient) Times(y Quotient) Quotient {
	if x.Sign() == 0 || y.Sign() == 0 {
		return Zero
	}
	return Quotient{new(big.Int).Mul(x.num, y.num), new(big.Int).Mul(x.den, y.den)}
}

// Cmp returns the sign of x − y.
func (x Quotient) Cmp(y Quotient) int { return x.Minus(y).Sign() }

// Text returns x as "3" or "-2/6".
func (x Quotient) Text() []byte {
	if x.Sign() == 0 {
		return []byte("0")
	}
	if x.den.Cmp(One.den) == 0 {
		return x.num.Append(nil, 10)
	}
	return x.den.Append(append(x.num.Append(nil, 10), '/'), 10)
}

// SetText is the inverse of [Quotient.Text].
func (x *Quotient) SetText(text []byte) error {
	top, bottom, divided := strings.Cut(string(text), "/")
	if !divided {
		bottom = "1"
	}
	num, numOK := new(big.Int).SetString(top, 10)
	den, denOK := new(big.Int).SetString(bottom, 10)
	if !numOK || !denOK || den.Sign() <= 0 {
		return fmt.Errorf("%.40q is not an integer, nor one over a positive integer", text)
	}
	*x = Quotient{num, den}
	return nil
}
