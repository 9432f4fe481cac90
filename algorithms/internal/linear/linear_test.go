package linear

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/rational"
)

// randomSystem has a cycle through all rows, and a leak in the first.
func randomSystem(random *rand.Rand, n int, spread int64) *System {
	s := NewSystem(&Table{})
	for row := range n {
		columns := []int{(row + 1) % n, random.IntN(n), random.IntN(n), row}
		slices.Sort(columns)
		columns = slices.Compact(columns)
		shares, total := make([]int64, len(columns)), int64(0)
		for i := range shares {
			shares[i] = 1 + random.Int64N(spread)
			total += shares[i]
		}
		leak := int64(0)
		if row == 0 || random.IntN(4) == 0 {
			leak = 1 + random.Int64N(spread)
		}
		for i, column := range columns {
			s.AddEntry(int32(column), int32(len(s.table.Exact)))
			s.table.Exact = append(s.table.Exact, rational.New(shares[i], total+leak))
		}
		s.EndRow(float64(leak) / float64(total+leak))
	}
	s.table = NewTable(s.table.Exact)
	return s
}

func randomValue(random *rand.Rand, long bool) Value {
	x := rational.New(random.Int64N(41)-20, 1+random.Int64N(9))
	for long && random.IntN(6) > 0 {
		x = x.Mul(rational.New(random.Int64(), 1+random.Int64N(1<<62)))
	}
	return Of(x)
}

func TestEverySolverAgreesWithSubstitution(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 2, 5, 13, 30, 450} {
		for _, spread := range []int64{1, 7, 1 << 58} {
			if n > 100 && spread > 7 {
				continue
			}
			t.Run(fmt.Sprint(n, "x", spread), func(t *testing.T) {
				s := randomSystem(random, n, spread)
				first, second := make([]Value, n), make([]Value, n)
				for row := range first {
					first[row], second[row] = randomValue(random, false), randomValue(random, row < 3)
				}
				checkSolvers(t, s, first, second)
			})
		}
	}
}

func checkSolvers(t *testing.T, s *System, sides ...[]Value) {
	n := s.size()
	b, floats := make([]Pair, n), make([]Pair, n)
	for row := range b {
		b[row] = Pair{sides[0][row].Float64(), sides[1][row].Float64()}
	}
	require.NoError(t, new(Series).Solve(t.Context(), s, b, floats))
	exact := [][]Value{slices.Clone(sides[0]), slices.Clone(sides[1]), make([]Value, n)}
	require.NoError(t, s.SolveExact(t.Context(), false, exact...))
	fine := [][]Value{slices.Clone(sides[0]), slices.Clone(sides[1])}
	require.NoError(t, s.SolveOnGrid(t.Context(), NewGrid(320), fine...))
	for which, side := range sides {
		for row, x := range exact[which] {
			want := side[row].Number().Rat()
			for k := s.first[row]; k < s.first[row+1]; k++ {
				want.Add(want, new(big.Rat).Mul(s.table.Exact[s.weight[k]].Rat(), exact[which][s.column[k]].Number().Rat()))
			}
			require.Zero(t, want.Cmp(x.Number().Rat()))
			require.InDelta(t, x.Float64(), floats[row][which], 1e-9*(1+math.Abs(x.Float64())))
			require.Negative(t, fine[which][row].Number().Sub(x.Number()).Abs().Cmp(rational.PowerOfTwo(-280)))
			require.Zero(t, exact[2][row].Sign())
		}
	}
}

func TestALongSolutionIsRefusedOnRequest(t *testing.T) {
	s := randomSystem(rand.New(rand.NewPCG(3, 4)), 200, 1000000)
	b := make([]Value, 200)
	b[0] = Int(1)
	require.ErrorIs(t, s.SolveExact(t.Context(), true, b), ErrLong)
	require.Zero(t, b[1].Sign(), "the right-hand side must be left as it was")
}

// The second side has a denominator of its own, so the first one's is only a guess for it.
func TestLongSolutionsSolveTheirSystems(t *testing.T) {
	const n = 400
	random := rand.New(rand.NewPCG(7, 8))
	s := randomSystem(random, n, 1_000_000)
	sides := [2][]Value{make([]Value, n), make([]Value, n)}
	for row := range int32(n) {
		sides[0][row], sides[1][row] = Int(1), randomValue(random, row == 0)
	}
	solved := [][]Value{slices.Clone(sides[0]), slices.Clone(sides[1])}
	require.NoError(t, s.SolveExact(t.Context(), false, solved...))
	for which, x := range solved {
		_, den := x[0].Parts()
		require.Greater(t, den.BitLen(), 100*primeBits)
		for row := range x {
			var sum Sum
			sum.Add(rational.One(), sides[which][row])
			for k := s.first[row]; k < s.first[row+1]; k++ {
				sum.Add(s.table.Exact[s.weight[k]], x[s.column[k]])
			}
			require.Zero(t, sum.Value().Cmp(x[row]))
		}
	}
}

func TestAPrimeThatDividesADenominatorIsPassedOver(t *testing.T) {
	const n = 20
	step := rational.New(1, int64(firstPrime()))
	s := NewSystem(NewTable([]rational.Number{step}))
	b := make([]Value, n)
	for row := range int32(n) {
		s.AddEntry((row+1)%n, 0)
		s.EndRow(1)
		b[row] = Of(rational.One().Sub(step))
	}
	require.NoError(t, s.SolveExact(t.Context(), false, b))
	require.True(t, b[7].Number().IsOne())
}

func TestSumsComparisonsAndRoundingMatchBigRat(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var sum Sum
	grid := NewGrid(100)
	for range 1000 {
		sum.Reset()
		want := new(big.Rat)
		for range random.IntN(6) {
			weight, v := randomValue(random, random.IntN(5) == 0).Number(), randomValue(random, true)
			sum.Add(weight, v)
			want.Add(want, new(big.Rat).Mul(weight.Rat(), v.Number().Rat()))
		}
		require.Equal(t, want.Sign(), sum.Sign())
		factor := randomValue(random, false)
		got := sum.Times(factor.Number())
		require.Zero(t, got.Number().Rat().Cmp(want.Mul(want, factor.Number().Rat())))
		require.Zero(t, got.Cmp(sum.Value().Mul(factor)))
		down, exact := grid.Round(got, false)
		up, _ := grid.Round(got, true)
		require.LessOrEqual(t, down.Cmp(got), 0)
		require.GreaterOrEqual(t, up.Cmp(got), 0)
		require.Equal(t, exact, up.Cmp(down) == 0)
	}
}
