package solve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/sweep"
)

// haunt is a place where runs settle, with the work that sweeps towards it took, once they have converged.
type haunt struct {
	chain.Haunt
	work int
}

func without(members []arena.State, anchor arena.State) []arena.State {
	return slices.DeleteFunc(slices.Clone(members), func(s arena.State) bool { return s == anchor })
}

// sweepMean is relative value iteration. It seeks the best way back to an anchor, where each step earns
// the rate of the anchor's excursions. Values rise without end wherever the rate is better, and the anchor
// then moves there. The result is a proposal, which is within the tolerance if it has converged.
func (r *run) sweepMean(ctx context.Context, members []arena.State, seed *MeanSeed) (h haunt, err error) {
	const mostMoves = 12
	if at := slices.IndexFunc(seed.haunts, func(h haunt) bool { return slices.Contains(members, h.Anchor) }); at >= 0 {
		for _, s := range members {
			r.Floats[s] = seed.floats[s]
		}
		// Values that are too good for the leader fall only slowly, so they get no more work than a new start took.
		if h, err = r.sweepTo(ctx, seed.haunts[at], members, seed.haunts[at].work); h.work > 0 || err != nil {
			return h, err
		}
	}
	h = haunt{Haunt: r.chain.HauntFrom(members[0], -1, len(members))}
	for moves, last := 0, arena.State(-1); moves < mostMoves && h.Anchor != last && err == nil; moves++ {
		// From the leader's worse side, no loop looks like a way back.
		far := linear.Pair{0, r.leaderSign() * h.scale(members)}
		for _, s := range members {
			r.Floats[s] = far
		}
		last = h.Anchor
		h, err = r.sweepTo(ctx, h, members, math.MaxInt)
	}
	return h, err
}

// scale returns a cost that is greater than most biases.
func (h haunt) scale(members []arena.State) float64 {
	return float64(len(members)) * max(1, h.Yield[1])
}

func (r *run) leaderSign() float64 {
	if r.Leader == arena.Controller {
		return -1
	}
	return 1
}

// sweepTo goes on from the present values, and returns a better haunt as soon as it sees one.
func (r *run) sweepTo(ctx context.Context, h haunt, members []arena.State, mostWork int) (haunt, error) {
	const errorPerTolerance, leastTolerance, walkError, firstReview, leastWork, lastGuess = 1000, 1e-12, 0.03, 32, 100, 4000
	w, rest, sign, before := &r.sweeper, without(members, h.Anchor), r.leaderSign(), h.work
	reprice := func(rate float64) {
		w.Price, r.price = rate, rate
		r.toSweeper(members)
	}
	r.Floats[h.Anchor], w.Scale, h.work = linear.Pair{}, h.scale(members), 0 // so great a scale makes changes absolute
	reprice(h.Rate())
	rows, review, earlier := r.compile(rest, true), firstReview, math.Inf(1)
	for p := (sweep.Progress{}); p.Work <= mostWork && w.Price < math.Inf(1); {
		tolerance := errorPerTolerance * max(r.precision.Tolerance, leastTolerance) * max(w.Price*h.Yield[0], 1/w.Scale) / w.Scale
		w.Margin = tolerance / 4
		w.Round(&rows.Rows, arena.Off, tolerance, &p)
		r.improve(r.Leader, []arena.State{h.Anchor})
		steps, cost, _ := r.floatYield(h.Anchor, r.Played(h.Anchor), nil)
		profit := sign * (w.Price*steps - cost) / w.Scale
		if max(p.Change, math.Abs(profit)) <= tolerance {
			h.Yield[1], h.work = w.Price*h.Yield[0], max(before, p.Work)
			return h, nil
		}
		if (profit > 0 || -profit > 10*p.Change) && steps > 0 && cost >= 0 {
			reprice(cost / steps)
		}
		if err := r.cancelled(ctx, len(members)); err != nil {
			return h, err
		}
		if rows = r.reordered(rows, rest, &p); p.Work <= review {
			continue
		}
		other := r.chain.HauntFrom(r.rising(rows), h.Anchor, len(members))
		lead, stalls := sign*(w.Price-other.Rate())/w.Price, !(p.Change < earlier/8)
		switch {
		case other.Anchor != h.Anchor && (lead > walkError || stalls && lead > -walkError):
			return haunt{Haunt: other}, nil
		case stalls && lead > walkError && p.Work < lastGuess: // a walk may guess the same wrong rate for ever
			reprice(other.Rate())
		case stalls && p.Work > leastWork && r.prefersElimination(ctx, rest, p.Work):
			return h, nil
		}
		review, earlier = 2*p.Work, p.Change
	}
	return h, nil
}

// rising returns the state in which one more sweep gains most for the leader.
func (r *run) rising(rows *rows) arena.State {
	w, before := &r.sweeper, slices.Clone(r.sweeper.Payoffs)
	w.Sweep(&rows.Rows, arena.Off, false)
	gain := func(s arena.State) float64 { return r.leaderSign() * (w.Payoffs[s] - before[s]) }
	return slices.MaxFunc(rows.States(), func(s, t arena.State) int { return cmp.Compare(gain(s), gain(t)) })
}
