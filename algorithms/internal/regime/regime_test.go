package regime_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/regime"
)

func TestKinds(t *testing.T) {
	const halves = "s: go G | d 1/4 B 1/4 G 1/2 s" // C = U = 1/2
	const waiting = `
		s: go G | d t
		t: back s | wait t` // she may keep the adversary from paying, but then never wins
	for _, c := range []struct {
		game, bound string
		want        regime.Kind
	}{
		{halves, ">0.6", regime.Finite}, {halves, ">0.5", regime.Tie}, {halves, ">=0.5", regime.Unbreakable},
		{"s: go G | d s", ">0.5", regime.Frequency}, {waiting, ">0.5", regime.Frequency},
	} {
		r, err := regime.Find(t.Context(), arenatest.Reach(t, c.game).Problem(c.bound, problem.Options{}))
		require.NoError(t, err)
		assert.Equal(t, c.want, r.Kind, c)
	}
}

func TestAnUnbreakableRegimeNamesItsStrategy(t *testing.T) {
	e := arenatest.Avoid(t, `
		s: near t | far s
		t: back s | d B`)
	r, err := regime.Find(t.Context(), e.Problem(">=1", problem.Options{}))
	require.NoError(t, err)
	assert.Equal(t, regime.Unbreakable, r.Kind)
	assert.Equal(t, "s:far", e.Played(r.Controller))
}
