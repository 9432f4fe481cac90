package chain_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
)

// firstMoves returns the chain in which Player 1 takes her first move everywhere, and the open states.
func firstMoves(e arenatest.Example) (*chain.Chain, rules.Policy, []arena.State) {
	roles := arena.Filled(e.NumMoves(), arena.Controller)
	game := rules.Analyse(e.Arena, roles, rules.Reaching(arena.Controller, e.Having(arena.Won)))
	policy := game.Start.Clone()
	var open []arena.State
	for s := range arena.State(e.NumStates()) {
		if e.Outcome[s] == arena.Open {
			open, policy.Controller[s] = append(open, s), e.FirstMove[s]
		}
	}
	return chain.New(game, policy, nil), policy, open
}

func TestALoopIsFoundAndOpenedByTheLikeliestWayOut(t *testing.T) {
	e := arenatest.Reach(t, `
		s: on a
		a: across b | rarely 1/10 G 9/10 b | mostly 9/10 G 1/10 b
		b: back a`)
	s, a, b := e.State("s"), e.State("a"), e.State("b")
	c, policy, open := firstMoves(e)
	all, closed := c.Blocks(open)
	assert.Equal(t, [][]arena.State{{a, b}, {s}}, slices.Collect(all))
	assert.Equal(t, [][]arena.State{{a, b}}, closed)
	_, err := c.AbsorbingBlocks(open)
	require.ErrorIs(t, err, chain.ErrEndless)

	assert.False(t, c.MakeProperBy(open, func(arena.State, arena.Move) bool { return false }))
	assert.Equal(t, 1, c.MakeProper(open))
	assert.Equal(t, "a:mostly", e.Played(policy.Controller))
	assert.Zero(t, c.MakeProper(open))
}

func TestASystemIsThatOfThePolicy(t *testing.T) {
	e := arenatest.Reach(t, `
		s: on 1/2 a 1/2 G
		a: on 1/2 s 1/2 B`)
	c, _, open := firstMoves(e)
	defer c.Number(open)()
	winning := []linear.Value{linear.Of(arenatest.Number("1/2")), {}}
	require.NoError(t, c.System(open, &chain.Systems{}).SolveExact(t.Context(), false, winning))
	assert.Equal(t, "2/3 1/3", winning[0].Number().String()+" "+winning[1].Number().String())
}

func TestValuesFlowBackAlongTheLikeliestBranches(t *testing.T) {
	e := arenatest.Reach(t, `
		s: on 1/10 a 9/10 b
		a: on 9/10 G 1/10 B
		b: on 9/10 a 1/10 s`)
	c, _, open := firstMoves(e)
	assert.Equal(t, []arena.State{e.State("a"), e.State("b"), e.State("s")}, c.Downstream(open))
}

func TestAnAnchorMovesOnlyToAFarBusierState(t *testing.T) {
	e := arenatest.Reach(t, `
		s: on a
		a: on 1/2 a 1/2 b
		b: on 99/100 a 1/100 s`)
	c, _, open := firstMoves(e)
	s, a, b := e.State("s"), e.State("a"), e.State("b")
	assert.Equal(t, a, c.HauntFrom(s, s, len(open)).Anchor)
	assert.Equal(t, b, c.HauntFrom(s, b, len(open)).Anchor)
}

func TestASwitchAffectsOnlyTheStatesThatCanMeetIt(t *testing.T) {
	e := arenatest.Reach(t, `
		s: near a | far b
		a: on 1/2 c 1/2 G
		b: off G | on a
		c: on 1/2 d 1/2 G | off G
		d: on G`)
	s, a, b, switched := e.State("s"), e.State("a"), e.State("b"), e.State("c")
	c, policy, open := firstMoves(e)
	changed, _ := c.Affected(open, nil)
	assert.Equal(t, open, changed)

	before := c.Snapshot(open)
	policy.Controller[switched]++
	changed, adjacent := c.Affected(open, before)
	assert.ElementsMatch(t, []arena.State{s, a, switched}, changed)
	assert.ElementsMatch(t, []arena.State{s, a, b, switched}, adjacent)
}
