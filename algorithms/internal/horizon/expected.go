package horizon

import (
	"context"
	"errors"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Expected returns the expected breaking point of a game in which Player 1 has no choice.
func (e *Engine) Expected(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	calm, err := e.holding(ctx, objective, 0, nil)
	if err != nil || len(calm) == 0 {
		return e.conclude(&engine.Verdict{Attained: true}), err
	}
	if held, err := e.holding(ctx, objective, unlimited, nil); err != nil || len(held) > 0 {
		return e.conclude(&engine.Verdict{Point: model.BreakingPoint{Regime: model.Unbreakable}}), err
	}
	w := &walk{Game: e.Game, rising: objective.Cap, origin: calm[0].high}
	if w.rising {
		w.origin = calm[0].low
	}
	level := w.gain(interval{objective.Bound, objective.Bound, objective.Bound}).middle
	setting := &problem.Setting{Options: e.Options, Arena: a, Threshold: problem.Threshold{Level: level, Strict: objective.Strict}}
	found, err := setting.Measure(func(precision solve.Precision) (*problem.Finding, error) { return w.find(ctx, setting, precision) })
	if e.closeCall = e.closeCall || setting.CloseCall; err != nil {
		return nil, err
	}
	return e.conclude(&found.Verdict), nil
}

// walk answers the questions of a walk along the hull. An adversary's gain is how far it pushes the
// number from an origin, which lies at the undisturbed number or just on Player 1's side of it.
type walk struct {
	*Game
	rising bool
	origin rational.Number
	slope  rational.Number // where the last walk ended

	lock sync.Mutex
	seen []response // in the last walk
}

// response is an adversary that is best at a multiplier, but for the slack.
type response struct {
	multiplier, slack rational.Number
	gain, cost        interval
}

func (r response) point() solve.Point { return solve.Point{Gain: r.gain.middle, Cost: r.cost.middle} }

func (w *walk) gain(number interval) interval {
	if number = number.plus(w.origin.Neg()); w.rising {
		return number
	}
	return number.negated()
}

func (w *walk) find(ctx context.Context, s *problem.Setting, precision solve.Precision) (*problem.Finding, error) {
	w.seen = nil
	edge, err := prices.Walk(ctx, s, precision, func(ctx context.Context, multiplier rational.Number) (solve.Point, error) {
		values, slack, err := w.run(ctx, precision, sweep{width: 2, multiplier: multiplier})
		if err != nil {
			return solve.Point{}, err
		}
		r := response{multiplier, slack, w.gain(w.asked(values[0])), values[1]}
		w.lock.Lock()
		defer w.lock.Unlock()
		w.seen = append(w.seen, r)
		return r.point(), nil
	}, w.slope)
	if edge == nil || err != nil && !errors.Is(err, solve.ErrImprecise) {
		return nil, err
	}
	found := &problem.Finding{}
	w.slope, found.Point.Value, found.Attained = edge.Slope, edge.Price(s.Threshold.Level), s.Threshold.Strict
	if err == nil && precision.Method == solve.Enclose {
		found.Bounds, err = w.bounds(*edge, s.Threshold.Level)
	}
	return found, err
}

// bounds proves the price from below by duality, and from above by mixing the ends of the edge, each
// at its least gain and its greatest cost.
func (w *walk) bounds(edge prices.Edge, level rational.Number) (*model.Bounds, error) {
	var bounds model.Bounds
	proved := edge
	for _, r := range w.seen {
		p := r.point()
		bounds.Lower = solve.Max(bounds.Lower, r.multiplier.Mul(level).Sub(p.Payoff(r.multiplier)).Sub(r.slack))
		if worst := (solve.Point{Gain: r.gain.low, Cost: r.cost.high}); p.Gain.Equal(edge.High.Gain) && p.Cost.Equal(edge.High.Cost) {
			proved.High = worst
		} else if p.Gain.Equal(edge.Low.Gain) && p.Cost.Equal(edge.Low.Cost) {
			proved.Low = worst
		}
	}
	if proved.High.Gain.Cmp(level) < 0 || proved.Low.Gain.Cmp(level) > 0 {
		return nil, solve.ErrImprecise
	}
	bounds.Upper = proved.Price(level)
	return &bounds, nil
}
