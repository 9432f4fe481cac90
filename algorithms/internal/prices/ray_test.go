package prices_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
)

// Each disturbance earns 2, so the 5 that are missing cost 5/2: three of them, in five runs of six.
func TestAnAttackOnTheRayLingersInTheLoop(t *testing.T) {
	e := arenatest.Earn(t, "s: go$1 G | d$2 s", true)
	found, err := prices.Expected(t.Context(), e.Problem("<6", problem.Options{Attack: true}), problem.Total, nil)
	require.NoError(t, err)
	assert.Equal(t, "(5/2, 0)", found.Point.String())
	plan := found.Verdict.Attack.Plans[1]
	assert.Equal(t, "5/6 s:d until 3", fmt.Sprint(plan.Weight, " ", e.Played(plan.Phases[0].Moves), " until ", plan.Phases[1].From))
}

// One unit of cost buys 1/2 of violation, and the next half unit 1/8. There is no more to buy.
func TestABudgetReadsTheHullAtACost(t *testing.T) {
	p := problem.ForQuery(arenatest.Reach(t, arenatest.Gusts).Arena, false, problem.Options{Hooks: engine.Silent()})
	for budget, want := range map[string]string{"1/2": "3/4", "7/5": "2/5", "9": "3/8"} {
		found, err := prices.Within(t.Context(), p, arenatest.Number(budget))
		require.NoError(t, err)
		assert.Equal(t, want, found.Point.Value.String())
	}
}
