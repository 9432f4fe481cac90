package network

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

var (
	here   = expr.Position{Source: &expr.Source{Name: "test"}, Line: 1, Column: 1}
	always = expr.Literal(here, expr.Bool, expr.Truth(true))
	x, y   = expr.Variable(here, expr.Int, 0, false), expr.Variable(here, expr.Int, 1, false)
)

func integer(value int64) *expr.Term               { return expr.Literal(here, expr.Int, rational.Int(value)) }
func of(op expr.Op, args ...*expr.Term) *expr.Term { return expr.Apply(here, op, args...) }
func oneIn(count int64) *expr.Term                 { return of(expr.OpDivide, integer(1), integer(count)) }

func upTo(name string, high int64) Variable {
	return Variable{Variable: model.Variable{Name: name, High: high}}
}

func set(probability *expr.Term, place int, value *expr.Term) Update {
	return Update{probability, []Assignment{{here, place, value}}}
}

func guarded(slot int, guard *expr.Term, updates ...Update) Command {
	return Command{At: here, Slot: slot, Guard: guard, Updates: updates}
}

// listing has a line for each move.
func listing(t *testing.T, n *Network) (lines []string) {
	t.Helper()
	game, err := n.Build(t.Context(), Options{})
	require.NoError(t, err)
	for s := range model.State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			line := fmt.Sprintf("%s [%s]", game.Name(s), game.Action(m))
			for b, end := game.Branches(m); b < end; b++ {
				line += fmt.Sprintf(" %v:%s", game.Probability(b), game.Name(game.Target(b)))
			}
			lines = append(lines, line)
		}
	}
	return lines
}

// automata has two, whose locations are x and y. The one edge of the second takes part in two vectors.
func automata() *Network {
	return &Network{
		At: here, Variables: []Variable{upTo("x", 1), upTo("y", 1)},
		Commands: []Command{
			guarded(0, of(expr.OpEqual, x, integer(0)), set(oneIn(2), 0, integer(1)), Update{Probability: oneIn(2)}),
			guarded(1, of(expr.OpEqual, y, integer(0)), set(integer(1), 1, integer(1))),
		},
		Syncs: []Sync{{Action: "both", Slots: []int{0, 1}}, {Action: "alone", Slots: []int{1}}, {Action: "never", Slots: []int{0, 2}}},
	}
}

func TestASlotMayTakePartInSeveralSynchronisations(t *testing.T) {
	assert.Equal(t, []string{
		"x=0,y=0 [both] 1/2:x=1,y=1 1/2:x=0,y=1", "x=0,y=0 [alone] 1:x=0,y=1", "x=1,y=1 [] 1:x=1,y=1", "x=0,y=1 [] 1:x=0,y=1",
	}, listing(t, automata()))
}

func TestAChainMixesItsMoves(t *testing.T) {
	n := automata()
	n.Chain = true
	assert.Equal(t, "x=0,y=0 [] 1/4:x=1,y=1 3/4:x=0,y=1", listing(t, n)[0])
}

func TestOnlyFreeVariablesAreSearchedForTheInitialState(t *testing.T) {
	n := automata()
	n.Variables[0].Free = true
	_, err := n.Build(t.Context(), Options{})
	require.ErrorContains(t, err, "several initial states, such as x=0,y=0 and x=1,y=0")
	n.Init = of(expr.OpUnequal, x, y)
	assert.Equal(t, "x=1,y=0 [alone] 1:x=1,y=1", listing(t, n)[0])
}

// A helper's batch fills up here before its share is done.
func TestStatesWithVeryManyOutcomes(t *testing.T) {
	n := &Network{
		At: here, Variables: []Variable{upTo("x", 100)}, Commands: []Command{guarded(0, of(expr.OpEqual, x, integer(0)))},
		Syncs: []Sync{{Slots: []int{0}}, {Action: "toss"}},
	}
	for value := range int64(100) {
		n.Commands[0].Updates = append(n.Commands[0].Updates, set(oneIn(100), 0, integer(value+1)))
	}
	for coin := 1; coin <= 13; coin++ {
		n.Commands = append(n.Commands, guarded(coin, of(expr.OpGreater, x, integer(0)), Update{Probability: oneIn(2)}, Update{Probability: oneIn(2)}))
		n.Syncs[1].Slots = append(n.Syncs[1].Slots, coin)
	}
	lines := listing(t, n)
	require.Len(t, lines, 101)
	for s := 1; s <= 100; s++ {
		assert.Equal(t, fmt.Sprintf("x=%d [toss] 1:x=%[1]d", s), lines[s])
	}
}

// endless counts up with the given probability.
func endless(p *expr.Term) *Network {
	step := guarded(0, always, set(p, 0, of(expr.OpAdd, x, integer(1))), Update{Probability: of(expr.OpSubtract, integer(1), p)})
	return &Network{At: here, Variables: []Variable{upTo("x", 1<<40)}, Commands: []Command{step}, Syncs: []Sync{{Slots: []int{0}}}}
}

func TestEndlessModelsMeetEachLimit(t *testing.T) {
	const plenty = 1 << 30
	n := endless(of(expr.OpDivide, integer(1), of(expr.OpAdd, x, integer(2))))
	for cause, small := range map[string]limits{
		"1000 states":             {1000, plenty, plenty},
		"1000 transitions":        {plenty, 1000, plenty},
		"different probabilities": {plenty, plenty, 100_000},
	} {
		err := source.Catch(func() { newProgram(n).build(t.Context(), Options{}, small) })
		assert.ErrorIs(t, err, model.ErrLimit)
		assert.ErrorContains(t, err, cause)
	}
}

func TestWideStatesLowerOnlyTheDefaultLimit(t *testing.T) {
	assert.Equal(t, DefaultMaxStates, newLimits(0, 5, false).states)
	assert.Equal(t, DefaultMaxStates/2, newLimits(0, 10, false).states)
	assert.Equal(t, DefaultMaxStates, newLimits(DefaultMaxStates, 10, false).states)
}

func TestProgressAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var line string
	_, err := endless(integer(1)).Build(ctx, Options{MaxStates: 1 << 29, Progress: func(text string) { line = text; cancel() }})
	assert.Equal(t, context.Canceled, err)
	assert.Regexp(t, `^building: \d+ states$`, line)
}

func TestRewardsAddUpAndAFaultyStructureIsLeftOut(t *testing.T) {
	n := automata()
	n.Rewards = []*Rewards{
		{Name: "faulty", States: []*expr.Term{of(expr.OpDivide, integer(1), of(expr.OpSubtract, x, integer(1)))}},
		{
			Name: "r", States: []*expr.Term{x, oneIn(2)},
			ByAction: map[string][]*expr.Term{"both": {integer(10)}, "": {integer(99)}}, ByUpdate: map[int][]*expr.Term{1: slices.Repeat([]*expr.Term{integer(3)}, len(n.Commands[1].Updates))},
		},
	}
	earned := func() string {
		game, err := n.Build(t.Context(), Options{})
		require.NoError(t, err)
		require.Len(t, game.Rewards(), 1)
		r := game.Rewards()[0]
		return fmt.Sprint(r.OfState(0), r.OfState(1), r.OfMove(0), r.OfMove(1), r.Averaged())
	}
	assert.Equal(t, "1/2 3/2 13 3 false", earned())
	assert.EqualError(t, n.Rewards[0].Err, "test, column 1: division by zero, in state x=1,y=1")
	n.Chain = true
	assert.Equal(t, "1/2 3/2 8 0 true", earned(), "the loop of a deadlock earns nothing")
}

func TestAnUnboundedVariableLowersOnlyTheDefaultLimit(t *testing.T) {
	assert.Equal(t, 50_000_000, newLimits(0, 2, true).transitions)
	assert.Equal(t, 150_000_000, newLimits(DefaultMaxStates, 2, true).transitions)
}
