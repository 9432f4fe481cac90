package expr

import (
	"math/big"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

const (
	boundBits     = 128  // irrational values are enclosed to about this many bits
	maxRootDegree = 1000 // the denominator of an exponent
)

// power returns x^y as a point if it is rational, and otherwise encloses it.
func power(at Position, x, y rational.Number) interval {
	switch {
	case y.IsZero() || x.IsOne():
		return point(rational.One())
	case x.IsZero() && y.Sign() < 0:
		Fail(at, "division by zero: pow(0, %s)", y.Short())
	case x.IsZero():
		return point(x)
	case x.Sign() < 0 && !y.IsInt():
		Fail(at, "pow(%s, %s) is not a real number", x.Short(), y.Short())
	case y.Sign() < 0:
		x, y = x.Inv(), y.Neg()
	}
	if x.Neg().IsOne() {
		return point(rational.Int(1 - 2*int64(y.Rat().Num().Bit(0))))
	}
	exponent, degree, small := y.Small()
	if !y.IsInt() && (!small || degree > maxRootDegree) {
		Fail(at, "pow(%s, %s) needs a root of a degree above %d, so it is taken to be not a rational number",
			x.Short(), y.Short(), maxRootDegree)
	}
	if !small {
		exponent = maxValueBits + 1
	}
	CheckSize(at, int(min(exponent, maxValueBits+1))*(x.BitLen()-1))
	base := x.Rat()
	num, den := intPower(base.Num(), exponent), intPower(base.Denom(), exponent)
	if degree == 1 {
		return point(rational.FromBig(num, den))
	}
	return root(num, den, degree)
}

func intPower(base *big.Int, exponent int64) *big.Int {
	return new(big.Int).Exp(base, big.NewInt(exponent), nil)
}

// root encloses the root of a positive fraction in lowest terms, which is rational only if the
// roots of both its parts are whole.
func root(num, den *big.Int, degree int64) interval {
	enclose := func(n *big.Int) interval {
		if whole := floorRoot(n, degree); intPower(whole, degree).Cmp(n) == 0 {
			return point(rational.FromBig(whole, big.NewInt(1)))
		}
		unit := rational.PowerOfTwo(-boundBits)
		scaled := floorRoot(new(big.Int).Lsh(n, uint(boundBits*degree)), degree)
		low := rational.FromBig(scaled, big.NewInt(1)).Mul(unit)
		return interval{low, low.Add(unit)}
	}
	above, below := enclose(num), enclose(den)
	return interval{above.low.Div(below.high), above.high.Div(below.low)}
}

// floorRoot returns the whole part of a root of n ≥ 1, by Newton's method. The iterates fall until
// they reach it, and start from the root of the leading bits so that they are few.
func floorRoot(n *big.Int, degree int64) *big.Int {
	half := uint(int64(n.BitLen()) / degree / 2)
	x := big.NewInt(4)
	if half > 0 {
		x = floorRoot(new(big.Int).Rsh(n, half*uint(degree)), degree)
		x.Lsh(x.Add(x, big.NewInt(1)), half)
	}
	for {
		next := new(big.Int).Quo(n, intPower(x, degree-1))
		next.Add(next, new(big.Int).Mul(x, big.NewInt(degree-1))).Quo(next, big.NewInt(degree))
		if next.Cmp(x) >= 0 {
			return x
		}
		x = next
	}
}

// logarithm returns the logarithm of x to a base as a point if it is rational, and otherwise encloses it.
func logarithm(at Position, x, base rational.Number) interval {
	if x.Sign() <= 0 || base.Sign() <= 0 || base.IsOne() {
		Fail(at, "log(%s, %s) is undefined", x.Short(), base.Short())
	}
	bounds, ok := binaryLog(x).divide(binaryLog(base))
	if !ok {
		FailLimit(at, "the base of log(%s, %s) is too close to 1", x.Short(), base.Short())
	}
	// If the logarithm is p/q, then the base is a q-th power and x a p-th, so p/q is simple.
	guess := rational.Simplest(bounds.low, bounds.high)
	p, q, small := guess.Small()
	if small && q <= int64(base.BitLen()) && max(p, -p) <= int64(x.BitLen()) {
		var value interval
		if source.Catch(func() { value = power(at, base, guess) }) == nil && value.isPoint() && value.low.Equal(x) {
			return point(guess)
		}
	}
	return bounds
}

// binaryLog encloses log₂ x, for x > 0.
func binaryLog(x rational.Number) interval {
	return interval{binaryLogBelow(x), binaryLogBelow(x.Inv()).Neg()}
}

// binaryLogBelow returns a lower bound on log₂ x. Each squaring of the mantissa yields one more bit,
// and every rounding is downwards.
func binaryLogBelow(x rational.Number) rational.Number {
	const fraction = boundBits + 8
	parts := x.Rat()
	exponent := parts.Num().BitLen() - parts.Denom().BitLen()
	if x.Cmp(rational.PowerOfTwo(exponent)) < 0 {
		exponent--
	}
	mantissa := x.Mul(rational.PowerOfTwo(fraction - exponent)).Floor().Rat().Num() // in [1, 2), in fixed point
	digits := new(big.Int)
	for place := boundBits - 1; place >= 0; place-- {
		mantissa.Rsh(mantissa.Mul(mantissa, mantissa), fraction)
		carry := mantissa.Bit(fraction + 1)
		digits.SetBit(digits, place, carry)
		mantissa.Rsh(mantissa, carry)
	}
	return rational.FromBig(digits, big.NewInt(1)).Mul(rational.PowerOfTwo(-boundBits)).Add(rational.Int(int64(exponent)))
}
