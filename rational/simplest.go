package rational

import "math/big"

// Simplest returns the fraction with the least denominator in the closed interval between low and
// high, and of those the one nearest to zero.
func Simplest(low, high Number) Number {
	if low.Cmp(high) > 0 {
		low, high = high, low
	}
	if high.Sign() < 0 {
		return Simplest(high.Neg(), low.Neg()).Neg()
	}
	if low.Sign() <= 0 {
		return Number{}
	}
	// Expand a/b and c/d as continued fractions until they part; p/q is the convergent so far.
	lowRat, highRat := low.Rat(), high.Rat()
	a, b, c, d := lowRat.Num(), lowRat.Denom(), highRat.Num(), highRat.Denom()
	p, q, pBefore, qBefore := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	term, scratch := new(big.Int), new(big.Int)
	for {
		term.QuoRem(a, b, a)
		c.Sub(c, scratch.Mul(term, d))
		last := a.Sign() == 0 || c.Cmp(d) >= 0
		if last && a.Sign() != 0 {
			term.Add(term, big.NewInt(1))
		}
		p, pBefore = pBefore.Add(pBefore, scratch.Mul(term, p)), p
		q, qBefore = qBefore.Add(qBefore, scratch.Mul(term, q)), q
		if last {
			return FromBig(p, q)
		}
		a, b, c, d = d, c, b, a
	}
}
