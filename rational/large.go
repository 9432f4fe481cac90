package rational

import "math/big"

// addLarge and mulLarge cancel only what can cancel (Knuth, TAOCP 4.5.1). big.Rat takes one GCD of
// the whole result, which is quadratic even where an operand is short or the denominators agree.
func addLarge(x, y *big.Rat) Number {
	common := new(big.Int).GCD(nil, nil, x.Denom(), y.Denom())
	xRest, yRest := new(big.Int).Quo(x.Denom(), common), new(big.Int).Quo(y.Denom(), common)
	sum := new(big.Int).Mul(x.Num(), yRest)
	if sum.Add(sum, yRest.Mul(y.Num(), xRest)).Sign() == 0 {
		return Number{}
	}
	sum, yDen := cancel(sum, y.Denom(), common.GCD(nil, nil, sum, common))
	return inLowestTerms(sum, xRest.Mul(xRest, yDen))
}

func mulLarge(x, y *big.Rat) Number {
	xNum, yDen := cancel(x.Num(), y.Denom(), new(big.Int).GCD(nil, nil, x.Num(), y.Denom()))
	yNum, xDen := cancel(y.Num(), x.Denom(), new(big.Int).GCD(nil, nil, y.Num(), x.Denom()))
	return inLowestTerms(new(big.Int).Mul(xNum, yNum), new(big.Int).Mul(xDen, yDen))
}

// cancel divides a and b by a positive common factor. The results may be a and b themselves.
func cancel(a, b, factor *big.Int) (*big.Int, *big.Int) {
	if factor.BitLen() == 1 {
		return a, b
	}
	return new(big.Int).Quo(a, factor), new(big.Int).Quo(b, factor)
}

// inLowestTerms requires a numerator and a positive denominator that have no common factor.
func inLowestTerms(num, den *big.Int) Number {
	r := new(big.Rat).SetInt64(1)
	r.Num().Set(num)
	r.Denom().Set(den)
	return adopt(r)
}
