package arith

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/brink/brink/rational"
)

// Every inequality of a node is the sign of one sum. Floating point settles it if the sum is further
// from 0 than rounding can explain, and integers do otherwise. docs/certificates.md derives the bound.

// Scalar is a fraction with the nearest double. That is NaN, which settles nothing, unless it is 0
// or so far from the ends of the range that a product of two keeps its relative error.
type Scalar struct {
	Quotient
	near float64
}

const widestExponent = 500

// NewScalar returns x with its double.
func NewScalar(x Quotient) Scalar {
	if x.Sign() == 0 {
		return Scalar{}
	}
	return ScalarFrom(x.Number())
}

// ScalarFrom is [NewScalar] for a number of the model.
func ScalarFrom(x rational.Number) Scalar {
	near := x.Float64()
	if _, exponent := math.Frexp(near); !x.IsZero() && (near == 0 || math.IsInf(near, 0) || max(exponent, -exponent) > widestExponent) {
		near = math.NaN()
	}
	return Scalar{FromModel(x), near}
}

// Intern returns the place of x in a table, to which it adds x unless the index knows it.
func Intern(table *[]Scalar, index map[rational.Number]int32, x rational.Number) int32 {
	at, known := index[x]
	if !known {
		at = int32(len(*table))
		index[x], *table = at, append(*table, ScalarFrom(x))
	}
	return at
}

// estimate returns x with a relative error below 2^-49, or NaN. It reads only the leading words.
func (x Quotient) estimate() float64 {
	if x.Sign() == 0 {
		return 0
	}
	if exponent := x.num.BitLen() - x.den.BitLen(); max(exponent, -exponent) > widestExponent {
		return math.NaN()
	}
	num, up := leading(x.num)
	den, down := leading(x.den)
	return math.Ldexp(float64(x.Sign())*num/den, up-down)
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

// Branch is a transition: the place of its probability in a table, and the entry that it leads to.
type Branch struct{ Probability, To int32 }

// Sum stands for gain·earning + cost + shift + plus(at) + Σ probability·(next(to) − own(at)) over the
// branches, in raw entries. The offsets cancel, or are in the shift.
type Sum struct {
	At                   int32
	Branches             []Branch
	Own, Next            *Vector // nil without branches
	Plus                 *Vector // may be nil
	Gain, Earning, Shift *Scalar
	Cost                 int64
}

// Nought is the scalar 0.
var Nought = &Scalar{}

// Calculator finds the signs of sums. It keeps its integers, so as not to allocate.
type Calculator struct {
	Probabilities []Scalar

	num, den                        big.Int  // the sum so far, times the unit
	unit                            *big.Int // a denominator that the entries are likely to share
	power                           big.Int  // the unit, if all entries are doubles
	scaled, top, bottom, quo, spare big.Int
}

// Sign returns the exact sign of a sum.
func (c *Calculator) Sign(s *Sum) int {
	earned := s.Gain.near * s.Earning.near
	total := earned + float64(s.Cost) + s.Shift.near
	size := math.Abs(earned) + math.Abs(float64(s.Cost)) + math.Abs(s.Shift.near)
	doubles, own := true, 0.0
	if s.Plus != nil {
		x := s.Plus.near[s.At]
		total, size, doubles = total+x, size+math.Abs(x), s.Plus.exact == nil
	}
	level := size == 0
	if s.Own != nil {
		own, doubles = s.Own.near[s.At], doubles && s.Own.exact == nil && s.Next.exact == nil
		for _, b := range s.Branches {
			difference := s.Next.near[b.To] - own
			term := c.Probabilities[b.Probability].near * difference
			total, size, level = total+term, size+math.Abs(term), level && difference == 0
		}
	}
	if !doubles {
		size = 2 * (size + math.Abs(own))
	}
	// After an overflow, or with a NaN, both comparisons are false.
	switch doubt := float64(len(s.Branches)+16)*0x1p-52*size + 0x1p-1000; {
	case total > doubt:
		return 1
	case total < -doubt:
		return -1
	case level && (doubles || own == 0):
		return 0
	}
	return c.exactSign(s, doubles)
}

func (c *Calculator) exactSign(s *Sum, doubles bool) int {
	c.num.SetInt64(0)
	c.den.SetInt64(1)
	c.unit = One.den
	if doubles {
		least := 0
		s.visit(c.Probabilities, func(_ Quotient, v *Vector, at int32) {
			_, exponent := split(v.near[at])
			least = min(least, exponent)
		})
		c.unit = c.power.Lsh(One.den, uint(-least))
		s.visit(c.Probabilities, func(weight Quotient, v *Vector, at int32) {
			mantissa, exponent := split(v.near[at])
			c.add(weight, c.scaled.Lsh(c.scaled.SetInt64(mantissa), uint(exponent-least)), One.den)
		})
	} else {
		s.visit(c.Probabilities, func(_ Quotient, v *Vector, at int32) {
			if x := v.Raw(at); x.Sign() != 0 && x.den.BitLen() > c.unit.BitLen() {
				c.unit = x.den
			}
		})
		s.visit(c.Probabilities, func(weight Quotient, v *Vector, at int32) {
			if x := v.Raw(at); x.Sign() != 0 && (x.den == c.unit || x.den.Cmp(c.unit) == 0) {
				c.add(weight, x.num, One.den)
			} else {
				c.addUnits(weight, x)
			}
		})
	}
	c.addUnits(s.Gain.Quotient, s.Earning.Quotient)
	c.addUnits(One, s.Shift.Quotient)
	if s.Cost != 0 {
		c.add(One, c.scaled.Mul(c.unit, c.spare.SetInt64(s.Cost)), One.den)
	}
	return c.num.Sign()
}

// visit passes on the entries in a sum with their weights. The probabilities of a move sum to 1.
func (s *Sum) visit(probabilities []Scalar, each func(weight Quotient, v *Vector, at int32)) {
	for _, b := range s.Branches {
		each(probabilities[b.Probability].Quotient, s.Next, b.To)
	}
	if s.Own != nil {
		each(minusOne, s.Own, s.At)
	}
	if s.Plus != nil {
		each(One, s.Plus, s.At)
	}
}

// split returns integers with x = mantissa·2^exponent.
func split(x float64) (mantissa int64, exponent int) {
	fraction, exponent := math.Frexp(x)
	return int64(fraction * 0x1p53), exponent - 53
}

// addUnits adds x·y·unit.
func (c *Calculator) addUnits(x, y Quotient) {
	if y.Sign() != 0 {
		c.add(x, c.scaled.Mul(y.num, c.unit), y.den)
	}
}

// add adds x·num/den. The denominator of the sum grows to the least common multiple.
func (c *Calculator) add(x Quotient, num, den *big.Int) {
	if x.Sign() == 0 || num.Sign() == 0 {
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
