package certify

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

var errLoop = errors.New("a policy can stay for ever where its values need progress")

// side is 1 for a guard's upper vector, and -1 for an attack's lower one.
type side int

const (
	upper side = 1
	lower side = -1
)

// bound is a [Bound] at one multiplier.
type bound struct {
	side   side
	policy []arena.Move // only the moves that the side may pick
	gain   rational.Number
	// One of the two holds the payoffs.
	exact  []linear.Value
	floats []float64 // for a gain of 1, less what an endless run gains
}

func newBound(a *arena.Arena, d side, given Bound, lambda rational.Number) bound {
	v := bound{side: d, policy: ownMoves(a, d, given.Policy), gain: lambda, floats: given.Floats}
	if v.floats != nil {
		return v
	}
	endless := linear.Of(v.endless(a))
	v.exact = make([]linear.Value, len(given.Gain))
	var payoff linear.Sum
	for s, gain := range given.Gain {
		payoff.Reset()
		payoff.Add(lambda, gain)
		payoff.Add(rational.One(), endless)
		if given.Cost != nil {
			payoff.Add(rational.Int(-1), given.Cost[s])
		}
		v.exact[s] = payoff.Value()
	}
	return v
}

// violation returns the bound on the probability of violation, whatever it costs.
func violation(a *arena.Arena, d side, given Bound) bound {
	given.Cost = nil
	return newBound(a, d, given, rational.One())
}

// ownMoves returns a policy without the entries that are not for its side to pick.
func ownMoves(a *arena.Arena, d side, policy []arena.Move) []arena.Move {
	own := arena.Filled(a.NumStates(), arena.NoMove)
	for s, m := range policy {
		if a.Outcome[s] == arena.Open && (m == solve.GiveUp && d == lower || m >= 0 && (a.Controlled[s] && a.Free(m)) == (d == upper)) {
			own[s] = m
		}
	}
	return own
}

// inPlay marks the moves that can be taken from the states that matter.
func (v bound) inPlay(a *arena.Arena, matters func(arena.State) bool, disturbances bool) []bool {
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
func (v bound) endless(a *arena.Arena) rational.Number {
	if a.EndlessWins {
		return rational.Number{}
	}
	return v.gain
}

// exposed returns a test for the states whose value does not allow for an endless run.
func (v bound) exposed(a *arena.Arena) func(arena.State) bool {
	if v.floats != nil {
		return func(s arena.State) bool { return v.floats[s]*float64(v.side) < 0 }
	}
	endless := linear.Of(v.endless(a))
	return func(s arena.State) bool { return v.exact[s].Cmp(endless)*int(v.side) < 0 }
}

func (v bound) witness(a *arena.Arena, levels []int32) (proofs.Witness, error) {
	w := proofs.Witness{Levels: levels}
	if slices.Contains(levels, unranked) {
		return w, errLoop
	}
	if slices.Max(levels) == 0 {
		w.Levels = nil
	}
	if v.floats != nil {
		offset, _ := v.endless(a).Int64()
		w.Values = floatVector(v.floats, offset)
	} else {
		w.Values = exactVector(v.exact)
	}
	return w, nil
}

// progressing returns a witness that no run stays among the exposed states by free moves or,
// if they count, with the help of disturbances.
func (v bound) progressing(a *arena.Arena, disturbances bool) (proofs.Witness, error) {
	return v.witness(a, rank(a, everywhere, v.inPlay(a, v.exposed(a), disturbances), nil))
}

// rated returns a witness that staying for ever in a state has at least (upper) or at most (lower)
// the given frequency, which must be constant on end components.
func (v bound) rated(ctx context.Context, a *arena.Arena, frequency func(arena.State) linear.Value) (proofs.Witness, error) {
	matters := everywhere
	if v.side == upper {
		matters = v.exposed(a)
	}
	active := v.inPlay(a, matters, true)
	ends := endComponents(a, active)
	w, err := v.witness(a, rank(a, everywhere, active, ends))
	if err != nil {
		return w, err
	}
	sign, owner := rational.Int(int64(v.side)), a.Reverse().Owner
	bias, err := bestStop(ctx, a, ends.Inside, func(m arena.Move) linear.Value {
		var saved linear.Sum
		saved.Add(sign, frequency(owner[m]))
		saved.Add(sign, linear.Int(-int64(a.Cost[m])))
		return saved.Value()
	})
	if slices.ContainsFunc(bias, func(h linear.Value) bool { return h.Sign() != 0 }) {
		for s := range bias {
			bias[s] = bias[s].Mul(linear.Int(-int64(v.side)))
		}
		w.Bias = exactVector(bias)
	}
	return w, err
}

// capped returns a witness about the adversaries whose frequency is bounded by f.
func (v bound) capped(ctx context.Context, a *arena.Arena, f rational.Number) (proofs.Witness, error) {
	for s, value := range v.exact {
		if v.side == lower && value.Sign() <= 0 && a.Outcome[s] == arena.Open {
			v.policy[s] = solve.GiveUp // with nothing to gain, disturbing could only break the cap
		}
	}
	limit := linear.Of(f)
	return v.rated(ctx, a, func(arena.State) linear.Value { return limit })
}

// priced returns a witness for the gain less the frequency, if averaged, or else less the total cost.
func (v bound) priced(ctx context.Context, a *arena.Arena, averaged bool) (proofs.Witness, error) {
	if !averaged {
		return v.progressing(a, false)
	}
	endless := linear.Of(v.endless(a))
	return v.rated(ctx, a, func(s arena.State) linear.Value {
		var gap linear.Sum
		gap.Add(rational.One(), endless)
		gap.Add(rational.Int(-1), v.exact[s])
		return gap.Value()
	})
}

// initial returns the mean of the exact payoffs over the initial distribution.
func (v bound) initial(a *arena.Arena) rational.Number {
	var sum linear.Sum
	for _, start := range a.Initial {
		sum.Add(start.Probability, v.exact[start.State])
	}
	return sum.Value().Number()
}
