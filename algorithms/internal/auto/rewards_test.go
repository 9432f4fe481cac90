package auto_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
)

func TestEachKindOfLoopHasItsBreakingPoints(t *testing.T) {
	for name, c := range map[string]struct{ game, bound, want string }{
		"a free loop":                      {"s: go$1 G | d=2 B", "<=9", "(2, 0) (0, 0) false"},
		"a loop that earns":                {"s: go$1 G | d$2 s", "<7", "(3, 0) (3, 0) true"},
		"one that is too dear to get to":   {"s: go$1 G | d=5 u\nu: go G | d$2 u", "<7", "(9, 0) (3, 0) false"},
		"a loop that earns nothing":        {"s: go u\nu: go$1 G | d s", "<=2", "(omega, 1/2) (omega, 0) false"},
		"waiting ties with the dear route": {"s: far$5 G | wait u\nu: go G | d s", "<=3", "(omega, 1/2) (omega, 0) false"},
		"no loop":                          {"s: go$1 G | d$2 G", "<=2", "(unbreakable, unbreakable) (unbreakable, unbreakable) false"},
		"no budget is sure of the goal":    {"s: wait s | d$1 1/2 s 1/2 G", ">=3", "(omega, 0) (2, 0) true"},
		"a tie under a floor":              {"s: go$4 G | d 1/2 s 1/2 G", ">0", "(omega, 0) (2, 0) true"},
	} {
		e := arenatest.Earn(t, c.game, c.bound[0] == '<')
		solver := auto.New(problem.Options{Hooks: engine.Silent()})
		worst, err := solver.Worst(t.Context(), e.Arena, e.Objective(c.bound))
		require.NoError(t, err)
		expected, err := solver.Expected(t.Context(), e.Arena, e.Objective(c.bound))
		require.NoError(t, err)
		assert.Equal(t, c.want, fmt.Sprint(worst.Point, expected.Point, expected.Attained), name)
	}
}
