package conform_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/conform/internal/aim"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// precisions run from crude to beyond what a double holds.
var precisions = []rational.Number{
	rational.New(1, 4), rational.New(1, 1000), rational.New(1, 1e6), rational.New(1, 1e12), rational.PowerOfTwo(-80),
}

func anyPrecision(c conform.Case) rational.Number { return precisions[chance(c).Intn(len(precisions))] }

func TestBoundsEncloseBruteForce(t *testing.T) {
	forAll(t, 300, holds(func(ctx context.Context, c conform.Case, exact model.Answer) error {
		return enclosed(ctx, c, exact, anyPrecision(c))
	}))
}

// Above 1,000 states, the engine sweeps a component of over 256 in place of solving it.
func TestBoundsEncloseTheExactAnswerOnSweptGames(t *testing.T) {
	for n := range scaled(t, 1) {
		name := fmt.Sprintf("seed%d-%d", seed(t), n)
		t.Run(name, func(t *testing.T) {
			random := chance(conform.Case{Name: name})
			k := aim.Connected(random, 1100)
			if n%5 == 1 {
				aim.Rewarded(random, k)
			}
			c, err := conform.QuestionOf(name, k)
			require.NoError(t, err)
			k.Threshold, err = threshold(t.Context(), c, random, algorithms.Options{Engine: algorithms.Float})
			require.NoError(t, err)
			k.Strict = random.Intn(2) == 0
			c, err = conform.QuestionOf(name, k)
			require.NoError(t, err)
			if n%4 != 3 { // an exact synthesis takes long
				calm, err := algorithms.Probability(t.Context(), c.Game, c.Objective.Query(), algorithms.Options{Engine: algorithms.Float})
				require.NoError(t, err)
				c.Task, c.Strategy = conform.Eval, calm.Strategy
			}
			exact, err := c.Solve(t.Context(), algorithms.Options{})
			require.NoError(t, err)
			t.Logf("%d states: %s", len(k.States), describe(exact.Answer))
			require.NoError(t, enclosed(t.Context(), c, exact.Answer, precisions[1+n%3]))
		})
	}
}

// enclosed returns an error unless, at a precision, the bounds hold the exact answer, and the
// certificate, the strategies and the attacks bear them out.
func enclosed(ctx context.Context, c conform.Case, exact model.Answer, epsilon rational.Number) error {
	options, more := algorithms.Options{Precision: epsilon}, boundedStrategiesHold
	if c.Task == conform.Eval {
		more = boundedAttacksHold
	}
	if err := errors.Join(boundsAreProved(ctx, c, exact, options), more(ctx, c, options), valuesAreEnclosed(ctx, c, options)); err != nil {
		return fmt.Errorf("at precision %g: %w", epsilon.Float64(), err)
	}
	return nil
}

func boundsAreProved(ctx context.Context, c conform.Case, exact model.Answer, options algorithms.Options) error {
	for _, options.Certificate = range []bool{false, true} {
		got, err := c.Solve(ctx, options)
		switch {
		case err != nil:
			return err
		case got.Worst.Regime != exact.Worst.Regime || got.Expected.Regime != exact.Expected.Regime || got.Attained != exact.Attained || got.Approximate:
			return fmt.Errorf("%s is of another kind than %s", describe(got.Answer), describe(exact))
		case got.Worst.Regime == model.Finite && got.WorstBounds != nil && !got.WorstBounds.Lower.Equal(got.WorstBounds.Upper):
			return errors.New("the worst-case transient is not exact")
		}
		err = errors.Join(
			encloses("worst", got.WorstBounds, got.Worst.Value, exact.Worst.Value, options.Precision),
			encloses("expected", got.ExpectedBounds, got.Expected.Value, exact.Expected.Value, options.Precision))
		if err == nil && options.Certificate {
			err = certifies(ctx, c, got)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// boundsOf returns the bounds around a number, which are the number itself if it is exact.
func boundsOf(bounds *model.Bounds, number rational.Number) model.Bounds {
	if bounds == nil {
		return model.Bounds{Lower: number, Upper: number}
	}
	return *bounds
}

func between(b model.Bounds, x rational.Number) bool {
	return b.Lower.Cmp(x) <= 0 && x.Cmp(b.Upper) <= 0
}

func encloses(what string, bounds *model.Bounds, estimate, exact, epsilon rational.Number) error {
	b := boundsOf(bounds, estimate)
	if !between(b, exact) || !between(b, estimate) || b.Upper.Sub(b.Lower).Cmp(epsilon.Mul(exact.Abs())) > 0 {
		return fmt.Errorf("%s is %s, and given as %s in [%s, %s]", what, exact.Decimal(30), estimate.Decimal(30), b.Lower.Decimal(30), b.Upper.Decimal(30))
	}
	return nil
}

func boundedStrategiesHold(ctx context.Context, c conform.Case, options algorithms.Options) error {
	found, err := algorithms.Synthesize(ctx, c.Game, c.Objective, options)
	if err != nil {
		return err
	}
	has, err := evaluateBoth(ctx, c, found)
	if err != nil {
		return err
	}
	lower := func(p *model.BreakingPoint, bounds *model.Bounds) model.BreakingPoint {
		return *point(p.Regime, boundsOf(bounds, p.Value).Lower)
	}
	if has.Worst.Cmp(lower(found.Worst, found.WorstBounds)) < 0 || has.Expected.Cmp(lower(found.Expected, found.ExpectedBounds)) < 0 {
		return fmt.Errorf("synthesis claims about %s, and its strategies have %s", describe(found.Answer), describe(has))
	}
	return nil
}

func boundedAttacksHold(ctx context.Context, c conform.Case, options algorithms.Options) error {
	_, err := attackAndReplay(ctx, c, options)
	return err
}

// valuesAreEnclosed holds the undisturbed value, in both directions, against the exact one.
func valuesAreEnclosed(ctx context.Context, c conform.Case, options algorithms.Options) error {
	query := c.Objective.Query()
	for _, query.Minimize = range []bool{false, true} {
		exact, err := algorithms.Probability(ctx, c.Game, query, algorithms.Options{})
		if err != nil {
			return err
		}
		options.Certificate = true
		got, err := algorithms.Probability(ctx, c.Game, query, options)
		if err != nil {
			return err
		}
		_, err = checked(ctx, got.Certificate, proofs.Subject{Game: c.Game, Query: &query})
		if err = errors.Join(err, encloses("the value", got.Bounds, got.Value, exact.Value, options.Precision)); err != nil {
			return fmt.Errorf("minimising %t: %w", query.Minimize, err)
		}
	}
	return nil
}
