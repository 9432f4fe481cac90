package arith

import (
	"math"
	"math/big"
	"math/rand"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/rational"
)

// sums draws sums that are 0, or nearly so, at any magnitude.
type sums struct {
	*rand.Rand
	exponent int
}

func (r sums) double() float64 {
	return math.Ldexp([]float64{0, 1, 1, r.Float64(), -r.Float64()}[r.Intn(5)], r.exponent-[]int{0, 0, 1, 60}[r.Intn(4)])
}

// fraction is not in lowest terms.
func (r sums) fraction() Quotient {
	x, common := rational.FromFloat(r.double()).Div(rational.Int(1+r.Int63n(7))).Rat(), big.NewInt(1+r.Int63n(2))
	common.Lsh(common, uint(r.Intn(2)*r.Intn(200)))
	return Quotient{new(big.Int).Mul(x.Num(), common), new(big.Int).Mul(x.Denom(), common)}
}

func (r sums) vector(n int) *Vector {
	v, exact := &Vector{near: make([]float64, n)}, r.Intn(3) == 0
	for i := range n {
		if v.near[i] = r.double(); exact {
			v.exact = append(v.exact, r.fraction())
			v.near[i] = v.exact[i].estimate()
		}
	}
	return v
}

func TestSignIsExact(t *testing.T) {
	seen := map[int]int{}
	var c Calculator
	r := sums{Rand: rand.New(rand.NewSource(1))}
	for round := range 20_000 {
		r.exponent = []int{0, 0, 0, -30, -499, 499, -1010, -1070, 1023}[r.Intn(9)]
		n := 1 + r.Intn(5)
		s := Sum{At: int32(n), Own: r.vector(n + 1), Gain: Nought, Earning: Nought, Shift: Nought, Cost: int64(r.Intn(5) / 4)}
		s.Next = []*Vector{s.Own, r.vector(n + 1)}[r.Intn(2)]
		if r.Intn(3) == 0 {
			s.Gain, s.Earning, s.Plus = new(NewScalar(r.fraction())), new(ScalarFrom(rational.New(r.Int63n(5), 3))), r.vector(n+1)
		}
		rest := s.Gain.Number().Mul(s.Earning.Number()).Add(rational.Int(s.Cost))
		if s.Plus != nil {
			rest = rest.Add(s.Plus.Raw(s.At).Number())
		}
		left := rational.One()
		c.Probabilities = nil
		for i := range int32(n) {
			p := left
			if int(i) < n-1 {
				p = p.Mul([]rational.Number{rational.New(1, 2), rational.New(1, 3), rational.New(7, 10), rational.FromFloat(0x1p-600)}[r.Intn(4)])
			}
			left, rest = left.Sub(p), rest.Add(p.Mul(s.Next.Raw(i).Number()))
			c.Probabilities, s.Branches = append(c.Probabilities, ScalarFrom(p)), append(s.Branches, Branch{i, i})
		}
		switch near := rest.Float64(); {
		case r.Intn(3) == 0:
			miss := rational.FromFloat(math.Ldexp(float64(r.Intn(3)-1), r.exponent-r.Intn(70)))
			s.Shift = new(ScalarFrom(s.Own.Raw(s.At).Number().Sub(rest).Add(miss)))
		case s.Own.exact == nil && math.Abs(near) < math.MaxFloat64:
			s.Own.near[n] = math.Nextafter(near, []float64{near, math.Inf(1), math.Inf(-1)}[r.Intn(3)])
		}
		want := rest.Add(s.Shift.Number()).Cmp(s.Own.Raw(s.At).Number())
		require.Equal(t, want, c.Sign(&s), "round %d", round)
		seen[want]++
	}
	require.Greater(t, min(seen[-1], seen[0], seen[1]), 2000)
}
