package reference

import (
	"math/big"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

var (
	zero rational.Number
	one  = rational.One()
)

// vector has a number for each state, or for each vertex of a game.
type vector = []rational.Number

// solution is a probability of violation by state, and Player 1's moves that ensure it.
type solution struct {
	violation vector
	moves     []arena.Move
}

// after returns T·v.
func after(a *arena.Arena, m arena.Move, v vector) (sum rational.Number) {
	for b, end := a.Branches(m); b < end; b++ {
		sum = sum.Add(a.Probability(b).Mul(v[a.Target[b]]))
	}
	return sum
}

// initially returns the expectation of v under the initial distribution.
func initially(a *arena.Arena, v vector) (sum rational.Number) {
	for _, start := range a.Initial {
		sum = sum.Add(start.Probability.Mul(v[start.State]))
	}
	return sum
}

func breaks(objective model.Objective, a *arena.Arena, violation vector) bool {
	return objective.BrokenBy(initially(a, violation))
}

// complement returns 1 − v.
func complement(v vector) vector {
	result := make(vector, len(v))
	for i, x := range v {
		result[i] = one.Sub(x)
	}
	return result
}

// includeDenominator makes common a multiple of the denominator of x, the least that it can.
func includeDenominator(common *big.Int, x rational.Number) {
	denominator := x.Rat().Denom()
	common.Mul(common, denominator.Quo(denominator, new(big.Int).GCD(nil, nil, common, denominator)))
}

func hasChoice(a *arena.Arena) bool { return slices.Contains(a.Controlled, true) }

func opponentHasChoice(a *arena.Arena) bool {
	for m, s := range a.Reverse().Owner {
		if !a.Controlled[s] && a.Free(arena.Move(m)) && arena.Move(m) != a.FirstFree(s) {
			return true
		}
	}
	return false
}

func finite(price rational.Number) model.BreakingPoint {
	return model.BreakingPoint{Regime: model.Finite, Value: price}
}

func omega(frequency rational.Number) model.BreakingPoint {
	return model.BreakingPoint{Regime: model.Omega, Value: frequency}
}

var unbreakable = model.BreakingPoint{Regime: model.Unbreakable}
