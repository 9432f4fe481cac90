package proofs

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/brink/brink/rational"
)

// Every inequality of a node is the sign of one sum. Floating point settles it if the sum is further
// from 0 than rounding can explain, and integers do otherwise. docs/certificates.md derives the bound.

// scalar is a fraction with the nearest double. That is NaN, which settles nothing, unless it is 0
// or so far from the ends of the range that a product of two keeps its relative error.
type scalar struct {
	Fraction
	near float64
}

const widestExponent = 500

func newScalar(x Fraction) scalar {
	if x.sign() == 0 {
		return scalar{}
	}
	return scalarFrom(x.number())
}

func scalarFrom(x rational.Number) scalar {
	near := x.Float64()
	if _, exponent := math.Frexp(near); !x.IsZero() && (near == 0 || math.IsInf(near, 0) || max(exponent, -exponent) > widestExponent) {
		near = math.NaN()
	}
	return scalar{fromModel(x), near}
}

// estimate returns x with a relative error below 2^-49, or NaN. It reads only the leading words.
func (x Fraction) estimate() float64 {
	if x.sign() == 0 {
		return 0
	}
	if exponent := x.num.BitLen() - x.den.BitLen(); max(exponent, -exponent) > widestExponent {
		return math.NaN()
	}
	num, up := leading(x.num)
	den, down := leading(x.den)
	return math.Ldexp(float64(x.sign())*num/den, up-down)
}

// leading returns |z| as a double times a power of two. It rounds at most three times.
func leading(z *big.Int) (head float64, exponent int) {
	words := z.Bits()
	i := len(words)
	for ; i > 0 && head < 0x1p64; i-- {
		head = head*(1<<bits.UintSize) + float64(words[i-1])
	}
	return head, i * bits.UintSize
}

// sum stands for gain·earning + cost + shift + plus(at) + Σ probability·(next(to) − own(at)) over the
// branches, in raw entries. The offsets cancel, or are in the shift.
type sum struct {
	at                   int32
	branches             []branch
	own, next            *numbers // nil without branches
	plus                 *numbers // may be nil
	gain, earning, shift *scalar
	cost                 int64
}

var nought = &scalar{}

// calculator finds the signs of sums. It keeps its integers, so as not to allocate.
type calculator struct {
	probabilities []scalar

	num, den                        big.Int  // the sum so far, times the unit
	unit                            *big.Int // a denominator that the entries are likely to share
	power                           big.Int  // the unit, if all entries are doubles
	scaled, top, bottom, quo, spare big.Int
}

func (c *calculator) sign(s *sum) int {
	earned := s.gain.near * s.earning.near
	total := earned + float64(s.cost) + s.shift.near
	size := math.Abs(earned) + math.Abs(float64(s.cost)) + math.Abs(s.shift.near)
	doubles, own := true, 0.0
	if s.plus != nil {
		x := s.plus.near[s.at]
		total, size, doubles = total+x, size+math.Abs(x), s.plus.exact == nil
	}
	level := size == 0
	if s.own != nil {
		own, doubles = s.own.near[s.at], doubles && s.own.exact == nil && s.next.exact == nil
		for _, b := range s.branches {
			difference := s.next.near[b.to] - own
			term := c.probabilities[b.probability].near * difference
			total, size, level = total+term, size+math.Abs(term), level && difference == 0
		}
	}
	if !doubles {
		size = 2 * (size + math.Abs(own))
	}
	// After an overflow, or with a NaN, both comparisons are false.
	switch doubt := float64(len(s.branches)+16)*0x1p-52*size + 0x1p-1000; {
	case total > doubt:
		return 1
	case total < -doubt:
		return -1
	case level && (doubles || own == 0):
		return 0
	}
	return c.exactSign(s, doubles)
}

func (c *calculator) exactSign(s *sum, doubles bool) int {
	c.num.SetInt64(0)
	c.den.SetInt64(1)
	c.unit = one.den
	if doubles {
		least := 0
		s.entries(c.probabilities, func(_ Fraction, v *numbers, at int32) {
			_, exponent := split(v.near[at])
			least = min(least, exponent)
		})
		c.unit = c.power.Lsh(one.den, uint(-least))
		s.entries(c.probabilities, func(weight Fraction, v *numbers, at int32) {
			mantissa, exponent := split(v.near[at])
			c.add(weight, c.scaled.Lsh(c.scaled.SetInt64(mantissa), uint(exponent-least)), one.den)
		})
	} else {
		s.entries(c.probabilities, func(_ Fraction, v *numbers, at int32) {
			if x := v.raw(at); x.sign() != 0 && x.den.BitLen() > c.unit.BitLen() {
				c.unit = x.den
			}
		})
		s.entries(c.probabilities, func(weight Fraction, v *numbers, at int32) {
			if x := v.raw(at); x.sign() != 0 && (x.den == c.unit || x.den.Cmp(c.unit) == 0) {
				c.add(weight, x.num, one.den)
			} else {
				c.addUnits(weight, x)
			}
		})
	}
	c.addUnits(s.gain.Fraction, s.earning.Fraction)
	c.addUnits(one, s.shift.Fraction)
	if s.cost != 0 {
		c.add(one, c.scaled.Mul(c.unit, c.spare.SetInt64(s.cost)), one.den)
	}
	return c.num.Sign()
}

// entries visits the entries in a sum with their weights. The probabilities of a move sum to 1.
func (s *sum) entries(probabilities []scalar, visit func(weight Fraction, v *numbers, at int32)) {
	for _, b := range s.branches {
		visit(probabilities[b.probability].Fraction, s.next, b.to)
	}
	if s.own != nil {
		visit(minusOne, s.own, s.at)
	}
	if s.plus != nil {
		visit(one, s.plus, s.at)
	}
}

// split returns integers with x = mantissa·2^exponent.
func split(x float64) (mantissa int64, exponent int) {
	fraction, exponent := math.Frexp(x)
	return int64(fraction * 0x1p53), exponent - 53
}

// addUnits adds x·y·unit.
func (c *calculator) addUnits(x, y Fraction) {
	if y.sign() != 0 {
		c.add(x, c.scaled.Mul(y.num, c.unit), y.den)
	}
}

// add adds x·num/den. The denominator of the sum grows to the least common multiple.
func (c *calculator) add(x Fraction, num, den *big.Int) {
	if x.sign() == 0 || num.Sign() == 0 {
		return
	}
	c.top.Mul(x.num, num)
	if c.bottom.Mul(x.den, den); c.num.Sign() == 0 {
		c.den.Set(&c.bottom)
	}
	if c.bottom.Cmp(&c.den) == 0 {
		c.num.Add(&c.num, &c.top)
		return
	}
	if c.quo.QuoRem(&c.den, &c.bottom, &c.spare); c.spare.Sign() != 0 {
		common := c.spare.GCD(nil, nil, &c.bottom, &c.spare)
		c.quo.Quo(&c.den, common)
		c.bottom.Quo(&c.bottom, common)
		c.num.Mul(&c.num, &c.bottom)
		c.den.Mul(&c.den, &c.bottom)
	}
	c.num.Add(&c.num, c.spare.Mul(&c.top, &c.quo))
}
