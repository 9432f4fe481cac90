package algorithms_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
)

func eachCase(t *testing.T, check func(*testing.T, cases.Case)) {
	for name, list := range map[string]func(testing.TB) []cases.Case{"worked": cases.Worked, "random": cases.Random} {
		t.Run(name, func(t *testing.T) {
			for _, c := range list(t) {
				t.Run(c.Name, func(t *testing.T) { check(t, c) })
			}
		})
	}
}

func assertPoints(t *testing.T, want, got model.Answer) {
	t.Helper()
	assert.Equal(t, want.Worst.String(), got.Worst.String(), "worst")
	assert.Equal(t, want.Expected.String(), got.Expected.String(), "expected")
}

func TestEvaluationMatchesKnownAnswers(t *testing.T) {
	eachCase(t, func(t *testing.T, c cases.Case) {
		got, err := algorithms.Evaluate(t.Context(), c.Game, c.Objective, c.Strategy, algorithms.Options{})
		require.NoError(t, err)
		assertPoints(t, c.Eval, got.Answer)
	})
}

func TestSynthesisMatchesKnownAnswersAndItsStrategiesHaveThem(t *testing.T) {
	eachCase(t, func(t *testing.T, c cases.Case) {
		got, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{})
		require.NoError(t, err)
		assertPoints(t, c.Synth, got.Answer)

		worst, err := algorithms.Evaluate(t.Context(), c.Game, c.Objective, got.WorstStrategy, algorithms.Options{Measure: model.Worst})
		require.NoError(t, err)
		expected, err := algorithms.Evaluate(t.Context(), c.Game, c.Objective, got.ExpectedStrategy, algorithms.Options{Measure: model.Expected})
		require.NoError(t, err)
		assertPoints(t, c.Synth, model.Answer{Worst: worst.Worst, Expected: expected.Expected})
		assert.Equal(t, got.Attained, expected.Attained)
		assert.Empty(t, worst.Silent)
		assert.Empty(t, expected.Silent)
	})
}

func TestFloatEngineIsNearKnownAnswersOrSaysSo(t *testing.T) {
	assertNear := func(t *testing.T, want model.Answer, got algorithms.Result) {
		assert.True(t, got.Approximate)
		for _, pair := range [][2]*model.BreakingPoint{{want.Worst, got.Worst}, {want.Expected, got.Expected}} {
			if !got.CloseCall {
				assert.Equal(t, pair[0].Regime, pair[1].Regime)
				assert.InDelta(t, pair[0].Value.Float64(), pair[1].Value.Float64(), 1e-8*(1+pair[0].Value.Float64()))
			}
		}
	}
	eachCase(t, func(t *testing.T, c cases.Case) {
		evaluation, err := algorithms.Evaluate(t.Context(), c.Game, c.Objective, c.Strategy, algorithms.Options{Engine: algorithms.Float})
		require.NoError(t, err)
		assertNear(t, c.Eval, evaluation.Result)
		synthesis, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{Engine: algorithms.Float})
		require.NoError(t, err)
		assertNear(t, c.Synth, synthesis.Result)
	})
}
