package prices

import (
	"context"
	"slices"
	"sync"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// span is an interval of multipliers.
type span struct {
	from, to rational.Number
	endless  bool     // it has no end, and to means nothing
	by       proposal // its adversary covers the span, unless that is a gap
	piece    problem.Piece
	proved   bool // by that piece
}

// contains leaves out the ends.
func (s span) contains(multiplier rational.Number) bool {
	return s.from.Cmp(multiplier) < 0 && (s.endless || multiplier.Cmp(s.to) < 0)
}

// between returns a short binary fraction that lies from least to most 64ths of the way from x to y.
func between(x, y rational.Number, least, most int64) rational.Number {
	along := func(part int64) rational.Number { return x.Add(y.Sub(x).Mul(rational.New(part, 64))) }
	if x.Cmp(y) > 0 {
		least, most = most, least
	}
	unit := rational.PowerOfTwo(along(most).Sub(along(least)).Inv().Floor().Rat().Num().BitLen())
	return along(least).Mul(unit).Ceil().Div(unit)
}

// ceiling returns the price that no strategy is to beat.
func (c *cover) ceiling() rational.Number {
	if budget := c.problem.Budget; budget != nil {
		return *budget
	}
	return c.best.Mul(rational.FromFloat(1 + c.precision.Gap/4))
}

// room returns by how much a response leaves Player 1 less than that at a multiplier.
func (c *cover) room(response solve.Point, multiplier rational.Number) rational.Number {
	return c.ceiling().Add(response.Payoff(multiplier)).Sub(multiplier.Mul(c.problem.Threshold.Level))
}

func (c *cover) noise(multiplier rational.Number) rational.Number {
	if c.precision.Method == ladder.Exact {
		return rational.Number{}
	}
	p, share := c.problem, 4*ladder.Margin
	if c.precision.Gap > 0 {
		share = c.precision.Gap / 8
	}
	rounding := multiplier.Mul(rational.PowerOfTwo(-46))
	if p.Arena.Reward != nil {
		rounding = rounding.Mul(p.Threshold.Level.Abs())
	}
	if p.Budget != nil {
		return rounding.Add(multiplier.Mul(slack(p, p.Threshold.Level, c.precision)).Div(rational.Int(2)))
	}
	return rounding.Add(c.best.Mul(rational.FromFloat(share)))
}

func (c *cover) allows(response solve.Point, multiplier rational.Number) bool {
	return c.room(response, multiplier).Add(c.noise(multiplier)).Sign() >= 0
}

// responder is Player 1's best answer to one adversary, at any multiplier from its start on.
type responder interface {
	start() rational.Number
	at(ctx context.Context, multiplier rational.Number) (solve.Point, error)
	breaksAll(ctx context.Context) (*problem.Decision, error)
	piece(ctx context.Context, s span) (problem.Piece, error)
}

func (c *cover) respond(ctx context.Context, to proposal) (responder, error) {
	if c.stepper != nil {
		return &steppedResponse{c, to.multiplier, &sync.Map{}}, nil
	}
	r, err := respond(ctx, c.problem, to.Adversary, c.charge, c.precision)
	if err == nil && c.last != nil && c.last.Terms.Price.Equal(to.multiplier) {
		r.seed = r.game.Adopt(c.last)
	}
	return r, err
}

// extend covers as much of the gap as the adversary does, if that includes the multiplier.
func (c *cover) extend(ctx context.Context, policy proposal, multiplier rational.Number, gap span) (bool, error) {
	if c.charge == problem.Total && c.stepper == nil {
		tame(c.problem, policy.Adversary)
	}
	r, err := c.respond(ctx, policy)
	if err != nil || multiplier.Cmp(r.start()) < 0 {
		return false, err
	}
	response, err := r.at(ctx, multiplier)
	if err != nil || !c.allows(response, multiplier) {
		return false, err
	}
	// In floats an end with room to spare is drawn in, so that it will hold in exact arithmetic too.
	drawIn := c.precision.Method != ladder.Exact && c.precision.Gap == 0 &&
		c.room(response, multiplier).Cmp(c.noise(multiplier).Mul(rational.Int(1000))) > 0
	s := span{by: policy}
	s.from, s.to, err = solve.Both(c.problem.Arena,
		func() (rational.Number, error) {
			return c.furthest(ctx, r, multiplier, ladder.Max(gap.from, r.start()), drawIn)
		},
		func() (to rational.Number, err error) {
			if to = gap.to; gap.endless {
				// At the peak an adversary may well tie with θ, which only fractions could decide.
				level := c.problem.Threshold.Level
				if to = farBeyond(multiplier); multiplier.Equal(c.peak) && (response.Gain.Cmp(level) < 0 || ladder.Near(response.Gain, level, c.precision.Gap)) {
					return c.furthest(ctx, r, multiplier, to, drawIn)
				}
				if s.endless, err = c.coversTail(ctx, r); s.endless || err != nil {
					return to, err
				}
			}
			return c.furthest(ctx, r, multiplier, to, drawIn)
		})
	if err == nil {
		err = c.cover(ctx, r, s)
	}
	return true, err
}

// coversTail reports whether the adversary breaks every strategy. Its bound then never rises.
func (c *cover) coversTail(ctx context.Context, r responder) (bool, error) {
	d, err := r.breaksAll(ctx)
	if err != nil {
		return false, err
	}
	if d.Order == 0 && !d.Breaks {
		c.tailAttempt++ // the same discount might propose this adversary for ever
	}
	return d.Breaks, nil
}

// furthest returns the covered multiplier nearest to the end, by Newton's method from outside.
// Each step leaves one response behind for good.
func (c *cover) furthest(ctx context.Context, r responder, inside, end rational.Number, drawIn bool) (rational.Number, error) {
	for steps := 0; ; steps++ {
		response, err := r.at(ctx, end)
		if err != nil {
			return end, err
		}
		if c.allows(response, end) {
			if drawIn && steps > 0 {
				end = c.precision.Round(between(inside, end, 52, 60))
			}
			return end, nil
		}
		slope := c.problem.Threshold.Level.Sub(response.Gain)
		if slope.IsZero() {
			return inside, nil
		}
		next := c.precision.Round(c.ceiling().Sub(response.Cost).Div(slope))
		if next.Cmp(inside)*next.Cmp(end) >= 0 {
			return inside, nil
		}
		// Bounds need no exact end, so they step a little further, which is likelier to be the last step.
		if further := next.Add(next.Sub(end).Div(rational.Int(3))); c.precision.Gap > 0 {
			if limit := between(next, inside, 2, 4); further.Cmp(limit) == further.Cmp(end) {
				further = limit
			}
			next = c.precision.Round(further)
		}
		end = next
	}
}

// coverIfHolds covers a span if it lies in a gap, and its adversary does cover it.
func (c *cover) coverIfHolds(ctx context.Context, s span) error {
	if !s.endless && s.from.Cmp(s.to) >= 0 || !slices.ContainsFunc(c.gaps, func(gap span) bool {
		return gap.from.Cmp(s.from) <= 0 && (gap.endless || !s.endless && s.to.Cmp(gap.to) <= 0)
	}) {
		return nil
	}
	r, err := c.respond(ctx, s.by)
	if err != nil || s.from.Cmp(r.start()) < 0 {
		return err
	}
	ends := []rational.Number{s.from, s.to}
	if s.endless {
		ends = ends[:1]
	} else if s.to.Equal(c.peak) {
		slices.Reverse(ends) // the peak is the likelier to fail
	}
	for _, end := range ends {
		if response, err := r.at(ctx, end); err != nil || !c.allows(response, end) {
			return err
		}
	}
	if s.endless {
		if covers, err := c.coversTail(ctx, r); !covers {
			return err
		}
	}
	return c.cover(ctx, r, s)
}

// keepProved covers the spans of an earlier cover whose proofs are within the ceiling.
func (c *cover) keepProved(earlier *cover) {
	exceeds := func(w *problem.Witness) bool { return price(c.problem, w).Cmp(c.ceiling()) > 0 }
	for _, s := range earlier.covered {
		if c.precision.Method == ladder.Enclose && c.problem.Budget == nil && s.proved && !slices.ContainsFunc(pricedEnds([]problem.Piece{s.piece}), exceeds) {
			c.covered = append(c.covered, s)
			c.remove(s)
		}
	}
}

// cover takes a span out of the gaps. Its proof, if one is needed, is left to [cover.proveLast].
func (c *cover) cover(ctx context.Context, r responder, s span) error {
	err := c.proveLast(ctx)
	if s.endless || s.from.Cmp(s.to) < 0 {
		if c.covered = append(c.covered, s); proving(c.problem, c.precision) {
			c.unproved = r
		}
	}
	c.remove(s)
	return err
}

// proveLast proves the span that was covered last. It may run beside the next proposal.
func (c *cover) proveLast(ctx context.Context) (err error) {
	if r := c.unproved; r != nil {
		last := &c.covered[len(c.covered)-1]
		c.unproved = nil
		last.piece, err = r.piece(ctx, *last)
		last.proved = err == nil
	}
	return err
}
