package rational

import (
	"math"
	"math/big"
	"math/bits"
)

// Neg returns -x.
func (x Number) Neg() Number {
	if x.large != nil {
		return Number{large: new(big.Rat).Neg(x.large)}
	}
	return Number{num: -x.num, denLess: x.denLess}
}

// Abs returns |x|.
func (x Number) Abs() Number {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Add returns x+y.
func (x Number) Add(y Number) Number {
	switch {
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	case x.large == nil && y.large == nil:
		if sum, ok := addSmall(x, y); ok {
			return sum
		}
	}
	return addLarge(x.view(), y.view())
}

// addSmall cancels only what can cancel (Knuth, TAOCP 4.5.1), so its words seldom overflow.
func addSmall(x, y Number) (Number, bool) {
	xDen, yDen := x.denLess+1, y.denLess+1
	common := gcd(xDen, yDen)
	left, okLeft := product(x.num, yDen/common)
	right, okRight := product(y.num, xDen/common)
	sum := left + right
	if !okLeft || !okRight || (left^sum)&(right^sum) < 0 || sum == math.MinInt64 {
		return Number{}, false
	}
	if sum == 0 {
		return Number{}, true
	}
	cancel := gcd(abs(sum), common)
	den, ok := product(xDen/common, yDen/cancel)
	return Number{num: sum / cancel, denLess: den - 1}, ok
}

// Sub returns x-y.
func (x Number) Sub(y Number) Number { return x.Add(y.Neg()) }

// Mul returns x·y.
func (x Number) Mul(y Number) Number {
	switch {
	case x.IsZero() || y.IsOne():
		return x
	case y.IsZero() || x.IsOne():
		return y
	case x.large == nil && y.large == nil:
		g, h := gcd(abs(x.num), y.denLess+1), gcd(abs(y.num), x.denLess+1)
		num, okNum := product(x.num/g, y.num/h)
		den, okDen := product((x.denLess+1)/h, (y.denLess+1)/g)
		if okNum && okDen {
			return Number{num: num, denLess: den - 1}
		}
	}
	return mulLarge(x.view(), y.view())
}

// Inv returns 1/x. It panics if x is zero.
func (x Number) Inv() Number {
	if x.large != nil || x.num == 0 {
		return Number{large: new(big.Rat).Inv(x.view())}
	}
	return Number{num: int64(x.Sign()) * (x.denLess + 1), denLess: abs(x.num) - 1}
}

// Div returns x/y. It panics if y is zero.
func (x Number) Div(y Number) Number { return x.Mul(y.Inv()) }

// Floor returns the greatest integer that is at most x.
func (x Number) Floor() Number {
	if x.large != nil {
		return adopt(new(big.Rat).SetInt(new(big.Int).Div(x.large.Num(), x.large.Denom())))
	}
	quotient := x.num / (x.denLess + 1)
	if x.num%(x.denLess+1) < 0 {
		quotient--
	}
	return Int(quotient)
}

// Ceil returns the least integer that is at least x.
func (x Number) Ceil() Number { return x.Neg().Floor().Neg() }

// PowerOfTwo returns 2 to the given power, which may be negative.
func PowerOfTwo(exponent int) Number {
	if exponent < 0 {
		return PowerOfTwo(-exponent).Inv()
	}
	return adopt(new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(exponent))))
}

func product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(uint64(abs(a)), uint64(abs(b)))
	return a * b, high == 0 && low <= math.MaxInt64
}

func abs(a int64) int64 { return max(a, -a) }

// gcd is Stein's algorithm, for arguments that are not negative.
func gcd(a, b int64) int64 {
	if a == 0 || b == 0 {
		return a | b
	}
	if a == 1 || b == 1 {
		return 1
	}
	twos := bits.TrailingZeros64(uint64(a | b))
	a >>= bits.TrailingZeros64(uint64(a))
	for b != 0 && a != 1 {
		b >>= bits.TrailingZeros64(uint64(b))
		a, b = min(a, b), abs(a-b)
	}
	return a << twos
}
