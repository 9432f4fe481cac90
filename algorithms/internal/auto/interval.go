package auto

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// allows reports whether a response leaves Player 1 no more than the best price at a multiplier.
func (c *cover) allows(response solve.Point, price rational.Number) bool {
	return c.room(response, price).Add(c.noise(price)).Sign() >= 0
}

func (c *cover) room(response solve.Point, price rational.Number) rational.Number {
	return c.best.Add(response.Payoff(price)).Sub(price.Mul(c.threshold))
}

func (c *cover) noise(price rational.Number) rational.Number {
	if c.exact() {
		return rational.Number{}
	}
	return c.best.Mul(rational.FromFloat(4 * floatMargin)).Add(price.Mul(rational.PowerOfTwo(-46)))
}

// extend covers as much of the gap as the adversary does, if that includes the multiplier.
func (c *cover) extend(adversary []arena.Move, price rational.Number, gap span) (bool, error) {
	r, err := c.Respond(adversary, c.charge)
	if err != nil {
		return false, err
	}
	response, err := r.at(price)
	if err != nil || !c.allows(response, price) {
		return false, err
	}
	s := span{to: gap.to, moves: adversary}
	if gap.endless {
		s.to = farBeyond(price)
		if s.endless, err = c.coversTail(adversary); err != nil {
			return false, err
		}
	}
	// In floats an end with room to spare is drawn in, so that it will hold in exact arithmetic too.
	drawIn := !c.exact() && c.room(response, price).Cmp(c.noise(price).Mul(rational.Int(1000))) > 0
	if s.from, err = c.furthest(r, price, gap.from, drawIn); err == nil && !s.endless {
		s.to, err = c.furthest(r, price, s.to, drawIn)
	}
	if err == nil {
		c.remove(s)
	}
	return true, err
}

// coversTail reports whether the adversary breaks every strategy. Its bound then never rises.
func (c *cover) coversTail(adversary []arena.Move) (bool, error) {
	r, err := c.Respond(adversary, Unpriced)
	if err != nil {
		return false, err
	}
	response, err := r.at(rational.One())
	order := c.compare(response.Gain, c.threshold)
	if order == 0 && !c.breaks(order) {
		c.tailRung++ // the same discount might propose this adversary for ever
	}
	return c.breaks(order), err
}

// furthest returns the covered multiplier nearest to the end, by Newton's method from outside.
// Each step leaves one response behind for good.
func (c *cover) furthest(r *Response, inside, end rational.Number, drawIn bool) (rational.Number, error) {
	for steps := 0; ; steps++ {
		response, err := r.at(end)
		if err != nil {
			return end, err
		}
		if c.allows(response, end) {
			if drawIn && steps > 0 {
				end = between(inside, end, 52, 60)
			}
			return end, nil
		}
		slope := c.threshold.Sub(response.Gain)
		if slope.IsZero() {
			return inside, nil
		}
		next := c.best.Sub(response.Cost).Div(slope)
		if next.Cmp(inside)*next.Cmp(end) >= 0 {
			return inside, nil
		}
		end = next
	}
}

// adopt takes from a cover in floats its strategy, and the spans that hold exactly at both ends.
func (c *cover) adopt(rough *cover) error {
	if rough.best.Sign() > 0 {
		controller := rough.controller
		if c.charge == Total { // floats cannot tell the options that differ in the last digits
			policy, err := c.propose(rough.peak, 0)
			if err != nil {
				return err
			}
			controller = policy.Controller
		}
		if _, err := c.try(controller); err != nil {
			return err
		}
	}
	if c.best.IsZero() && rough.best.Sign() > 0 || !near(c.peak, rough.peak, 1e-6) {
		if _, err := c.try(rough.controller); err != nil {
			return err
		}
	}
	for _, s := range rough.covered {
		for _, end := range []*rational.Number{&s.from, &s.to} {
			if end.Equal(rough.peak) && near(c.peak, rough.peak, 1e-6) {
				*end = c.peak
			}
		}
		if holds, err := c.holds(s); err != nil {
			return err
		} else if holds {
			c.remove(s)
		}
	}
	return nil
}

// holds reports whether the span lies in a gap, and its adversary covers it.
func (c *cover) holds(s span) (bool, error) {
	if !s.endless && s.from.Cmp(s.to) >= 0 || !slices.ContainsFunc(c.gaps, func(gap span) bool {
		return gap.from.Cmp(s.from) <= 0 && (gap.endless || !s.endless && s.to.Cmp(gap.to) <= 0)
	}) {
		return false, nil
	}
	r, err := c.Respond(s.moves, c.charge)
	if err != nil {
		return false, err
	}
	ends := []rational.Number{s.from, s.to}
	if s.endless {
		ends = ends[:1]
	} else if s.to.Equal(c.peak) {
		slices.Reverse(ends) // the peak is the likelier to fail
	}
	for _, end := range ends {
		if response, err := r.at(end); err != nil || !c.allows(response, end) {
			return false, err
		}
	}
	if s.endless {
		return c.coversTail(s.moves)
	}
	return true, nil
}
