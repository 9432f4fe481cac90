package auto_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
)

func TestEachRegimeGoesToItsSearch(t *testing.T) {
	const halves = "s: go G | d 1/4 B 1/4 G 1/2 s"
	for _, c := range []struct{ game, bound, worst, expected string }{
		{"s: go 1/2 G 1/2 B | d B", ">0.5", "(0, 0)", "(0, 0)"},
		{arenatest.Gusts, ">2/5", "(2, 0)", "(7/5, 0)"},
		{halves, ">0.5", "(omega, 0)", "(2, 0)"},
		{"s: go G | d s", ">0.25", "(omega, 1)", "(omega, 3/4)"},
		{halves, ">0.4", "(unbreakable, unbreakable)", "(unbreakable, unbreakable)"},
	} {
		a, e := arenatest.Reach(t, c.game).Arena, auto.New(problem.Options{Hooks: engine.Silent()})
		worst, err := e.Worst(t.Context(), a, arenatest.Objective(c.bound))
		require.NoError(t, err)
		expected, err := e.Expected(t.Context(), a, arenatest.Objective(c.bound))
		require.NoError(t, err)
		assert.Equal(t, [2]string{c.worst, c.expected}, [2]string{worst.Point.String(), expected.Point.String()})
	}
}

func TestAValueIsTheProbabilityThatWasAsked(t *testing.T) {
	a := arenatest.Reach(t, "s: a 1/3 G 2/3 B | b 1/4 G 3/4 B").Arena
	for minimize, want := range map[bool]string{false: "1/3", true: "2/3"} {
		value, err := auto.New(problem.Options{Hooks: engine.Silent()}).Value(t.Context(), a, model.Query{Minimize: minimize})
		require.NoError(t, err)
		assert.Equal(t, want, value.Point.Value.String())
	}
}
