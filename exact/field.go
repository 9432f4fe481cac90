package exact

import (
	"math"
	"math/big"

	"github.com/brink/brink/rational"
)

// field is an arithmetic in which the simplex method runs. The zero value of T is 0.
type field[T any] interface {
	from(rational.Number) T
	add(a, b T) T
	sub(a, b T) T
	mul(a, b T) T
	div(a, b T) T
	neg(a T) T
	isZero(a T) bool
	// sign is 0 also for what may be rounding noise.
	sign(a T) int
	// compare is the sign of a − b.
	compare(a, b T) int
	// size is roughly |a|. It guides choices that are all correct.
	size(a T) float64
	// rounds reports whether small pivots must be avoided.
	rounds() bool
	// subtract takes factor times a sparse vector from a dense one.
	subtract(dense []T, factor T, sparse []entry[T])
	// lessProduct returns start minus the inner product of a sparse vector and a dense one.
	lessProduct(start T, sparse []entry[T], dense []T) T
}

// subtractIn and lessProductIn serve the fields in which a call costs less than an operation.
func subtractIn[T any](f field[T], dense []T, factor T, sparse []entry[T]) {
	if f.isZero(factor) {
		return
	}
	for _, e := range sparse {
		dense[e.at] = f.sub(dense[e.at], f.mul(factor, e.value))
	}
}

func lessProductIn[T any](f field[T], start T, sparse []entry[T], dense []T) T {
	for _, e := range sparse {
		if !f.isZero(dense[e.at]) {
			start = f.sub(start, f.mul(e.value, dense[e.at]))
		}
	}
	return start
}

// rationals is the arithmetic that decides.
type rationals struct{}

func (rationals) from(a rational.Number) rational.Number   { return a }
func (rationals) add(a, b rational.Number) rational.Number { return a.Add(b) }
func (rationals) sub(a, b rational.Number) rational.Number { return a.Sub(b) }
func (rationals) mul(a, b rational.Number) rational.Number { return a.Mul(b) }
func (rationals) div(a, b rational.Number) rational.Number { return a.Div(b) }
func (rationals) neg(a rational.Number) rational.Number    { return a.Neg() }
func (rationals) isZero(a rational.Number) bool            { return a.IsZero() }
func (rationals) sign(a rational.Number) int               { return a.Sign() }
func (rationals) compare(a, b rational.Number) int         { return a.Cmp(b) }
func (rationals) size(a rational.Number) float64           { return math.Abs(a.Float64()) }
func (rationals) rounds() bool                             { return false }

func (f rationals) subtract(dense []rational.Number, factor rational.Number, sparse []entry[rational.Number]) {
	subtractIn(f, dense, factor, sparse)
}

func (f rationals) lessProduct(start rational.Number, sparse []entry[rational.Number], dense []rational.Number) rational.Number {
	return lessProductIn(f, start, sparse, dense)
}

// doubles is float64. An overflow spoils only the proposed basis.
type doubles struct{}

const doubleNoise = 1e-11

func (doubles) from(a rational.Number) float64 { return a.Float64() }
func (doubles) add(a, b float64) float64       { return a + b }
func (doubles) sub(a, b float64) float64       { return a - b }
func (doubles) mul(a, b float64) float64       { return a * b }
func (doubles) div(a, b float64) float64       { return a / b }
func (doubles) neg(a float64) float64          { return -a }
func (doubles) isZero(a float64) bool          { return a == 0 }
func (f doubles) compare(a, b float64) int     { return f.sign(a - b) }
func (doubles) size(a float64) float64         { return math.Abs(a) }
func (doubles) rounds() bool                   { return true }

func (doubles) sign(a float64) int {
	switch {
	case a > doubleNoise:
		return 1
	case a < -doubleNoise:
		return -1
	}
	return 0
}

func (doubles) subtract(dense []float64, factor float64, sparse []entry[float64]) {
	if factor == 0 {
		return
	}
	for _, e := range sparse {
		dense[e.at] -= factor * e.value
	}
}

func (doubles) lessProduct(start float64, sparse []entry[float64], dense []float64) float64 {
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

func (longFloats) from(a rational.Number) *big.Float { return newLong().SetRat(a.Rat()) }
func (longFloats) add(a, b *big.Float) *big.Float    { return newLong().Add(orZero(a), orZero(b)) }
func (longFloats) sub(a, b *big.Float) *big.Float    { return newLong().Sub(orZero(a), orZero(b)) }
func (longFloats) mul(a, b *big.Float) *big.Float    { return newLong().Mul(orZero(a), orZero(b)) }
func (longFloats) div(a, b *big.Float) *big.Float    { return newLong().Quo(orZero(a), b) }
func (longFloats) neg(a *big.Float) *big.Float       { return newLong().Neg(orZero(a)) }
func (longFloats) isZero(a *big.Float) bool          { return a == nil || a.Sign() == 0 }
func (f longFloats) compare(a, b *big.Float) int     { return f.sign(f.sub(a, b)) }
func (longFloats) rounds() bool                      { return true }

func (longFloats) sign(a *big.Float) int {
	if a == nil || a.MantExp(nil) < longNoise {
		return 0
	}
	return a.Sign()
}

func (longFloats) size(a *big.Float) float64 {
	size, _ := orZero(a).Float64()
	return math.Abs(size)
}

func (f longFloats) subtract(dense []*big.Float, factor *big.Float, sparse []entry[*big.Float]) {
	subtractIn(f, dense, factor, sparse)
}

func (f longFloats) lessProduct(start *big.Float, sparse []entry[*big.Float], dense []*big.Float) *big.Float {
	return lessProductIn(f, start, sparse, dense)
}
