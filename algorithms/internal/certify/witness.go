package certify

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

var errLoop = errors.New("a policy can stay for ever where its values need progress")

func (v bound) witness(levels []int32) (proofs.Witness, error) {
	w := proofs.Witness{Levels: levels}
	if slices.Contains(levels, unranked) {
		return w, errLoop
	}
	if slices.Max(levels) == 0 {
		w.Levels = nil
	}
	if v.Floats != nil {
		w.Values = floatVector(v.Floats, v.Base)
	} else {
		w.Values = exactVector(v.exact)
	}
	for s, infinite := range v.Infinite {
		if infinite {
			w.Values.Infinite = append(w.Values.Infinite, int32(s))
		}
	}
	return w, nil
}

// progressing returns a witness that no run stays among the exposed states by free moves or,
// if they count, with the help of disturbances.
func (v bound) progressing(disturbances bool) (proofs.Witness, error) {
	if v.bold() && v.Infinite != nil { // there a run must instead be able to stay among the infinite states
		active := v.inPlay(v.IsInfinite, disturbances)
		return v.witness(rank(v.arena, everywhere, active, endComponents(v.arena, active), v.Infinite))
	}
	return v.witness(rank(v.arena, everywhere, v.inPlay(v.exposed(), disturbances), nil, nil))
}

// rated returns a witness that staying for ever in a state has at least (upper) or at most (lower)
// the given frequency, which must be constant on end components. It finds the bias unless that is known.
func (v bound) rated(ctx context.Context, known []float64, frequency func(arena.State) linear.Value) (proofs.Witness, error) {
	a, matters := v.arena, everywhere
	if v.Direction == solve.Above || a.Floor() {
		matters = v.exposed()
	}
	active := v.inPlay(matters, true)
	ends := endComponents(a, active)
	w, err := v.witness(rank(a, everywhere, active, ends, v.Infinite))
	if err != nil {
		return w, err
	}
	if known != nil {
		w.Bias = floatVector(known, 0)
		return w, nil
	}
	sign, owner := rational.Int(int64(v.Direction)), a.Reverse().Owner
	bias, err := bestStop(ctx, a, ends.Inside, func(m arena.Move) linear.Value {
		var saved linear.Sum
		saved.Add(sign, frequency(owner[m]))
		saved.Add(sign, linear.Int(-int64(a.Cost[m])))
		if !v.rebate.IsZero() {
			saved.Add(sign, linear.Of(v.rebate.Mul(a.Earned(m))))
		}
		return saved.Value()
	})
	for s := range bias {
		bias[s] = bias[s].Mul(linear.Int(-int64(v.Direction)))
	}
	w.Bias = exactVector(bias)
	return w, err
}

// witness completes a bound by what its terms need.
func (b *Builder) witness(ctx context.Context, given problem.Witness) (v bound, w proofs.Witness, err error) {
	switch v = boundOn(b.arena, given.Bound); given.Terms {
	case problem.Capped:
		if v.Direction == solve.Below {
			v.idleWhereHopeless()
		}
		limit := linear.Of(given.Frequency)
		rate := func(arena.State) linear.Value { return limit }
		// Under a cap, a loop that earns may exceed the frequency: a finite budget breaks it.
		const mostBits = 1 << 16
		w, err = v.rated(ctx, given.Bias, rate)
		for bits := 1; errors.Is(err, errRate) && v.bold() && b.arena.Cap() && bits < mostBits; bits *= 2 {
			v.rebate = rational.PowerOfTwo(bits)
			w, err = v.rated(ctx, given.Bias, rate)
		}
	case problem.Averaged:
		w, err = v.rated(ctx, given.Bias, func(s arena.State) linear.Value {
			var gap linear.Sum
			gap.Add(v.Price, linear.Int(1))
			gap.Add(rational.Int(-1), v.payoff(s))
			return gap.Value()
		})
	default:
		w, err = v.progressing(given.Terms == problem.Unlimited || given.Terms == problem.Total && v.bold())
	}
	return v, w, err
}
