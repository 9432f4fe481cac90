package prices

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Curve is an estimate of a part of the hull, to be looked at.
type Curve struct {
	Corners []solve.Point // from the origin up
	// The cheapest attack at the threshold mixes two adversaries, of which High has the weight and
	// breaks. Low is nil if it gives up at once, and High if nothing breaks.
	Low, High []arena.Move
	Weight    rational.Number
}

// Trace walks the hull to the problem's threshold, and roughly to each of some ascending levels.
func Trace(ctx context.Context, p *problem.Problem, charge problem.Terms, precision solve.Precision, levels []rational.Number, breakable bool) (*Curve, error) {
	const roughGap = 0.05
	q, err := newPriced(ctx, p, charge, precision)
	if err != nil {
		return nil, err
	}
	c := &Curve{}
	h := &hull{priced: q, seen: func(point solve.Point) { c.Corners = append(c.Corners, point) }}
	walkTo := func(threshold problem.Threshold, gap float64) error {
		if h.threshold, h.precision, h.steps = threshold, precision, 0; h.high.solution != nil {
			high := h.high
			h.high = vertex{}
			if err := h.place(high, nil); err != nil {
				return err
			}
		}
		h.precision.Gap = gap
		if err := h.walk(ctx); !errors.Is(err, solve.ErrImprecise) {
			return err
		}
		return nil
	}
	above, _ := slices.BinarySearchFunc(levels, p.Threshold.Level, rational.Number.Cmp)
	for i := 0; i <= len(levels) && err == nil; i++ {
		if i == above && breakable {
			err = walkTo(p.Threshold, precision.Gap)
			c.mix(h)
		}
		if i < len(levels) && err == nil {
			err = walkTo(problem.Threshold{Level: levels[i], Strict: true}, roughGap)
		}
	}
	slices.SortFunc(c.Corners, func(x, y solve.Point) int { return x.Gain.Cmp(y.Gain) })
	c.Corners = slices.CompactFunc(slices.Insert(c.Corners, 0, solve.Point{}), func(x, y solve.Point) bool { return solve.Near(x.Gain, y.Gain, 1e-12) })
	return c, err
}

// mix takes the attack from a hull. If floats saw nothing break, the strongest adversary stands in.
func (c *Curve) mix(h *hull) {
	if h.low.solution != nil {
		c.Low = h.moves(h.low.solution)
	}
	if h.high.solution == nil {
		c.Low, c.High, c.Weight = nil, c.Low, rational.One()
		return
	}
	c.High, c.Weight = h.moves(h.high.solution), h.weight()
}
