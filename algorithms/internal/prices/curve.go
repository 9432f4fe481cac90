package prices

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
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
	// InLoop, on a ray, is what is spent in the loop of High, whose weight is then 0.
	InLoop rational.Number
}

// Trace walks the hull to the problem's threshold, and roughly to each of some ascending levels.
func Trace(ctx context.Context, p *problem.Problem, charge problem.Terms, precision ladder.Precision, levels []rational.Number, breakable bool) (*Curve, error) {
	const roughGap = 0.05
	q, err := newPriced(ctx, p, charge, precision)
	if err != nil {
		return nil, err
	}
	c := &Curve{}
	h := &hull{priced: q, seen: func(point solve.Point) { c.Corners = append(c.Corners, point) }}
	walkTo := func(threshold problem.Threshold, gap float64) error {
		if h.threshold, h.precision, h.steps = threshold, precision, 0; h.onRay {
			h.high = vertex{}
		} else if h.high.found {
			high := h.high
			h.high = vertex{}
			if err := h.place(high, nil); err != nil {
				return err
			}
		}
		h.precision.Gap = gap
		err := h.walk(ctx)
		if h.onRay {
			h.seen(h.mixed())
		}
		if !errors.Is(err, ladder.ErrImprecise) {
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
	origin, originErr := h.origin(ctx)
	c.Corners = slices.DeleteFunc(c.Corners, func(corner solve.Point) bool { return corner.Gain.Cmp(origin.Gain) < 0 })
	slices.SortFunc(c.Corners, func(x, y solve.Point) int { return x.Gain.Cmp(y.Gain) })
	c.Corners = slices.CompactFunc(slices.Insert(c.Corners, 0, origin.Point), func(x, y solve.Point) bool { return ladder.Near(x.Gain, y.Gain, 1e-12) })
	return c, cmp.Or(err, originErr)
}

// mix takes the attack from a hull. If floats saw nothing break, the strongest adversary stands in.
func (c *Curve) mix(h *hull) {
	if h.low.found {
		c.Low = h.moves(h.low)
	}
	if !h.high.found {
		c.Low, c.High, c.Weight = nil, c.Low, rational.One()
		return
	}
	if c.High, c.Weight = h.moves(h.high), h.weight(); h.onRay {
		c.Weight, c.InLoop = rational.Number{}, h.price().Sub(h.low.Cost)
	}
}
