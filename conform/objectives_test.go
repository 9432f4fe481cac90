package conform_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

func TestAutoAgreesOnObjectives(t *testing.T) {
	forObjectives(t, 320, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		reply, _, err := conform.Ask(c, ctx, algorithms.Options{})
		return reply, err
	})
}

func TestCertificatesOfObjectivesAreAccepted(t *testing.T) {
	forObjectives(t, 192, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		if c.Task == conform.Prob {
			optimum, err := provedOptimum(ctx, c, algorithms.Options{})
			return conform.Reply{Value: valueOf(optimum).String()}, err
		}
		answer, err := proved(ctx, c)
		return conform.ReplyOf(answer), err
	})
}

func TestStrategiesAndAttacksAchieveObjectives(t *testing.T) {
	forObjectives(t, 192, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		switch c.Task {
		case conform.Eval:
			return holds(func(ctx context.Context, c conform.Case, _ model.Answer) error {
				return boundedAttacksHold(ctx, c, algorithms.Options{})
			})(ctx, c)
		case conform.Synth:
			return holds(synthesisIsAttained)(ctx, c)
		}
		kept, err := keptValue(ctx, c, algorithms.Options{})
		return conform.Reply{Value: kept.String()}, err
	})
}

func TestFloatIsWithinToleranceOnObjectives(t *testing.T) {
	forObjectives(t, 192, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		if c.Task != conform.Prob {
			return holds(func(ctx context.Context, c conform.Case, exact model.Answer) error {
				_, err := compareFloat(ctx, c, exact)
				return err
			})(ctx, c)
		}
		return holdsOfValue(ctx, c, func(exact conform.Value) error { return compareFloatValue(ctx, c, exact) })
	})
}

func compareFloatValue(ctx context.Context, c conform.Case, exact conform.Value) error {
	float, err := c.Optimum(ctx, algorithms.Options{Engine: algorithms.Float})
	if err == nil && (!float.Approximate || float.Infinite != exact.Infinite || !float.CloseCall && !near(float.Value, exact.Number)) {
		return fmt.Errorf("float gives %s for %s, and no close call", valueOf(float), exact)
	}
	return unlessTooFine(c, err)
}

func TestBoundsEncloseObjectives(t *testing.T) {
	forObjectives(t, 128, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		options := algorithms.Options{Precision: anyPrecision(c)}
		if c.Task != conform.Prob {
			return holds(func(ctx context.Context, c conform.Case, exact model.Answer) error {
				return enclosed(ctx, c, exact, options.Precision)
			})(ctx, c)
		}
		return holdsOfValue(ctx, c, func(exact conform.Value) error { return valueIsEnclosed(ctx, c, exact, options) })
	})
}

func valueOf(o algorithms.Optimum) conform.Value {
	return conform.Value{Number: o.Value, Infinite: o.Infinite}
}

// holdsOfValue is holds for the task Prob.
func holdsOfValue(ctx context.Context, c conform.Case, law func(conform.Value) error) (conform.Reply, error) {
	exact, err := c.Optimum(ctx, algorithms.Options{})
	if err != nil {
		return conform.Reply{}, err
	}
	return conform.Reply{Value: valueOf(exact).String()}, law(valueOf(exact))
}

// provedOptimum returns the auto engine's optimum, once its certificate has been accepted.
func provedOptimum(ctx context.Context, c conform.Case, options algorithms.Options) (algorithms.Optimum, error) {
	options.Certificate = true
	optimum, err := c.Optimum(ctx, options)
	if err != nil {
		return optimum, err
	}
	claim, err := checked(ctx, optimum.Certificate, proofs.Subject{Game: c.Game, Query: &c.Query, Strategy: c.Strategy})
	if err == nil && (claim.Infinite != optimum.Infinite || !claim.Infinite && !rational.FromRat(claim.Value.Rat()).Equal(optimum.Value)) {
		err = fmt.Errorf("the certificate claims %v, and the value is %s", claim.Value, valueOf(optimum))
	}
	return optimum, err
}

// keptValue returns what the strategy that an engine finds, or else the given one, guarantees from its file.
func keptValue(ctx context.Context, c conform.Case, options algorithms.Options) (conform.Value, error) {
	optimum, err := c.Optimum(ctx, options)
	if err == nil && c.Strategy == nil {
		if c.Strategy, err = written(c.Game, optimum.Strategy); err == nil {
			optimum, err = c.Optimum(ctx, algorithms.Options{})
		}
	}
	return valueOf(optimum), err
}

func valueIsEnclosed(ctx context.Context, c conform.Case, exact conform.Value, options algorithms.Options) error {
	got, err := provedOptimum(ctx, c, options)
	if err != nil {
		return err
	}
	kept, err := keptValue(ctx, c, options)
	switch {
	case err != nil:
		return err
	case got.Infinite != exact.Infinite || kept.Infinite != exact.Infinite || c.Strategy == nil && !between(boundsOf(got.Bounds, got.Value), kept.Number):
		return fmt.Errorf("the value is %s, given as %s in %v, and its strategy keeps %s", exact, valueOf(got), got.Bounds, kept)
	}
	return encloses("the value", got.Bounds, got.Value, exact.Number, options.Precision)
}
