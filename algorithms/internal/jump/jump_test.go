package jump_test

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/jump"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// In s the adversary takes 1/2 at once, until the slow road through t offers more: from the layer
// k+1 with 1 − (1 − 10⁻⁵)ᵏ > 1/2, which is 69,316.
func TestAJumpEndsWhereThePolicyChanges(t *testing.T) {
	const squarings = 18
	const layers = 1<<squarings + 1
	e := arenatest.Reach(t, `
		s: go G | dNow 1/2 B 1/2 G | dRoad t
		t: go G | d 1e-5 B 0.99999 t`)
	payoff := rules.Reaching(arena.Controller, e.Having(arena.Won))
	payoff.Base, payoff.CanStop, payoff.StopOwner = 0, e.Having(arena.Open), arena.Adversary
	calm := make([]linear.Value, e.NumStates())
	calm[e.State("B")] = linear.Int(1)

	j := jump.New(e.Arena, solve.New(e.Arena, e.Roles(arena.Off), payoff), 1, [][]linear.Value{calm})
	require.NoError(t, j.Forward(t.Context(), layers, func([]linear.Value) bool { return true }))
	require.EqualValues(t, layers, j.Layers)
	require.Len(t, j.Runs, 2)
	assert.EqualValues(t, 69316, j.Runs[1].From)
	assert.Equal(t, "s:dRoad t:d", e.Played(j.Runs[1].Adversary))

	survival := new(big.Float).SetPrec(400).SetRat(big.NewRat(99999, 100000))
	for range squarings {
		survival.Mul(survival, survival)
	}
	want, _ := survival.Rat(nil)
	assert.Negative(t, j.Layer(0)[e.State("s")].Number().Add(rational.FromRat(want)).Sub(rational.One()).Abs().Cmp(jump.Error()))
}
