package certify

import (
	"cmp"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// bound is a vector that bounds the adversary's payoff once one side follows a policy.
type bound struct {
	*solve.Bound
	arena  *arena.Arena
	policy []arena.Move    // its moves, without those that are not for its side to pick
	exact  []linear.Value  // its exact payoffs, with the base added
	rebate rational.Number // what a unit of reward takes off the cost in a rate
}

func boundOn(a *arena.Arena, given *solve.Bound) bound {
	v := bound{Bound: given, arena: a, policy: arena.Filled(a.NumStates(), arena.NoMove)}
	for s, m := range given.Moves {
		if m >= 0 && a.Outcome[s] == arena.Open && (a.Controlled[s] && a.Free(m)) == (v.Direction == solve.Above) {
			v.policy[s] = m
		}
	}
	for s := range given.Exact {
		v.exact = append(v.exact, v.payoff(arena.State(s)))
	}
	return v
}

// payoff returns the bound in s, or 0 if that is infinite.
func (v bound) payoff(s arena.State) linear.Value {
	if v.IsInfinite(s) {
		return linear.Value{}
	}
	var sum linear.Sum
	if sum.Add(v.Price, linear.Int(v.Base)); v.Exact != nil {
		sum.Add(rational.One(), v.Exact[s])
	} else {
		sum.Add(rational.One(), linear.Of(rational.FromFloat(v.Floats[s])))
	}
	return sum.Value()
}

// idleWhereHopeless stops an attack where it has nothing to gain, and could only break its cap.
func (v bound) idleWhereHopeless() {
	for s := range arena.State(len(v.policy)) {
		if v.Nothing(s) {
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
				played[m] = disturbances && (m == picked || v.Direction == solve.Above)
			}
		}
	}
	return played
}

// bold reports whether the bound is on a reward, and from the side that wants it infinite.
func (v bound) bold() bool { return v.Infinity == -int(v.Direction) }

// exposed returns a test for the states whose value does not allow for a run that is never decided.
func (v bound) exposed() func(arena.State) bool {
	if v.arena.Reward != nil {
		return func(s arena.State) bool { return !v.bold() && !v.IsInfinite(s) }
	}
	endless := v.Price.Mul(rational.Int(1 - v.Base))
	if v.arena.EndlessWins {
		endless = endless.Sub(v.Price)
	}
	exact, float := linear.Of(endless), endless.Float64()
	return func(s arena.State) bool {
		if v.Exact != nil {
			return v.Exact[s].Cmp(exact) == -int(v.Direction)
		}
		return cmp.Compare(v.Floats[s], float) == -int(v.Direction)
	}
}
