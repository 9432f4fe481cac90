package evaluation

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/rational"
)

// attempts is an arena of two states in which each disturbance loses the run with probability p.
// So C = 1, and j disturbances fall short of it by (1−p)ʲ.
func attempts(p rational.Number, cost int32) *arena.Arena {
	return &arena.Arena{
		FirstMove: []arena.Move{0, 2, 2}, FirstBranch: []int32{0, 1, 3}, Cost: []int32{0, cost},
		Target: []arena.State{0, 0, 1}, Weight: []int32{0, 1, 2}, Probabilities: []rational.Number{one, one.Sub(p), p},
		Outcome: []arena.Outcome{arena.Open, arena.Lost}, EndlessWins: true,
	}
}

func TestTheBoundOnTheBudgetSuffices(t *testing.T) {
	const cost = 7
	for _, p := range []rational.Number{rational.New(1, 2), rational.New(9, 10), rational.New(1, 20)} {
		for _, gap := range []rational.Number{one, rational.New(1, 2), rational.New(1, 1000), rational.PowerOfTwo(-60)} {
			needed := int64(0)
			for short := one; short.Cmp(gap) >= 0; short = short.Mul(one.Sub(p)) {
				needed += cost
			}
			bound := upperBoundTransient(attempts(p, cost), gap)
			require.GreaterOrEqual(t, bound, needed, "p %v, gap %v", p, gap)
			require.Less(t, bound, int64(maxBudget))
		}
	}
}

func TestTheBoundOnTheBudgetHasItsFormula(t *testing.T) {
	// n = 2 and p = 1/2, so m = ⌊4·ln 2¹⁰⁰⁰⁰ + 2⌋ = 27727. The gap is below the range of float64.
	require.EqualValues(t, 27727*2*3, upperBoundTransient(attempts(rational.New(1, 2), 3), rational.PowerOfTwo(-10000)))
	require.EqualValues(t, maxBudget, upperBoundTransient(attempts(rational.New(1, 2), 1), zero))
	require.EqualValues(t, maxBudget, upperBoundTransient(attempts(rational.PowerOfTwo(-31), 9), rational.New(1, 2)))
	require.EqualValues(t, maxBudget, upperBoundTransient(attempts(rational.PowerOfTwo(-500), 1), rational.New(1, 2)))
}
