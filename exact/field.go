package exact

import (
	"math"
	"math/big"

	"github.com/brink/brink/rational"
)

// field is an arithmetic in which the simplex method runs. The zero value of T is 0.
type field[T any] interface {
	From(rational.Number) T
	Add(a, b T) T
	Sub(a, b T) T
	Mul(a, b T) T
	Div(a, b T) T
	Neg(a T) T
	IsZero(a T) bool
	// Sign is 0 also for what may be rounding noise.
	Sign(a T) int
	// Compare is the sign of a − b.
	Compare(a, b T) int
	// Size is roughly |a|. It guides choices that are all correct.
	Size(a T) float64
	// Rounds reports whether small pivots must be avoided.
	Rounds() bool
	// Subtract takes factor times a sparse vector from a dense one.
	Subtract(dense []T, factor T, sparse []entry[T])
	// LessProduct returns start minus the inner product of a sparse vector and a dense one.
	LessProduct(start T, sparse []entry[T], dense []T) T
}

// subtractIn and lessProductIn serve the fields in which a call costs less than an operation.
func subtractIn[T any](f field[T], dense []T, factor T, sparse []entry[T]) {
	if f.IsZero(factor) {
		return
	}
	for _, e := range sparse {
		dense[e.at] = f.Sub(dense[e.at], f.Mul(factor, e.value))
	}
}

func lessProductIn[T any](f field[T], start T, sparse []entry[T], dense []T) T {
	for _, e := range sparse {
		if !f.IsZero(dense[e.at]) {
			start = f.Sub(start, f.Mul(e.value, dense[e.at]))
		}
	}
	return start
}

// rationals is the arithmetic that decides.
type rationals struct{}

func (rationals) From(a rational.Number) rational.Number   { return a }
func (rationals) Add(a, b rational.Number) rational.Number { return a.Add(b) }
func (rationals) Sub(a, b rational.Number) rational.Number { return a.Sub(b) }
func (rationals) Mul(a, b rational.Number) rational.Number { return a.Mul(b) }
func (rationals) Div(a, b rational.Number) rational.Number { return a.Div(b) }
func (rationals) Neg(a rational.Number) rational.Number    { return a.Neg() }
func (rationals) IsZero(a rational.Number) bool            { return a.IsZero() }
func (rationals) Sign(a rational.Number) int               { return a.Sign() }
func (rationals) Compare(a, b rational.Number) int         { return a.Cmp(b) }
func (rationals) Size(a rational.Number) float64           { return math.Abs(a.Float64()) }
func (rationals) Rounds() bool                             { return false }

func (f rationals) Subtract(dense []rational.Number, factor rational.Number, sparse []entry[rational.Number]) {
	subtractIn(f, dense, factor, sparse)
}

func (f rationals) LessProduct(start rational.Number, sparse []entry[rational.Number], dense []rational.Number) rational.Number {
	return lessProductIn(f, start, sparse, dense)
}

// doubles is float64. An overflow spoils only the proposed basis.
type doubles struct{}

const doubleNoise = 1e-11

func (doubles) From(a rational.Number) float64 { return a.Float64() }
func (doubles) Add(a, b float64) float64       { return a + b }
func (doubles) Sub(a, b float64) float64       { return a - b }
func (doubles) Mul(a, b float64) float64       { return a * b }
func (doubles) Div(a, b float64) float64       { return a / b }
func (doubles) Neg(a float64) float64          { return -a }
func (doubles) IsZero(a float64) bool          { return a == 0 }
func (f doubles) Compare(a, b float64) int     { return f.Sign(a - b) }
func (doubles) Size(a float64) float64         { return math.Abs(a) }
func (doubles) Rounds() bool                   { return true }

func (doubles) Sign(a float64) int {
	switch {
	case a > doubleNoise:
		return 1
	case a < -doubleNoise:
		return -1
	}
	return 0
}

func (doubles) Subtract(dense []float64, factor float64, sparse []entry[float64]) {
	if factor == 0 {
		return
	}
	for _, e := range sparse {
		dense[e.at] -= factor * e.value
	}
}

func (doubles) LessProduct(start float64, sparse []entry[float64], dense []float64) float64 {
	for _, e := range sparse {
		start -= e.value * dense[e.at]
	}
	return start
}

// longFloats tells apart what float64 cannot, at far less than the price of fractions.
// Its numbers never change, and nil is 0.
type longFloats struct{}

const (
	longPrecision = 320
	longNoise     = -240 // as an exponent of two
)

func newLong() *big.Float { return new(big.Float).SetPrec(longPrecision) }

func orZero(a *big.Float) *big.Float {
	if a == nil {
		return new(big.Float)
	}
	return a
}

func (longFloats) From(a rational.Number) *big.Float { return newLong().SetRat(a.Rat()) }
func (longFloats) Add(a, b *big.Float) *big.Float    { return newLong().Add(orZero(a), orZero(b)) }
func (longFloats) Sub(a, b *big.Float) *big.Float    { return newLong().Sub(orZero(a), orZero(b)) }
func (longFloats) Mul(a, b *big.Float) *big.Float    { return newLong().Mul(orZero(a), orZero(b)) }
func (longFloats) Div(a, b *big.Float) *big.Float    { return newLong().Quo(orZero(a), b) }
func (longFloats) Neg(a *big.Float) *big.Float       { return newLong().Neg(orZero(a)) }
func (longFloats) IsZero(a *big.Float) bool          { return a == nil || a.Sign() == 0 }
func (f longFloats) Compare(a, b *big.Float) int     { return f.Sign(f.Sub(a, b)) }
func (longFloats) Rounds() bool                      { return true }

func (longFloats) Sign(a *big.Float) int {
	if a == nil || a.MantExp(nil) < longNoise {
		return 0
	}
	return a.Sign()
}

func (longFloats) Size(a *big.Float) float64 {
	size, _ := orZero(a).Float64()
	return math.Abs(size)
}

func (f longFloats) Subtract(dense []*big.Float, factor *big.Float, sparse []entry[*big.Float]) {
	subtractIn(f, dense, factor, sparse)
}

func (f longFloats) LessProduct(start *big.Float, sparse []entry[*big.Float], dense []*big.Float) *big.Float {
	return lessProductIn(f, start, sparse, dense)
}
