package horizon

import (
	"math"
	"math/big"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/rational"
)

// floats computes in float64. All terms are non-negative, and to pick the least or the greatest
// rounds nothing, so the relative errors of the steps only add up.
type floats struct {
	weights []float64
	// tolerance is what a strategy may give up in a step, and drift the relative error after all steps.
	tolerance, drift float64
	multipliers      [2]float64
	peak             float64 // the greatest |multiplier|·value + cost of any option in the first lane
	flushed          bool    // some value has become 0
}

// Values below tiny become 0, and no weight is below leastWeight, so that no product underflows.
// In all steps together that loses less than lost.
const tiny, leastWeight, lost = 0x1p-700, 0x1p-300, 0x1p-670

// newFloats requires multipliers that are floats.
func newFloats(g *Game, multipliers [2]rational.Number, recording bool) (*floats, error) {
	f, longest := &floats{}, int32(0)
	if recording {
		f.tolerance = 0x1p-44 // or rounding would make the strategy flicker between equal actions
	}
	for lane, multiplier := range multipliers {
		x := multiplier.Float64()
		if f.multipliers[lane] = x; math.Abs(x) > 0x1p600 || !rational.FromFloat(x).Equal(multiplier) {
			return nil, ladder.ErrImprecise
		}
	}
	for _, weight := range g.weights {
		x := weight.Float64()
		if f.weights = append(f.weights, x); x < leastWeight && !weight.IsZero() || x > 1/leastWeight {
			return nil, ladder.ErrImprecise
		}
	}
	for _, m := range g.moves {
		longest = max(longest, m.end-m.first)
	}
	// A term is rounded as a weight, as a product, and in each later sum. (1+δ)^±k is within 2kδ of 1 while kδ ≤ 1/4.
	if f.drift = 2 * float64(g.steps+1) * (float64(longest+5)*0x1p-52 + f.tolerance); f.drift > 0.25 {
		return nil, ladder.ErrImprecise
	}
	return f, nil
}

func (f *floats) Weigh(x *float64, weight int32) { *x = f.weights[weight] }

func (*floats) Advance(one, last *float64) { *one = *last }

func (f *floats) Sum(row []float64, terms []term, vector []float64) {
	for b := range row {
		total := 0.0
		for _, t := range terms {
			total += f.weights[t.weight] * vector[int(t.place)*len(row)+b]
		}
		if row[b] = total; total < tiny && total > 0 {
			row[b], f.flushed = 0, true
		}
	}
}

func (*floats) Compare(x, y *float64) int {
	if *x < *y {
		return -1
	} else if *x > *y {
		return 1
	}
	return 0
}

func (f *floats) Tied(x, y *float64) bool { return math.Abs(*x-*y) <= f.tolerance*min(*x, *y) }

func (*floats) Charge(x *float64, cost int32, _ *float64) { *x += float64(cost) }

func (f *floats) Pick(pairs []float64, among []int, lane, sign int) (best int) {
	most := math.Inf(-1)
	for _, i := range among {
		worth := f.multipliers[lane] * pairs[i]
		if size := math.Abs(worth) + pairs[i+1]; size > f.peak && lane == 0 {
			f.peak = size
		}
		if payoff := float64(sign) * (worth - pairs[i+1]); payoff > most {
			best, most = i, payoff
		}
	}
	return best
}

// slack bounds by how much the payoff of the floats can differ from the best. In a step, the best
// option's sums are off by at most δ·peak, and the two payoffs that are compared by less than that together.
func (f *floats) slack() rational.Number {
	return rational.FromFloat(2*f.drift*f.peak + (math.Abs(f.multipliers[0])+1)*lost)
}

func (*floats) Shorten(_, _ []float64) {}

func (f *floats) Enclose(x, _ *float64) interval {
	middle := rational.FromFloat(*x)
	radius := middle.Mul(rational.FromFloat(f.drift))
	if f.flushed {
		radius = radius.Add(rational.FromFloat(lost))
	}
	return interval{ladder.Max(middle.Sub(radius), rational.Number{}), middle, middle.Add(radius)}
}

// integers holds values as numerators over one denominator, which is the numerator of 1. A step
// multiplies it by the weights' common denominator, and so has to look for no common divisor.
type integers struct {
	weights                      []big.Int // times that denominator
	multipliers                  [2]*big.Rat
	product, gained, paid, worth big.Int
	short                        int // the bits of the denominator when it was last shortened
}

func newIntegers(g *Game, multipliers [2]rational.Number) *integers {
	used := make([]bool, len(g.weights))
	used[1] = true
	for _, t := range g.terms {
		used[t.weight] = true
	}
	for _, weight := range g.final {
		used[weight] = true
	}
	common := rational.One()
	for i, weight := range g.weights {
		if used[i] {
			common = common.Mul(rational.FromBig(weight.Mul(common).Rat().Denom(), big.NewInt(1)))
		}
	}
	n := &integers{weights: make([]big.Int, len(g.weights)), multipliers: [2]*big.Rat{multipliers[0].Rat(), multipliers[1].Rat()}}
	for i, weight := range g.weights {
		n.weights[i].Set(weight.Mul(common).Rat().Num())
	}
	return n
}

func (n *integers) Weigh(x *big.Int, weight int32) { x.Set(&n.weights[weight]) }

func (n *integers) Advance(one, last *big.Int) { one.Mul(last, &n.weights[1]) }

func (n *integers) Sum(row []big.Int, terms []term, vector []big.Int) {
	for b := range row {
		total := row[b].SetInt64(0)
		for _, t := range terms {
			if x := &vector[int(t.place)*len(row)+b]; total.Sign() == 0 {
				total.Mul(x, &n.weights[t.weight])
			} else if x.Sign() != 0 {
				total.Add(total, n.product.Mul(x, &n.weights[t.weight]))
			}
		}
	}
}

func (*integers) Compare(x, y *big.Int) int { return x.CmpAbs(y) }

func (*integers) Tied(x, y *big.Int) bool { return x.CmpAbs(y) == 0 }

func (n *integers) Charge(x *big.Int, cost int32, one *big.Int) {
	x.Add(x, n.product.Mul(one, n.paid.SetInt64(int64(cost))))
}

func (n *integers) Pick(pairs []big.Int, among []int, lane, sign int) int {
	best, multiplier := among[0], n.multipliers[lane]
	for _, i := range among[1:] {
		gains, pays := n.gained.Sub(&pairs[i], &pairs[best]).Sign()*multiplier.Sign(), n.paid.Sub(&pairs[i+1], &pairs[best+1]).Sign()
		if sign*gains > sign*pays || gains == pays && n.worth.Mul(&n.gained, multiplier.Num()).Cmp(n.product.Mul(&n.paid, multiplier.Denom())) == sign {
			best = i
		}
	}
	return best
}

// Shorten cancels the common divisor whenever the denominator has doubled in length. Where the values
// have stopped changing, that keeps them short.
func (n *integers) Shorten(values, ones []big.Int) {
	if ones[0].BitLen() < 2*n.short+128 {
		return
	}
	divisor := new(big.Int).Set(&ones[0])
	for i := 0; i < len(values) && divisor.BitLen() > 1; i++ {
		if n.product.Rem(&values[i], divisor).Sign() != 0 {
			divisor.GCD(nil, nil, divisor, &n.product)
		}
	}
	for _, list := range [][]big.Int{values, ones} {
		for i := 0; i < len(list) && divisor.BitLen() > 1; i++ {
			list[i].Quo(&list[i], divisor)
		}
	}
	n.short = ones[0].BitLen()
}

func (*integers) Enclose(x, one *big.Int) interval {
	value := rational.FromBig(x, one)
	return interval{value, value, value}
}

// fractions serves where moves take different times, so that the vectors of a sum have no denominator in common.
type fractions struct {
	weights     []rational.Number
	multipliers [2]rational.Number
}

func (f fractions) Weigh(x *rational.Number, weight int32) { *x = f.weights[weight] }

func (fractions) Advance(one, last *rational.Number) { *one = *last }

func (f fractions) Sum(row []rational.Number, terms []term, vector []rational.Number) {
	for b := range row {
		var total rational.Number
		for _, t := range terms {
			x := vector[int(t.place)*len(row)+b]
			if weight := f.weights[t.weight]; weight.IsOne() && len(terms) == 1 {
				total = x
			} else if !x.IsZero() {
				total = total.Add(weight.Mul(x))
			}
		}
		row[b] = total
	}
}

func (fractions) Compare(x, y *rational.Number) int { return x.Cmp(*y) }

func (fractions) Tied(x, y *rational.Number) bool { return x.Equal(*y) }

func (fractions) Charge(x *rational.Number, cost int32, _ *rational.Number) {
	*x = x.Add(rational.Int(int64(cost)))
}

func (f fractions) Pick(pairs []rational.Number, among []int, lane, sign int) int {
	best := among[0]
	for _, i := range among[1:] {
		if f.multipliers[lane].Mul(pairs[i].Sub(pairs[best])).Cmp(pairs[i+1].Sub(pairs[best+1])) == sign {
			best = i
		}
	}
	return best
}

func (fractions) Shorten(_, _ []rational.Number) {}

func (fractions) Enclose(x, _ *rational.Number) interval { return interval{*x, *x, *x} }
