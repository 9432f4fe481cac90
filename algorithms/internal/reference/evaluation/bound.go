package evaluation

import (
	"math"
	"math/big"

	"github.com/ALTree/bigfloat"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/rational"
)

// maxBudget leaves room to add a cost.
const maxBudget = math.MaxInt64 / 2

// upperBoundTransient is the paper's ComputeUpperBoundTransient: a budget k with V_k > θ, given the
// gap C − θ. It is at most maxBudget, which is also the answer for a tie, where the gap is 0.
//
// The adversary has a memoryless strategy for C that disturbs finitely often. With n states and no
// probability below p, it has made its last disturbance within the next n with probability q ≥ pⁿ.
// Cutting it off after m·n disturbances so loses at most (1−q)ᵐ ≤ exp(−mq), which is less than the
// gap once m > ln(1/gap)/q.
func upperBoundTransient(a *arena.Arena, gap rational.Number) int64 {
	const precision = 256
	n, least := int64(a.NumStates()), one
	for b := range a.Target {
		if p := a.Probability(int32(b)); p.Cmp(least) < 0 {
			least = p
		}
	}
	// The second test keeps the power in range: it implies 1/pⁿ > 2⁶³.
	if gap.Sign() <= 0 || int64(least.Inv().Floor().BitLen()-1)*n > 63 {
		return maxBudget
	}
	above := func(x rational.Number) *big.Float {
		return new(big.Float).SetPrec(precision).SetMode(big.ToPositiveInf).SetRat(x.Rat())
	}
	// bigfloat rounds to nearest. One more round outweighs that, and another the cut to an integer.
	rounds := above(one).Mul(bigfloat.Log(above(gap.Inv())), bigfloat.Pow(above(least.Inv()), above(rational.Int(n))))
	whole, _ := rounds.Add(rounds, big.NewFloat(2)).Int(nil)
	k := whole.Mul(whole, big.NewInt(n*GreatestCost(a)))
	if !k.IsInt64() {
		return maxBudget
	}
	return min(k.Int64(), maxBudget)
}

// GreatestCost returns the cost of the dearest disturbance.
func GreatestCost(a *arena.Arena) (greatest int64) {
	for _, cost := range a.Cost {
		greatest = max(greatest, int64(cost))
	}
	return greatest
}
