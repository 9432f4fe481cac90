package rates_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rates"
	"github.com/brink/brink/algorithms/internal/rules"
)

// The adversary must disturb once in each round: of two steps on the short way, and of three on the long one.
const rounds = `
	s: long t | short u
	t: on u
	u: go G | d s`

func TestTheBestStrategyMakesTheAdversaryDisturbMostOften(t *testing.T) {
	e, half := arenatest.Reach(t, rounds), arenatest.Number("1/2")
	long := arena.Filled(e.NumStates(), arena.NoMove)
	long[0] = 0

	found, err := rates.Worst(t.Context(), e.Problem(">0.5", problem.Options{}).Against(long), nil)
	require.NoError(t, err)
	assert.Equal(t, "(omega, 1/3)", found.Point.String())

	found, err = rates.Worst(t.Context(), e.Problem(">0.5", problem.Options{}), long)
	require.NoError(t, err)
	assert.Equal(t, "(omega, 1/2)", found.Point.String())
	assert.Equal(t, "s:short", e.Played(found.Controller[0].Moves))

	found, err = rates.Worst(t.Context(), e.Problem(">0.5", problem.Options{Accuracy: ladder.Accuracy{Epsilon: arenatest.Number("1e-9")}}), long)
	require.NoError(t, err)
	assert.Equal(t, [2]int{-1, 1}, [2]int{found.Bounds.Lower.Cmp(half), found.Bounds.Upper.Cmp(half)})
}

func TestAnAdversaryThatDoesNotBreakProvesNothing(t *testing.T) {
	e := arenatest.Reach(t, "s: go G | d s")
	idle := arena.Filled(e.NumStates(), rules.Pass)
	idle[0] = 0
	_, err := rates.ProveAttack(t.Context(), e.Problem(">0.5", problem.Options{}), idle, ladder.Fractions)
	require.ErrorIs(t, err, ladder.ErrImprecise)
}
