package arena_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/model"
)

const crossing = `
	s: safe t | risky 1/2 G 1/2 p
	t: go 1/2 G 1/2 t | d s
	p: stay p | end B`

func TestAttractorsAreByPositiveProbability(t *testing.T) {
	e := arenatest.Reach(t, crossing)
	winning := e.Attract(e.Roles(arena.Off), arena.Controller, e.IsWon)
	assert.Equal(t, "G s t", e.Named(winning.In))
	assert.Equal(t, "s:risky", e.Played(winning.Via), "the nearest way is taken")

	lost := func(s arena.State) bool { return e.Outcome[s] == arena.Lost }
	assert.Equal(t, "B p", e.Named(e.Attract(e.Roles(arena.Adversary), arena.Adversary, lost).In), "she can keep to safe")
}

func TestAlmostSureReachingAvoidsRisksAndFailsUnderEndlessDisturbances(t *testing.T) {
	e := arenatest.Reach(t, crossing)
	calm := e.AlmostSure(e.Roles(arena.Off), arena.Controller, e.IsWon)
	assert.Equal(t, "G s t", e.Named(calm.In))
	assert.Equal(t, "s:safe", e.Played(calm.Via))
	assert.Equal(t, "G", e.Named(e.AlmostSure(e.Roles(arena.Adversary), arena.Controller, e.IsWon).In))
}

func TestEndComponentsKeepOnlyMovesThatStay(t *testing.T) {
	e := arenatest.Reach(t, crossing)
	all := e.EndComponents(func(arena.Move) bool { return true })
	require.Len(t, all.Members, 2)
	assert.Equal(t, all.Of[e.State("s")], all.Of[e.State("t")])
	assert.NotEqual(t, all.Of[e.State("s")], all.Of[e.State("p")])
	assert.Equal(t, [][]arena.State{{e.State("p")}}, e.EndComponents(e.Free).Members)
}

func TestLeakingScalesEveryMove(t *testing.T) {
	e := arenatest.Reach(t, arenatest.Gusts)
	leaky := e.Leaking(arenatest.Number("1/10"))
	first, end := leaky.Branches(0)
	require.Equal(t, []arena.State{e.State("s1"), arena.State(e.NumStates())}, leaky.Targets(0))
	assert.Equal(t, "9/10 1/10", leaky.Probability(first).String()+" "+leaky.Probability(end-1).String())
}

func TestAProductMixesChoicesAndCountsUpToItsLimit(t *testing.T) {
	e := arenatest.Reach(t, "s: a G | b B | d s")
	first, _ := e.Game.Moves(0)
	half := arenatest.Number("1/2")
	build := func(from int64, limit int) (*arena.Arena, error) {
		b := model.NewStrategyBuilder(e.Game)
		mixed := model.Choice{{Move: first, Probability: half}, {Move: first + 1, Probability: half}}
		require.NoError(t, b.Count(0, 0, []model.Step{{Choice: mixed}, {From: from, Choice: model.Pure(first)}}))
		decided := model.SetOf(3, func(s model.State) bool { return s > 0 })
		return arena.Build(t.Context(), e.Game, model.Path{Won: decided}, b.Build(), limit)
	}
	a, err := build(2, 0)
	require.NoError(t, err)
	assert.Equal(t, 5, a.NumStates(), "s with 0, 1 and 2 spent, and the two ends")
	assert.Len(t, a.Targets(0), 2)
	assert.NotContains(t, a.Controlled, true)

	_, err = build(1000, 100)
	require.ErrorIs(t, err, model.ErrLimit)
}
