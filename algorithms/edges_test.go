package algorithms_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// prismText loads a model from its source, with the objective of likely reaching s=1.
func prismText(t *testing.T, text string, disturb ...string) (*model.Game, model.Objective) {
	t.Helper()
	loaded, err := formats.Load(t.Context(), "-", formats.Options{Stdin: strings.NewReader(text), Disturb: disturb, Property: "P>0.5 [F s=1]"})
	require.NoError(t, err)
	objective, err := loaded.Objective()
	require.NoError(t, err)
	return loaded.Game, objective
}

// retry loses one disturbed run in so many.
func retry(odds int) string {
	return fmt.Sprintf(`mdp module m s : [0..2];
		[go] s=0 -> (s'=1); [d] s=0 -> 1/%[1]d:(s'=2) + 1-1/%[1]d:true; [] s>0 -> true; endmodule`, odds)
}

func TestLongBudgetsAndGreatCostsHaveTheirClosedForms(t *testing.T) {
	for _, c := range []struct {
		odds                     int
		disturb, worst, expected string
	}{
		{14427, "d", "10000", "14427/2"}, // the least k with (1 − 1/odds)^k ≤ 1/2
		{3, "d=1000000000", "2000000000", "1500000000"},
	} {
		game, objective := prismText(t, retry(c.odds), c.disturb)
		got, err := algorithms.Evaluate(t.Context(), game, objective, nil, algorithms.Options{})
		require.NoError(t, err)
		assert.Equal(t, [2]string{c.worst, c.expected}, [2]string{got.Worst.Transient(), got.Expected.Transient()})
	}
}

// Each gap needs the next arithmetic: floats, 128 bits, 1,024 bits, and at last fractions.
func TestThresholdsBesideALongValueAreToldApart(t *testing.T) {
	const budget = 700
	survival := rational.One()
	for range budget {
		survival = survival.Mul(rational.New(999, 1000))
	}
	game, objective := prismText(t, retry(1000), "d")
	worst := func(bound rational.Number, strict bool) string {
		objective.Bound, objective.Strict = bound, strict
		got, err := algorithms.Evaluate(t.Context(), game, objective, nil, algorithms.Options{Measure: model.Worst})
		require.NoError(t, err)
		return got.Worst.Transient()
	}
	for _, bits := range []int{20, 80, 500, 3000} {
		assert.Equal(t, "700", worst(survival.Add(rational.PowerOfTwo(-bits)), false), bits)
		assert.Equal(t, "701", worst(survival.Sub(rational.PowerOfTwo(-bits)), true), bits)
	}
	assert.Equal(t, "700", worst(survival, true))
	assert.Equal(t, "701", worst(survival, false))
}

func TestSynthesisCountsOnlyWhereItMust(t *testing.T) {
	counting := 0
	eachCase(t, func(t *testing.T, c cases.Case) {
		worst := algorithms.Options{Measure: model.Worst}
		best, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, worst)
		require.NoError(t, err)
		for s := range model.State(c.Game.NumStates()) {
			if steps := best.WorstStrategy.Steps(0, s); len(steps) > 1 {
				counting++
				for _, step := range steps {
					plain, err := algorithms.Evaluate(t.Context(), c.Game, c.Objective, withChoice(t, best.WorstStrategy, s, step.Choice), worst)
					require.NoError(t, err)
					assert.Negative(t, plain.Worst.Cmp(*best.Worst), "state %s need not count", c.Game.Name(s))
				}
			}
		}
	})
	assert.Positive(t, counting)
}

func withChoice(t *testing.T, strategy *model.Strategy, at model.State, choice model.Choice) *model.Strategy {
	builder := model.NewStrategyBuilder(strategy.Game())
	for s := range model.State(strategy.Game().NumStates()) {
		if steps := strategy.Steps(0, s); steps != nil {
			require.NoError(t, builder.Count(0, s, steps))
		}
	}
	require.NoError(t, builder.Choose(0, at, choice))
	return builder.Build()
}

func TestAStoppedRunSaysWhatItHasProved(t *testing.T) {
	game, objective := prismText(t, retry(1000), "d")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := algorithms.Synthesize(ctx, game, objective, algorithms.Options{Progress: func(stage string) {
		if strings.HasSuffix(stage, "budget of 40") {
			cancel()
		}
	}})
	stopped, ok := errors.AsType[*algorithms.StoppedError](err)
	require.True(t, ok, err)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, model.Worst, stopped.Measure)
	assert.Equal(t, "(40, 0)", stopped.AtLeast.String())
}

func TestSynthesisGivesTheBestProbabilityOfAHopelessObjective(t *testing.T) {
	game, objective := prismText(t, `mdp module m s : [0..2];
		[a] s=0 -> 1/4:(s'=1) + 3/4:(s'=2); [b] s=0 -> 1/3:(s'=1) + 2/3:(s'=2); [] s>0 -> true; endmodule`)
	for _, measure := range []model.Measure{model.Worst, model.Expected} {
		got, err := algorithms.Synthesize(t.Context(), game, objective, algorithms.Options{Measure: measure})
		require.NoError(t, err)
		assert.Equal(t, "1/3", got.BestUndisturbed.String())
	}
}

func TestMisuseIsAnError(t *testing.T) {
	game, objective := prismText(t, retry(2), "d")
	other, _ := prismText(t, retry(3), "d")
	_, err := algorithms.Evaluate(t.Context(), game, objective, model.NewStrategyBuilder(other).Build(), algorithms.Options{})
	require.ErrorContains(t, err, "another game")
	_, err = algorithms.Synthesize(t.Context(), nil, objective, algorithms.Options{})
	require.ErrorContains(t, err, "no game")
	_, err = algorithms.Synthesize(t.Context(), game, objective, algorithms.Options{Engine: algorithms.Float, Certificate: true})
	require.ErrorIs(t, err, algorithms.ErrUnsupported)
	objective.Bound = rational.Int(2)
	_, err = algorithms.Synthesize(t.Context(), game, objective, algorithms.Options{})
	require.ErrorContains(t, err, "outside [0,1]")
}
