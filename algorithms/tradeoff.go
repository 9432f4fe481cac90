package algorithms

import (
	"context"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// tradeOff repairs the best undisturbed strategy to each of some levels, from its own up to the optimum.
func (w *workshop) tradeOff(ctx context.Context) (levels []Level, err error) {
	const fewest, most, transitionsAllowed = 2, 6, 2_000_000
	if err := w.findOptimum(ctx, nil); err != nil {
		return nil, err
	}
	own, _ := enclosing(w.before.Answer)
	top, _ := enclosing(w.greatest)
	points := []model.BreakingPoint{own}
	if !w.reaches(own, top) {
		count := max(fewest, min(most, transitionsAllowed/len(w.arena.Target)))
		points = append(append(points, pointsBetween(own, top, count, w.opts.Measure)...), top)
	}
	for _, point := range points {
		r, _, err := w.propose(ctx, &point)
		if err != nil {
			return nil, err
		}
		levels = append(levels, Level{Point: point, To: point, Value: r.Undisturbed.Own.Value, Steps: r.Undisturbed.Own.Steps})
	}
	// A strategy serves every level below its own too.
	for i := len(levels) - 2; i > 0; i-- {
		if next := levels[i+1]; next.Value != levels[i].Value && next.Value < levels[i].Value == w.objective.Cap {
			next.Point = levels[i].Point
			levels[i] = next
		}
	}
	return levels, nil
}

// pointsBetween returns fewer than count round breaking points above low and below high, evenly spaced.
// If high is in a greater regime, they go on for some way in that of low.
func pointsBetween(low, high model.BreakingPoint, count int, measure model.Measure) (points []model.BreakingPoint) {
	const mostCounted = 10_000
	whole := measure == model.Worst && low.Regime == model.Finite
	span := high.Value.Sub(low.Value).Float64()
	if high.Regime > low.Regime && low.Regime == model.Finite {
		span = max(float64(count), low.Value.Float64())
	} else if high.Regime > low.Regime {
		span = 1 - low.Value.Float64()
	}
	if span < 1e-4*low.Value.Float64() || span <= 1e-12 || span > 1e15 || whole && low.Value.Float64()+span > mostCounted {
		return nil
	}
	step := rational.New(1, 1e13)
	for i := 0; step.Float64()*float64(count) < span || whole && !step.IsInt(); i++ {
		step = step.Mul([]rational.Number{rational.Int(2), rational.New(5, 2), rational.Int(2)}[i%3])
	}
	for value := low.Value.Div(step).Floor().Mul(step); len(points) < count-1; {
		value = value.Add(step)
		points = append(points, model.BreakingPoint{Regime: low.Regime, Value: value})
	}
	return slices.DeleteFunc(points, func(p model.BreakingPoint) bool { return p.Cmp(high) >= 0 })
}
