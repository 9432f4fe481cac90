package certify

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/linear"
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
	if v.floats != nil {
		w.Values = floatVector(v.floats, v.offset)
	} else {
		w.Values = exactVector(v.exact)
	}
	return w, nil
}

// progressing returns a witness that no run stays among the exposed states by free moves or,
// if they count, with the help of disturbances.
func (v bound) progressing(disturbances bool) (proofs.Witness, error) {
	return v.witness(rank(v.arena, everywhere, v.inPlay(v.exposed(), disturbances), nil))
}

// rated returns a witness that staying for ever in a state has at least (upper) or at most (lower)
// the given frequency, which must be constant on end components.
func (v bound) rated(ctx context.Context, frequency func(arena.State) linear.Value) (proofs.Witness, error) {
	a, matters := v.arena, everywhere
	if v.side == upper {
		matters = v.exposed()
	}
	active := v.inPlay(matters, true)
	ends := endComponents(a, active)
	w, err := v.witness(rank(a, everywhere, active, ends))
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
	for s := range bias {
		bias[s] = bias[s].Mul(linear.Int(-int64(v.side)))
	}
	w.Bias = exactVector(bias)
	return w, err
}

// capped returns a witness about the adversaries whose frequency is bounded by f.
func (v bound) capped(ctx context.Context, f rational.Number) (proofs.Witness, error) {
	limit := linear.Of(f)
	return v.rated(ctx, func(arena.State) linear.Value { return limit })
}

// priced returns a witness for the gain less a charge.
func (v bound) priced(ctx context.Context, charge auto.Charge) (proofs.Witness, error) {
	if charge != auto.Averaged {
		return v.progressing(charge == auto.Unpriced)
	}
	endless := linear.Of(v.endless())
	return v.rated(ctx, func(s arena.State) linear.Value {
		var gap linear.Sum
		gap.Add(rational.One(), endless)
		gap.Add(rational.Int(-1), v.exact[s])
		return gap.Value()
	})
}
