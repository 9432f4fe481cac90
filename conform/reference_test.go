package conform_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/internal/solvertest"
)

func TestReferenceAgreesWithBruteForce(t *testing.T) {
	solvertest.Require(t, "z3")
	forAll(t, 20, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		result, err := c.Solve(ctx, algorithms.Options{Engine: algorithms.Reference})
		return conform.ReplyOf(result.Answer), err
	})
}

func TestReferenceAgreesOnObjectives(t *testing.T) {
	solvertest.Require(t, "z3")
	forObjectives(t, 32, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		options := algorithms.Options{Engine: algorithms.Reference}
		reply, _, err := conform.Ask(c, ctx, options)
		if err != nil || c.Strategy != nil {
			return reply, err
		}
		kept, err := keptBySynthesis(ctx, c, options)
		if err == nil && fmt.Sprint(kept.Worst, kept.Expected, kept.Value) != fmt.Sprint(reply.Worst, reply.Expected, reply.Value) {
			err = fmt.Errorf("synthesis claims %v, and its strategies have %v", reply, kept)
		}
		return reply, err
	})
}

// keptBySynthesis returns what the strategies that an engine finds have by its own evaluation.
func keptBySynthesis(ctx context.Context, c conform.Case, options algorithms.Options) (conform.Reply, error) {
	if c.Task == conform.Prob {
		optimum, err := c.Optimum(ctx, options)
		if err != nil {
			return conform.Reply{}, err
		}
		c.Strategy = optimum.Strategy
		reply, _, err := conform.Ask(c, ctx, options)
		return reply, err
	}
	found, err := algorithms.Synthesize(ctx, c.Game, c.Objective, options)
	if err != nil {
		return conform.Reply{}, err
	}
	c.Task, c.Strategy = conform.Eval, found.WorstStrategy
	worst, _, err := conform.Ask(c, ctx, options)
	if err != nil {
		return worst, err
	}
	c.Strategy = found.ExpectedStrategy
	both, _, err := conform.Ask(c, ctx, options)
	both.Worst = worst.Worst
	return both, err
}

func TestReferenceMatchesKnownObjectives(t *testing.T) {
	solvertest.Require(t, "z3")
	forKnown(t, 60, func(t *testing.T, all []known) {
		for _, k := range all {
			got, _, err := conform.Ask(k.Case, t.Context(), algorithms.Options{Engine: algorithms.Reference})
			require.NoError(t, err, k.Name)
			got.Attained = nil
			assert.Equal(t, k.stated, got, k.Name)
		}
	})
}
