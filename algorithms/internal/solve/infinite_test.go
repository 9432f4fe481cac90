package solve_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
)

func solved(t *testing.T, game *solve.Game) (string, *solve.Solution) {
	t.Helper()
	sol, err := game.Value(t.Context(), ladder.Fractions)
	require.NoError(t, err)
	point, err := sol.Initial()
	require.NoError(t, err)
	return point.Gain.String(), sol
}

func TestAMinimiserNeitherIdlesNorRisksADeadEnd(t *testing.T) {
	e := arenatest.Earn(t, "s: wait u | risk 1/2 G 1/2 B | go$3 1/2 G 1/2 s\nu: back s", true)
	gain, sol := solved(t, e.Problem("<=9", problem.Options{}).Undisturbed())
	assert.Equal(t, "6", gain)
	assert.Equal(t, "s:go", e.Played(sol.Defence()))
	assert.Equal(t, "B", e.Named(sol.Game.InfiniteStates()))
}

func TestAThreatToWaitForcesADearDisturbance(t *testing.T) {
	e := arenatest.Earn(t, "s: go$1 G | wait s | d$2 G", false)
	p := e.Problem(">=9", problem.Options{})
	assert.True(t, p.Undisturbed().Boundless())
	gain, sol := solved(t, p.Unlimited())
	assert.Equal(t, "-2", gain)
	assert.Equal(t, "s:wait", e.Played(sol.Defence()))
}
