// Package arenatest builds the small games that the engine's packages are tested on.
package arenatest

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Gusts is the example of docs/algorithms.md. Against P>2/5 its worst case is 2, and its price 7/5.
const Gusts = `
	s0: go s1 | d 1/2 B 1/2 s1
	s1: go G  | d 1/4 B 3/4 G`

// Example is an arena with the names of its game.
type Example struct{ *arena.Arena }

// Reach returns the arena in which Player 1 must get to G. A line of the text is a state, the initial
// one first, and its moves; a move is a name and then one target, or pairs of a probability and a
// target. A name that starts with d is a disturbance, and d=2 has the cost 2. A state whose name
// starts with p belongs to Player 2. G is won, and B is lost.
func Reach(t testing.TB, text string) Example {
	return build(t, text, func(won, lost model.StateSet, _ *model.Rewards) model.Query {
		return model.Query{Path: model.Path{Won: won, Lost: lost}}
	})
}

// Avoid returns the arena in which Player 1 must only keep away from B.
func Avoid(t testing.TB, text string) Example {
	return build(t, text, func(won, lost model.StateSet, _ *model.Rewards) model.Query {
		return model.Query{Path: model.Path{Won: won, Lost: lost, EndlessWins: true}}
	})
}

// Earn returns the arena in which Player 1 wants the reward until G low, or else high. The move go$3
// earns 3, and B is a dead end.
func Earn(t testing.TB, text string, low bool) Example {
	return build(t, text, func(won, _ model.StateSet, rewards *model.Rewards) model.Query {
		return model.Query{Reward: &model.Reward{Rewards: rewards, Goal: won}, Minimize: low}
	})
}

func build(t testing.TB, text string, ask func(won, lost model.StateSet, rewards *model.Rewards) model.Query) Example {
	t.Helper()
	var names, bodies []string
	for line := range strings.Lines(strings.TrimSpace(text) + "\nG:\nB:") {
		name, body, _ := strings.Cut(line, ":")
		names, bodies = append(names, strings.TrimSpace(name)), append(bodies, strings.TrimSpace(body))
	}
	b := model.NewBuilder("controller", "opponent")
	rewards := b.AddRewards("")
	entry := func(probability, target string) model.Entry {
		return model.Entry{Target: model.State(slices.Index(names, target)), Probability: b.Probability(Number(probability))}
	}
	for s, body := range bodies {
		b.AddState(strings.Count(names[s][:1], "p"))
		for _, move := range strings.FieldsFunc(body, func(r rune) bool { return r == '|' }) {
			words := strings.Fields(move)
			name, earned, _ := strings.Cut(words[0], "$")
			name, given, _ := strings.Cut(name, "=")
			cost, _ := strconv.ParseInt(given, 10, 64)
			if len(words) == 2 {
				words = []string{name, "1", words[1]}
			}
			var row []model.Entry
			for pair := range slices.Chunk(words[1:], 2) {
				row = append(row, entry(pair[0], pair[1]))
			}
			require.NoError(t, b.AddMove(b.Action(name, max(cost, int64(strings.Count(name[:1], "d")))), row))
			rewards.SetMove(Number("0" + earned))
		}
	}
	b.SetNames(names)
	require.NoError(t, b.SetInitial([]model.Entry{entry("1", names[0])}))
	game, err := b.Build()
	require.NoError(t, err)
	game, err = game.Configure(model.Options{Players: []string{"controller"}})
	require.NoError(t, err)
	only := func(name string) model.StateSet {
		return model.SetOf(len(names), func(s model.State) bool { return names[s] == name })
	}
	a, err := arena.For(t.Context(), game, ask(only("G"), only("B"), game.Rewards()[0]), nil, 0)
	require.NoError(t, err)
	return Example{a}
}

// Number reads a fraction, and panics if it cannot.
func Number(text string) rational.Number {
	x, err := rational.Parse(text)
	if err != nil {
		panic(err)
	}
	return x
}

// Objective reads a bound such as >2/5 or >=1, or a cap such as <3.
func Objective(bound string) model.Objective {
	return model.Objective{Bound: Number(strings.TrimLeft(bound, "<>=")), Strict: !strings.Contains(bound, "="), Cap: bound[0] == '<'}
}

// Problem poses the objective with such a bound.
func (e Example) Problem(bound string, options problem.Options) *problem.Problem {
	options.Hooks = engine.Silent()
	return problem.New(e.Arena, problem.ThresholdOf(e.Objective(bound)), options)
}

// Objective is the function of that name, on the arena's reward if it has one.
func (e Example) Objective(bound string) model.Objective {
	objective := Objective(bound)
	if e.Reward != nil {
		objective.Reward = &model.Reward{}
	}
	return objective
}

// State returns the state of that name, or -1.
func (e Example) State(name string) arena.State {
	return arena.State(slices.IndexFunc(e.Origin, func(s model.State) bool { return e.Game.Name(s) == name }))
}

// Named lists the states of a set, in alphabetical order.
func (e Example) Named(set []bool) string {
	return e.list(func(s arena.State, name string) (string, bool) { return name, set[s] })
}

// Played lists the moves of a policy as state:move, where they are a choice or a disturbance.
func (e Example) Played(moves []arena.Move) string {
	return e.list(func(s arena.State, name string) (string, bool) {
		if moves[s] < 0 || e.Source[moves[s]] == model.NoMove {
			return "", false
		}
		return name + ":" + e.Game.Action(e.Source[moves[s]]), true
	})
}

func (e Example) list(word func(s arena.State, name string) (string, bool)) string {
	var words []string
	for s, origin := range e.Origin {
		if text, wanted := word(arena.State(s), e.Game.Name(origin)); wanted {
			words = append(words, text)
		}
	}
	slices.Sort(words)
	return strings.Join(words, " ")
}
