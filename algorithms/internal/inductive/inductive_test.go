package inductive_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/inductive"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

var outwards = map[arena.Role]int{arena.Controller: 1, arena.Adversary: -1}

// losing is the game of reaching B, which has the value 1/5 in s and 2/5 in a. Neither is a float.
func losing(t *testing.T) (arenatest.Example, *rules.Analysis) {
	e := arenatest.Avoid(t, `
		s: on 1/2 a 1/2 G
		a: on 1/3 s 1/3 B 1/3 G`)
	return e, rules.Analyse(e.Arena, e.Roles(arena.Adversary), rules.Reaching(arena.Adversary, e.Having(arena.Lost)))
}

func settle(t *testing.T, side arena.Role, inS, inA float64) ([]float64, error) {
	e, game := losing(t)
	s, a := e.State("s"), e.State("a")
	v := inductive.Vector{Game: game, Side: side, Moves: game.Start.Clone().Of(side), Payoffs: make([]float64, e.NumStates()), Price: 1}
	v.Payoffs[s], v.Payoffs[a], v.Payoffs[e.State("B")] = inS, inA, 1
	err := v.Settle(t.Context(), []arena.State{s, a}, nil, 1e-13)
	return []float64{v.Payoffs[s], v.Payoffs[a]}, err
}

func TestAGuessOnTheWrongSideIsMovedAcrossTheValue(t *testing.T) {
	for side, sign := range outwards {
		for _, off := range []float64{0, 1e-16, 1e-9, 0.1} {
			bound, err := settle(t, side, 0.2-float64(sign)*off, 0.4-float64(sign)*off)
			require.NoError(t, err)
			for i, value := range []rational.Number{rational.New(1, 5), rational.New(2, 5)} {
				assert.Equal(t, sign, rational.FromFloat(bound[i]).Cmp(value))
				assert.InDelta(t, value.Float64(), bound[i], 1e-12)
			}
		}
	}
}

func TestAGuessThatIsNoNumberIsRefused(t *testing.T) {
	_, err := settle(t, arena.Controller, math.NaN(), 0.4)
	assert.ErrorIs(t, err, ladder.ErrImprecise)
}

func TestAnExpectationIsRoundedOutwardsButNotBeyondItsTerms(t *testing.T) {
	e, game := losing(t)
	m, gains := e.FirstMove[e.State("a")], make([]float64, e.NumStates())
	gains[e.State("B")] = 1
	for side, sign := range outwards {
		bound := inductive.Expect(game, side, m, gains)
		assert.Equal(t, sign, rational.FromFloat(bound).Cmp(rational.New(1, 3)))
		assert.InDelta(t, 1.0/3, bound, 1e-14)
		assert.Equal(t, 0.1, inductive.Expect(game, side, m, arena.Filled(e.NumStates(), 0.1)))
	}
}

// The cycle costs 1 in two steps. Any bias bounds that, and the right one does so closely.
func TestABiasBoundsAMeanCost(t *testing.T) {
	e := arenatest.Reach(t, `
		s: go G | dAway a
		a: on s`)
	s, a := e.State("s"), e.State("a")
	for side, sign := range outwards {
		game := rules.ForMeans(e.Arena, e.EndComponents(func(arena.Move) bool { return true }), side, nil)
		bias := make([]float64, e.NumStates())
		assert.InDelta(t, 0.5+float64(sign)/2, inductive.MeanCost(game, []arena.State{s, a}, bias), 1e-14)
		bias[s] = 0.5
		bound := inductive.MeanCost(game, []arena.State{s, a}, bias)
		assert.Equal(t, sign, rational.FromFloat(bound).Cmp(rational.New(1, 2)))
		assert.InDelta(t, 0.5, bound, 1e-14)
	}
}

// A gambler who wins 3 of 5 bets is ruined from s with the chance (2/3)^s, near enough. Corrections of a
// guess would have to be carried down the whole corridor, against the drift, many times over.
func TestAGuessIsSettledAlongAVeryLongRun(t *testing.T) {
	const length = 5000
	var text strings.Builder
	text.WriteString("s1: bet 3/5 s2 2/5 B\n")
	for i := 2; i < length; i++ {
		fmt.Fprintf(&text, "s%d: bet 3/5 s%d 2/5 s%d\n", i, i+1, i-1)
	}
	fmt.Fprintf(&text, "s%d: bet 3/5 G 2/5 s%d", length, length-1)
	e := arenatest.Reach(t, text.String())
	game := rules.Analyse(e.Arena, e.Roles(arena.Adversary), rules.Reaching(arena.Controller, e.Having(arena.Won)))
	v := inductive.Vector{Game: game, Side: arena.Controller, Moves: game.Start.Clone().Controller, Payoffs: make([]float64, e.NumStates()), Price: 1}
	var members []arena.State
	for i := length; i > 0; i-- {
		s := e.State(fmt.Sprint("s", i))
		members, v.Payoffs[s] = append(members, s), math.Pow(2.0/3, float64(i))-1
	}
	v.Payoffs[e.State("G")] = -1
	require.NoError(t, v.Settle(t.Context(), members, nil, 1e-10))
	assert.GreaterOrEqual(t, v.Payoffs[e.State("s1")]+1, 2.0/3)
	assert.InDelta(t, 2.0/3, v.Payoffs[e.State("s1")]+1, 1e-7)
}
