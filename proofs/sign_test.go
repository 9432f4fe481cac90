package proofs

import (
	"fmt"
	"math"
	"math/big"
	"math/rand"
	"strconv"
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
func (r sums) fraction() Fraction {
	x, common := rational.FromFloat(r.double()).Div(rational.Int(1+r.Int63n(7))).Rat(), big.NewInt(1+r.Int63n(2))
	common.Lsh(common, uint(r.Intn(2)*r.Intn(200)))
	return Fraction{new(big.Int).Mul(x.Num(), common), new(big.Int).Mul(x.Denom(), common)}
}

func (r sums) vector(n int) *numbers {
	v, exact := &numbers{near: make([]float64, n)}, r.Intn(3) == 0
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
	var c calculator
	r := sums{Rand: rand.New(rand.NewSource(1))}
	for round := range 20_000 {
		r.exponent = []int{0, 0, 0, -30, -499, 499, -1010, -1070, 1023}[r.Intn(9)]
		n := 1 + r.Intn(5)
		s := sum{at: int32(n), own: r.vector(n + 1), gain: nought, earning: nought, shift: nought, cost: int64(r.Intn(5) / 4)}
		s.next = []*numbers{s.own, r.vector(n + 1)}[r.Intn(2)]
		if r.Intn(3) == 0 {
			s.gain, s.earning, s.plus = new(newScalar(r.fraction())), new(scalarFrom(rational.New(r.Int63n(5), 3))), r.vector(n+1)
		}
		rest := s.gain.number().Mul(s.earning.number()).Add(rational.Int(s.cost))
		if s.plus != nil {
			rest = rest.Add(s.plus.raw(s.at).number())
		}
		left := rational.One()
		c.probabilities = nil
		for i := range int32(n) {
			p := left
			if int(i) < n-1 {
				p = p.Mul([]rational.Number{rational.New(1, 2), rational.New(1, 3), rational.New(7, 10), rational.FromFloat(0x1p-600)}[r.Intn(4)])
			}
			left, rest = left.Sub(p), rest.Add(p.Mul(s.next.raw(i).number()))
			c.probabilities, s.branches = append(c.probabilities, scalarFrom(p)), append(s.branches, branch{i, i})
		}
		switch near := rest.Float64(); {
		case r.Intn(3) == 0:
			miss := rational.FromFloat(math.Ldexp(float64(r.Intn(3)-1), r.exponent-r.Intn(70)))
			s.shift = new(scalarFrom(s.own.raw(s.at).number().Sub(rest).Add(miss)))
		case s.own.exact == nil && math.Abs(near) < math.MaxFloat64:
			s.own.near[n] = math.Nextafter(near, []float64{near, math.Inf(1), math.Inf(-1)}[r.Intn(3)])
		}
		want := rest.Add(s.shift.number()).Cmp(s.own.raw(s.at).number())
		require.Equal(t, want, c.sign(&s), "round %d", round)
		seen[want]++
	}
	require.Greater(t, min(seen[-1], seen[0], seen[1]), 2000)
}

func TestAllRangesAreWorkedOnUpToTheFirstFailure(t *testing.T) {
	for _, failing := range []int{0, 700, 999, 1000} {
		done := make([]bool, 1000)
		err := inParallel(len(done), 7, func(from, to int) error {
			for i := from; i < to; i++ {
				if done[i] = true; i >= failing {
					return fmt.Errorf("%d", i)
				}
			}
			return nil
		})
		require.NotContains(t, done[:failing], false)
		if failing == len(done) {
			require.NoError(t, err)
		} else {
			require.EqualError(t, err, strconv.Itoa(failing))
		}
	}
}
