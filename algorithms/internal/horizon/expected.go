package horizon

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Expected returns the expected breaking point, without a strategy.
func (e *Engine) Expected(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	calm, err := e.holding(ctx, objective, 0, nil)
	if err != nil || len(calm) == 0 {
		return e.conclude(&engine.Verdict{Attained: true}), err
	}
	if held, err := e.holding(ctx, objective, unlimited, nil); err != nil || len(held) > 0 {
		return e.conclude(&engine.Verdict{Point: model.BreakingPoint{Regime: model.Unbreakable}}), err
	}
	w := e.newWalk(objective.Cap, calm[0])
	level := w.gain(interval{objective.Bound, objective.Bound, objective.Bound}).middle
	setting := &problem.Setting{Options: e.Options, Arena: a, Threshold: problem.Threshold{Level: level, Strict: objective.Strict}}
	var found *problem.Finding
	if w.choice {
		found, err = prices.Stepped(ctx, setting, w.play, true)
	} else {
		found, err = setting.Measure(func(precision ladder.Precision) (*problem.Finding, error) { return w.find(ctx, setting, precision) })
	}
	if e.closeCall = e.closeCall || setting.CloseCall; err != nil {
		return nil, err
	}
	return e.conclude(&found.Verdict), nil
}

// withinMeans returns the numbers that Player 1 can ensure within expected budgets, without strategies.
func (e *Engine) withinMeans(ctx context.Context, query model.Query, budgets []rational.Number) (verdicts []*engine.Verdict, err error) {
	var calm []interval
	err = e.climb(func(precision ladder.Precision) (err error) {
		calm, err = e.pass(ctx, precision, e.newSweep(0, false))
		return err
	})
	if err != nil {
		return nil, err
	}
	w, options := e.newWalk(query.Minimize, calm[0]), e.Options
	options.Hooks = engine.Silent() // a stop reports no bounds on a number that may be negative
	options.Hooks.Stage = e.Hooks.Stage
	for _, budget := range budgets {
		setting := &problem.Setting{Options: options, Arena: e.Arena, Zero: w.origin, Falling: !w.rising, Budget: &budget}
		if w.rising {
			setting.Zero = w.origin.Neg()
		}
		if !e.probability {
			setting.Least = e.offset
		}
		var verdict *engine.Verdict
		if budget.IsZero() {
			verdict, err = engine.Value(ctx, e, e.Arena, query)
		} else if found, failed := prices.Stepped(ctx, setting, w.play, w.choice); failed != nil {
			err = failed
		} else {
			e.closeCall = setting.CloseCall
			verdict = e.conclude(&found.Verdict)
		}
		if err != nil {
			break
		}
		verdicts = append(verdicts, verdict)
	}
	return verdicts, err
}

// walk answers the questions of the hull and the cover. An adversary's gain is how far it pushes the
// number from an origin, which lies at the undisturbed number or just on Player 1's side of it.
type walk struct {
	*Game
	choice bool // Player 1 has one
	rising bool
	origin rational.Number
	slope  rational.Number // where the last walk ended

	lock sync.Mutex
	seen []response // in the last walk
}

func (g *Game) newWalk(rising bool, calm interval) *walk {
	w := &walk{Game: g, choice: slices.Contains(g.Arena.Controlled, true), rising: rising, origin: calm.high}
	if rising {
		w.origin = calm.low
	}
	return w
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

func (w *walk) respond(ctx context.Context, precision ladder.Precision, play prices.Play) (response, error) {
	s := sweep{width: 4, play: &play}
	if play.Leader == arena.Off || play.Leader == arena.Controller && !w.choice || !play.Free && play.At.Equal(play.Multiplier) {
		s.width, play.At = 2, rational.Number{} // the leader would do the same unbound
	}
	values, slack, err := w.run(ctx, precision, s)
	if err != nil {
		return response{}, err
	}
	return response{play.Multiplier, slack, w.gain(w.asked(values[0])), values[1]}, nil
}

// play is a prices.Stepper.
func (w *walk) play(ctx context.Context, precision ladder.Precision, play prices.Play) (prices.Yield, error) {
	r, err := w.respond(ctx, precision, play)
	if play.Free { // no cost cancels digits
		return prices.Yield{Point: r.point(), Lower: r.gain.low, Upper: r.gain.high}, err
	}
	payoff := r.point().Payoff(play.Multiplier)
	return prices.Yield{Point: r.point(), Lower: payoff.Sub(r.slack), Upper: payoff.Add(r.slack)}, err
}

// find walks the hull of a game in which Player 1 has no choice. Its ends then need no cover.
func (w *walk) find(ctx context.Context, s *problem.Setting, precision ladder.Precision) (*problem.Finding, error) {
	w.seen = nil
	edge, err := prices.Walk(ctx, s, precision, func(ctx context.Context, multiplier rational.Number) (solve.Point, error) {
		r, err := w.respond(ctx, precision, prices.Play{Multiplier: multiplier})
		if err != nil {
			return solve.Point{}, err
		}
		w.lock.Lock()
		defer w.lock.Unlock()
		w.seen = append(w.seen, r)
		return r.point(), nil
	}, w.slope)
	if edge == nil || err != nil && !errors.Is(err, ladder.ErrImprecise) {
		return nil, err
	}
	found := &problem.Finding{}
	w.slope, found.Point.Value, found.Attained = edge.Slope, edge.Price(s.Threshold.Level), s.Threshold.Strict
	if err == nil && precision.Method == ladder.Enclose {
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
		bounds.Lower = ladder.Max(bounds.Lower, r.multiplier.Mul(level).Sub(p.Payoff(r.multiplier)).Sub(r.slack))
		if worst := (solve.Point{Gain: r.gain.low, Cost: r.cost.high}); p.Gain.Equal(edge.High.Gain) && p.Cost.Equal(edge.High.Cost) {
			proved.High = worst
		} else if p.Gain.Equal(edge.Low.Gain) && p.Cost.Equal(edge.Low.Cost) {
			proved.Low = worst
		}
	}
	if proved.High.Gain.Cmp(level) < 0 || proved.Low.Gain.Cmp(level) > 0 {
		return nil, ladder.ErrImprecise
	}
	bounds.Upper = proved.Price(level)
	return &bounds, nil
}
