package problem

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Order compares a bound on the gain with the threshold. An estimate counts as a tie if it is near,
// relative to its distance from the base, since that is what floats hold.
func (s *Setting) Order(bound *solve.Bound, precision ladder.Precision) int {
	if bound.Boundless {
		return bound.Infinity
	}
	if precision.Method != ladder.Estimate {
		return bound.Initial.Cmp(s.Threshold.Level)
	}
	base := rational.Int(bound.Base)
	return precision.Compare(bound.Initial.Sub(base), s.Threshold.Level.Sub(base))
}

// Deciding climbs the ladder for comparisons with the threshold.
func (s *Setting) Deciding(attempt func(ladder.Precision) error) error {
	return s.Accuracy.Deciding(s.Arena.NumStates()).Climb(func(precision ladder.Precision) error {
		s.CloseCall = s.CloseCall || precision.Method == ladder.Estimate
		return attempt(precision)
	})
}

// Decision says how the value of a game stands to the threshold.
type Decision struct {
	Order  int
	Breaks bool
	// Bound shows it: the adversary's if the value breaks, and otherwise Player 1's.
	Bound *solve.Bound
	// Solution is near the value. At a tie it is the value, except in the float engine.
	Solution *solve.Solution
}

// Decide takes fractions only if no bound in floats falls on one side of the threshold.
func (s *Setting) Decide(ctx context.Context, game *solve.Game) (d Decision, err error) {
	if game.Boundless() {
		d = Decision{Order: game.Infinity, Breaks: game.Infinity > 0, Solution: game.Unsolved()}
		d.Bound, err = d.Solution.Bound(ctx, solve.Direction(-game.Infinity))
		return d, err
	}
	err = s.Deciding(func(precision ladder.Precision) (err error) {
		if d.Solution, err = game.Value(ctx, precision); err != nil {
			return err
		}
		return s.decideBy(ctx, &d, precision)
	})
	return d, err
}

func (s *Setting) decideBy(ctx context.Context, d *Decision, precision ladder.Precision) error {
	point, err := d.Solution.Initial()
	if err != nil {
		return err
	}
	d.Order = s.Order(&solve.Bound{Initial: point.Gain, Base: d.Solution.Game.Base}, precision)
	direction := solve.Above
	if d.Breaks = s.Threshold.Breaks(d.Order); d.Breaks {
		direction = solve.Below
	}
	proving := precision.Method == ladder.Enclose && d.Solution.Gain == nil
	if proving && d.Order == 0 && !d.Solution.Game.Decided() {
		return ladder.ErrImprecise
	}
	if d.Bound, err = d.Solution.Bound(ctx, direction); err == nil && s.Order(d.Bound, precision) != d.Order {
		return ladder.ErrImprecise
	}
	return err
}

// Measure climbs the ladder for numbers, until the search gives an exact one or bounds that are near
// enough. The float engine ends with an estimate, even that of a search that stalled.
func (s *Setting) Measure(search func(ladder.Precision) (*Finding, error)) (found *Finding, err error) {
	err = s.Accuracy.Measuring(s.Arena.NumStates()).Climb(func(precision ladder.Precision) (err error) {
		found, err = search(precision)
		switch {
		case err == nil && found.Infinite && (precision.Method != ladder.Estimate || !s.Proof):
			return nil // the graph has shown it
		case precision.Method == ladder.Estimate && s.Accuracy.FloatsOnly && found != nil && (err == nil || errors.Is(err, ladder.ErrImprecise)):
			s.CloseCall = true
			return nil
		case err != nil || precision.Method == ladder.Exact:
			return err
		case precision.Method == ladder.Estimate:
			return ladder.ErrImprecise
		}
		lower, upper := found.Bounds.Lower, found.Bounds.Upper
		if found.Point.Value = ladder.Max(lower, found.Point.Value); found.Point.Value.Cmp(upper) > 0 {
			found.Point.Value = upper
		}
		shown := Shown(lower, upper)
		s.Hooks.Proved(model.BreakingPoint{Regime: found.Point.Regime, Value: shown.Lower})
		s.Hooks.Capped(model.BreakingPoint{Regime: found.Point.Regime, Value: shown.Upper})
		if !s.Accuracy.Accepts(lower, upper) {
			return ladder.ErrImprecise
		}
		return nil
	})
	return found, err
}
