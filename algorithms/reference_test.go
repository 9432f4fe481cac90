package algorithms_test

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/smt"
)

func TestOnlyTheReferenceEnginesGamesNeedASolver(t *testing.T) {
	opts := algorithms.Options{Engine: algorithms.Reference, SMT: []string{"no-such-solver"}}
	game, objective, strategy := drone(t, 7, 0)
	evaluation, err := algorithms.Evaluate(t.Context(), game, objective, strategy, opts)
	require.NoError(t, err)
	require.Positive(t, evaluation.Statistics.Pivots)
	auto, err := algorithms.Evaluate(t.Context(), game, objective, strategy, algorithms.Options{})
	require.NoError(t, err)
	assertPoints(t, auto.Answer, evaluation.Answer)

	optimum, err := algorithms.Probability(t.Context(), game, model.Query{Path: objective.Path}, opts)
	require.NoError(t, err)
	require.Equal(t, "53719418401376483956802317713992770154080340345/53719538518351847967034440947330039950120595647", optimum.Value.String())

	_, err = algorithms.Synthesize(t.Context(), game, objective, opts)
	require.ErrorIs(t, err, smt.ErrSolver)
}

func TestTheReferenceEngineSaysWhatItDoesNotGive(t *testing.T) {
	c := cases.Worked(t)[0]
	for word, opts := range map[string]algorithms.Options{"attacks": {Attack: true}, "certificates": {Certificate: true}} {
		opts.Engine = algorithms.Reference
		_, err := algorithms.Evaluate(t.Context(), c.Game, c.Objective, c.Strategy, opts)
		require.ErrorIs(t, err, algorithms.ErrUnsupported)
		require.ErrorContains(t, err, "the reference engine gives no "+word)
	}
}

func TestTheReferenceEngineStopsWithWhatItHasProved(t *testing.T) {
	game, objective, strategy := drone(t, 7, 0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := algorithms.Evaluate(ctx, game, objective, strategy, algorithms.Options{Engine: algorithms.Reference, Progress: func(stage string) {
		if stage == "solving LP_3" {
			cancel()
		}
	}})
	var stopped *algorithms.StoppedError
	require.ErrorAs(t, err, &stopped)
	require.Equal(t, "(3, 0)", stopped.AtLeast.String())
}
