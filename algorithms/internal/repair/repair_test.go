package repair_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/repair"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Each of two ledges saves a step, and one push there loses: on the first for certain, on the second with 3/4.
// The road takes two pushes. Nothing leads to the shed.
const twoLedges = `{"format": "brink-game/1", "initial": "a", "states": {
  "a": {"actions": {"wait": "a", "road": "a1", "ledge": "a2"}},
  "a1": {"actions": {"on": "a2x"}}, "a2x": {"actions": {"on": "b"}, "disturbances": {"push": "a2"}},
  "a2": {"actions": {"on": "b"}, "disturbances": {"push": "hole"}},
  "b": {"actions": {"road": "b1", "ledge": "b2"}},
  "b1": {"actions": {"on": "b2x"}}, "b2x": {"actions": {"on": "home"}},
  "b2": {"actions": {"on": "home"}, "disturbances": {"push": {"hole": "3/4", "home": "1/4"}}},
  "shed": {"actions": {"jump": "hole", "far": "a", "near": "b"}},
  "home": {"labels": ["home"], "actions": {"leave": "hole", "stay": "home"}},
  "hole": {"labels": ["hole"]}}}`

func open(t *testing.T, text string) (*model.Game, *repair.Game, *problem.Finding) {
	game, objective := cases.Game(t, "ledges", twoLedges, text)
	a, err := arena.For(t.Context(), game, objective.Query(), nil, 0)
	require.NoError(t, err)
	optimum, err := auto.New(problem.Options{Hooks: engine.Silent()}).Worst(t.Context(), a, objective)
	require.NoError(t, err)
	g, err := repair.New(t.Context(), a, objective, repair.Options{Stage: func(string) {}})
	require.NoError(t, err)
	return game, g, &problem.Finding{Verdict: *optimum}
}

func choices(game *model.Game, strategy *model.Strategy) map[string]string {
	named := map[string]string{}
	for s := range model.State(game.NumStates()) {
		for _, share := range strategy.AppendChoice(nil, model.Memory{}, s) {
			named[game.Name(s)] = game.MoveName(s, share.Move)
		}
	}
	return named
}

func TestTheBestUndisturbedStrategyIsQuickFromEveryState(t *testing.T) {
	game, g, _ := open(t, `P>0.5 [F "home"]`)
	calm, err := g.Repair(t.Context(), repair.Request{})
	require.NoError(t, err)
	assert.Equal(t, map[string]string{"a": "ledge", "b": "ledge", "shed": "near", "home": "stay"}, choices(game, calm.Strategy))
	assert.Equal(t, repair.Performance{Value: 1, Steps: 4}, g.Best)
}

func TestARunThatMustOnlyStaySafeIsNeverDecided(t *testing.T) {
	game, g, _ := open(t, `P>0.5 [G !"hole"]`)
	calm, err := g.Repair(t.Context(), repair.Request{})
	require.NoError(t, err)
	assert.Equal(t, "stay", choices(game, calm.Strategy)["home"])
	assert.Equal(t, repair.Performance{Value: 1, Steps: math.Inf(1)}, g.Best)
}

func TestASearchWithoutEffortStillReachesTheGoalAndSaysSo(t *testing.T) {
	game, g, optimum := open(t, `P>0.5 [F "home"]`)
	goal := repair.Goal{Measure: model.Worst, Point: model.BreakingPoint{Value: rational.Int(2)}}
	for effort, cutShort := range map[repair.Effort]bool{repair.Thorough: false, {Trials: 1}: true} {
		got, err := g.Repair(t.Context(), repair.Request{Goal: goal, Effort: effort, Optimum: optimum})
		require.NoError(t, err)
		assert.Equal(t, cutShort, got.CutShort)
		assert.Equal(t, map[string]string{"a": "road", "b": "road", "shed": "near", "home": "stay"}, choices(game, got.Strategy))
		assert.Len(t, got.Changed, 2)
		assert.Equal(t, repair.Performance{Value: 1, Steps: 6}, got.Performance)
	}
}
