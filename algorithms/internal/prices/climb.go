package prices

import (
	"context"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// climb adopts the moves if they beat the best, and then those that are optimal at their peak, and so on.
// An exact search takes one such step, since its steps are dear.
func (c *cover) climb(ctx context.Context, controller proposal, near rational.Number) (better bool, err error) {
	for {
		adopted, err := c.try(ctx, controller, near)
		if !adopted || err != nil || c.precision.Method == ladder.Exact {
			return better || adopted, err
		}
		policy, beats, err := c.propose(ctx, c.peak, 0)
		if better, controller, near = true, policy, c.peak; err != nil || !beats && c.discounts == nil {
			return true, err
		}
	}
}

// hullOf walks the hull of a strategy, from a multiplier. It returns nil if the strategy has no price.
func (c *cover) hullOf(ctx context.Context, controller proposal, near rational.Number) (*hull, error) {
	if c.stepper != nil {
		return c.steppedHull(ctx, controller, near)
	}
	p, against := c.problem, c.problem.Against(controller.Controller)
	if p.Arena.Cap() {
		if loops, _ := against.FreeLoops(); p.Arena.StartsIn(loops.In) {
			return nil, nil
		}
	}
	start := &hull{slope: near, precision: ladder.Precision{Gap: c.nearness}, last: c.last}
	if p.Budget == nil && c.precision.Gap > 0 {
		start.toBeat = c.best
	}
	return cheapest(ctx, against, c.charge, c.precision, start)
}

// try looks for the peak of the moves near a multiplier.
func (c *cover) try(ctx context.Context, controller proposal, near rational.Number) (adopted bool, err error) {
	h, err := c.hullOf(ctx, controller, near)
	if h == nil || err != nil {
		return false, err
	}
	p, at := c.problem, h.mixed()
	if p.Budget != nil {
		if c.hull != nil && at.Gain.Add(slack(p, at.Gain, c.precision)).Cmp(c.hull.mixed().Gain) >= 0 {
			return false, nil
		}
		at.Cost = *p.Budget
		aim(p, at.Gain, c.precision)
	} else if c.precision.Compare(at.Cost, c.best.Mul(rational.FromFloat(1+c.precision.Gap/8))) <= 0 {
		return false, nil
	}
	c.atPeak, c.guard = c.last, nil
	if c.leading, c.hull, c.best, c.peak = controller, h, at.Cost, h.peak(); c.precision.Method == ladder.Exact && p.Budget == nil {
		p.Hooks.Proved(point(p, c.charge, at))
	}
	return true, nil
}

// proveBest reports a lower bound before the cover is complete. If that fails, a better strategy may yet do.
func (c *cover) proveBest(ctx context.Context) {
	p := c.problem
	if c.guard != nil || c.hull == nil || c.precision.Tolerance == 0 || c.stepper != nil || p.Budget != nil {
		return
	}
	if c.guard, _ = c.hull.guard(ctx, c.leading.Controller); c.guard != nil && price(p, c.guard).Sign() > 0 {
		p.Hooks.Proved(point(p, c.charge, solve.Point{Cost: problem.Shown(price(p, c.guard), price(p, c.guard)).Lower}))
	}
}

// adopt takes from a less precise cover its strategy, and the spans that hold at this precision too.
func (c *cover) adopt(ctx context.Context, rough *cover) error {
	const samePeak = 1e-6
	if c.problem.Budget != nil && (rough == nil || rough.hull == nil) { // the threshold is some strategy's gain
		_, err := c.try(ctx, c.leading, rational.Number{})
		return err
	}
	if rough == nil {
		return nil
	}
	if c.nearness = max(rough.precision.Gap, samePeak*samePeak); rough.best.Sign() > 0 {
		controller := rough.leading
		if c.charge == problem.Total && rough.peak.Sign() > 0 { // floats cannot tell the options that differ in the last digits
			c.last = rough.last
			policy, _, err := c.propose(ctx, rough.peak, 0)
			if err != nil {
				return err
			}
			controller = policy
		}
		if _, err := c.climb(ctx, controller, rough.peak); err != nil {
			return err
		}
	}
	if c.hull == nil && c.problem.Budget != nil || c.best.Cmp(rough.best) < 0 && !ladder.Near(c.best, rough.best, max(samePeak, rough.precision.Gap)) {
		if _, err := c.try(ctx, rough.leading, rough.peak); err != nil {
			return err
		}
	}
	if rough.precision.Gap > 0 { // its spans have used up their room, so only those are taken that it has proved
		c.keepProved(rough)
		return nil
	}
	for _, s := range rough.covered {
		for _, end := range []*rational.Number{&s.from, &s.to} {
			if end.Equal(rough.peak) && ladder.Near(c.peak, rough.peak, samePeak) {
				*end = c.peak
			}
		}
		if err := c.coverIfHolds(ctx, s); err != nil {
			return err
		}
	}
	return nil
}
