package certify

import (
	"cmp"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// side is 1 for a guard's upper vector, and -1 for an attack's lower one.
type side int

const (
	upper side = 1
	lower side = -1
)

// bound is a vector that bounds the adversary's payoff once one side follows a policy.
type bound struct {
	arena  *arena.Arena
	side   side
	policy []arena.Move // Player 1's for an upper vector, the adversary's for a lower one
	gain   rational.Number
	// The payoffs are exact or, with a gain of 1, floats plus an offset.
	exact  []linear.Value
	floats []float64
	offset int64
}

// guaranteed returns a bound on the probability of violation.
func guaranteed(a *arena.Arena, d side, g auto.Guarantee) bound {
	v := bound{arena: a, side: d, policy: ownMoves(a, d, g.Moves), gain: rational.One()}
	if g.Exact == nil {
		v.floats, v.offset = g.Floats, g.Base
	} else {
		v.exact = payoffs(v.gain, g.Base, g.Exact, nil)
	}
	return v
}

// solved returns the bound on λ·violation − charge that an exact best response to a policy gives.
func solved(a *arena.Arena, d side, policy []arena.Move, response *solve.Solution, lambda rational.Number) bound {
	exact := payoffs(lambda, response.Game.Base(), response.Gain, response.Cost)
	return bound{arena: a, side: d, policy: ownMoves(a, d, policy), gain: lambda, exact: exact}
}

// payoffs returns λ·(base + gain) − cost by state. Nil costs are zero.
func payoffs(lambda rational.Number, base int64, gains, costs []linear.Value) []linear.Value {
	list := make([]linear.Value, len(gains))
	var sum linear.Sum
	for s, gain := range gains {
		sum.Reset()
		sum.Add(lambda, gain)
		sum.Add(lambda, linear.Int(base))
		if costs != nil {
			sum.Add(rational.Int(-1), costs[s])
		}
		list[s] = sum.Value()
	}
	return list
}

// ownMoves returns a policy without the entries that are not for its side to pick.
func ownMoves(a *arena.Arena, d side, policy []arena.Move) []arena.Move {
	own := arena.Filled(a.NumStates(), arena.NoMove)
	for s, m := range policy {
		if m >= 0 && a.Outcome[s] == arena.Open && (a.Controlled[s] && a.Free(m)) == (d == upper) {
			own[s] = m
		}
	}
	return own
}

// against returns a function that orders the payoff in a state against x, which is 0 or the gain.
func (v bound) against(x rational.Number) func(arena.State) int {
	if v.floats != nil {
		shifted := x.Float64() - float64(v.offset)
		return func(s arena.State) int { return cmp.Compare(v.floats[s], shifted) }
	}
	exact := linear.Of(x)
	return func(s arena.State) int { return v.exact[s].Cmp(exact) }
}

// idleWhereHopeless stops an attack where it has nothing to gain, and could only break its cap.
func (v bound) idleWhereHopeless() {
	sign := v.against(rational.Number{})
	for s := range arena.State(len(v.policy)) {
		if sign(s) == 0 {
			v.policy[s] = arena.NoMove
		}
	}
}

// inPlay marks the moves that can be taken from the states that matter.
func (v bound) inPlay(matters func(arena.State) bool, disturbances bool) []bool {
	a := v.arena
	played := make([]bool, a.NumMoves())
	for s := range arena.State(a.NumStates()) {
		if !matters(s) {
			continue
		}
		picked := v.policy[s]
		for m, end := a.Moves(s); m < end; m++ {
			if a.Free(m) {
				played[m] = m == picked || picked == arena.NoMove
			} else {
				played[m] = disturbances && (m == picked || v.side == upper)
			}
		}
	}
	return played
}

// endless returns what a run gains that is never decided.
func (v bound) endless() rational.Number {
	if v.arena.EndlessWins {
		return rational.Number{}
	}
	return v.gain
}

// exposed returns a test for the states whose value does not allow for an endless run.
func (v bound) exposed() func(arena.State) bool {
	order := v.against(v.endless())
	return func(s arena.State) bool { return order(s)*int(v.side) < 0 }
}

// initial returns the mean of the exact payoffs over the initial distribution.
func (v bound) initial() rational.Number {
	var sum linear.Sum
	for _, start := range v.arena.Initial {
		sum.Add(start.Probability, v.exact[start.State])
	}
	return sum.Value().Number()
}
