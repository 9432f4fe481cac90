package solve

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/sweep"
)

// haunt is where a run under the policy settles, as a seeded random walk finds it. The mean cost is that
// of the excursions from an anchor, and those from a rarely visited one are too long for floats.
type haunt struct {
	anchor arena.State
	yield  linear.Pair // of a mean step
	work   int         // what the sweeps towards it took, once they have converged
}

func (h haunt) rate() float64 { return h.yield[1] / h.yield[0] }

// hauntFrom walks from s. It keeps the old anchor, which may be −1, unless another state is far busier.
func (r *run) hauntFrom(s, old arena.State, states int) haunt {
	const farBusier = 4
	h, steps := haunt{anchor: -1}, int(100*math.Sqrt(float64(states)))
	chance, visits := rand.New(rand.NewPCG(1, 2)), map[arena.State]int{}
	for step := -steps; step < steps; step++ {
		m := r.Played(s)
		if step >= 0 {
			yield := r.StepYield(m)
			h.yield = linear.Pair{h.yield[0] + yield[0]/float64(steps), h.yield[1] + yield[1]/float64(steps)}
			if visits[s]++; visits[s] > visits[h.anchor] {
				h.anchor = s
			}
		}
		b, end := r.Arena.Branches(m)
		for left := chance.Float64(); b+1 < end; b++ {
			if left -= r.Table.Float[r.Arena.Weight[b]]; left < 0 {
				break
			}
		}
		s = r.Arena.Target[b]
	}
	if farBusier*visits[old] >= visits[h.anchor] {
		h.anchor = old
	}
	return h
}

func without(members []arena.State, anchor arena.State) []arena.State {
	return slices.DeleteFunc(slices.Clone(members), func(s arena.State) bool { return s == anchor })
}

// sweepMean is relative value iteration. It seeks the best way back to an anchor, where each step earns
// the rate of the anchor's excursions. Values rise without end wherever the rate is better, and the anchor
// then moves there. The result is a proposal, which is within the tolerance if it has converged.
func (r *run) sweepMean(ctx context.Context, members []arena.State, seed *MeanSeed) (h haunt, err error) {
	const mostMoves = 12
	if at := slices.IndexFunc(seed.haunts, func(h haunt) bool { return slices.Contains(members, h.anchor) }); at >= 0 {
		for _, s := range members {
			r.Floats[s] = seed.floats[s]
		}
		// Values that are too good for the leader fall only slowly, so they get no more work than a new start took.
		if h, err = r.sweepTo(ctx, seed.haunts[at], members, seed.haunts[at].work); h.work > 0 || err != nil {
			return h, err
		}
	}
	h = r.hauntFrom(members[0], -1, len(members))
	for moves, last := 0, arena.State(-1); moves < mostMoves && h.anchor != last && err == nil; moves++ {
		// From the leader's worse side, no loop looks like a way back.
		far := linear.Pair{0, r.leaderSign() * h.scale(members)}
		for _, s := range members {
			r.Floats[s] = far
		}
		last = h.anchor
		h, err = r.sweepTo(ctx, h, members, math.MaxInt)
	}
	return h, err
}

// scale returns a cost that is greater than most biases.
func (h haunt) scale(members []arena.State) float64 {
	return float64(len(members)) * max(1, h.yield[1])
}

func (r *run) leaderSign() float64 {
	if r.Leader == arena.Controller {
		return -1
	}
	return 1
}

// sweepTo goes on from the present values, and returns a better haunt as soon as it sees one.
func (r *run) sweepTo(ctx context.Context, h haunt, members []arena.State, mostWork int) (haunt, error) {
	const errorPerTolerance, leastTolerance, walkError, firstReview, leastWork = 1000, 1e-12, 0.03, 32, 100
	w, rest, sign, before := &r.sweeper, without(members, h.anchor), r.leaderSign(), h.work
	reprice := func(rate float64) {
		w.Price, r.price = rate, rate
		r.toSweeper(members)
	}
	r.Floats[h.anchor], w.Scale, h.work = linear.Pair{}, h.scale(members), 0 // so great a scale makes changes absolute
	reprice(h.rate())
	rows, review, earlier := r.compile(rest, true), firstReview, math.Inf(1)
	for p := (sweep.Progress{}); p.Work <= mostWork && w.Price < math.Inf(1); {
		tolerance := errorPerTolerance * max(r.precision.Tolerance, leastTolerance) * max(w.Price*h.yield[0], 1/w.Scale) / w.Scale
		w.Margin = tolerance / 4
		w.Round(&rows.Rows, arena.Off, tolerance, &p)
		r.improve(r.Leader, []arena.State{h.anchor})
		cycle, _ := r.floatYield(h.anchor, r.Played(h.anchor), nil)
		profit := sign * w.Payoff(cycle) / w.Scale
		if max(p.Change, math.Abs(profit)) <= tolerance {
			h.yield[1], h.work = w.Price*h.yield[0], max(before, p.Work)
			return h, nil
		}
		if (profit > 0 || -profit > 10*p.Change) && cycle[0] > 0 && cycle[1] >= 0 {
			reprice(cycle[1] / cycle[0])
		}
		if err := r.cancelled(ctx, len(members)); err != nil {
			return h, err
		}
		if rows = r.reordered(rows, rest, &p); p.Work <= review {
			continue
		}
		other := r.hauntFrom(r.rising(rows), h.anchor, len(members))
		lead, stalls := sign*(w.Price-other.rate())/w.Price, !(p.Change < earlier/8)
		switch {
		case other.anchor != h.anchor && (lead > walkError || stalls && lead > -walkError):
			return other, nil
		case stalls && lead > walkError:
			reprice(other.rate())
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
