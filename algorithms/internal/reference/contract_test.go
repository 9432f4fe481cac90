package reference_test

import (
	"fmt"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/reference"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/solvertest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
	"github.com/brink/brink/smt"
)

// Each game starts in s, ends in the goal G, and can be solved by hand.
const (
	// Each disturbance earns 2 and starts over.
	delay = `"s": {"actions": {"go": "G"}, "disturbances": {"d": "s"}, "rewards": {"r": {"go": 1, "d": 2}}}`
	// The same loop lies behind a disturbance that earns nothing.
	detour = `"s": {"actions": {"go": "G"}, "disturbances": {"d": "t"}},
		"t": {"actions": {"go": "G"}, "disturbances": {"d": "t"}, "rewards": {"r": {"d": 2}}}`
	// One disturbance leads where Player 2 can stay for free.
	trap = `"s": {"actions": {"go": "G"}, "disturbances": {"d": "t"}}, "t": {"player": 2, "actions": {"stay": "t", "go": "G"}}`
	// Player 1 picks one of two loops that earn nothing, and cost 1/2 and 1 a step.
	idling = `"s": {"actions": {"a": "t", "b": "v"}, "rewards": {"r": 1}},
		"t": {"actions": {"go": "G"}, "disturbances": {"d": "u"}}, "u": {"actions": {"back": "t"}},
		"v": {"actions": {"go": "G"}, "disturbances": {"d": "v"}}`
	// Player 1 picks a reward of 3 or 7, in a state that disturbances can repeat for ever.
	held = `"s": {"actions": {"a": "G", "b": "G"}, "disturbances": {"d": "s"}, "rewards": {"r": {"a": 7, "b": 3}}}`
	// Only disturbances end the run, each with probability 1/2. They earn 1.
	stuck = `"s": {"actions": {"wait": "s"}, "disturbances": {"d": {"s": "1/2", "G": "1/2"}}, "rewards": {"r": {"d": 1}}}`
	// Player 1 takes a sure 3, or a 1 to which each disturbance adds 1.
	routes = `"s": {"actions": {"sure": "G", "risky": "t", "wait": "s"}, "rewards": {"r": {"sure": 3}}},
		"t": {"actions": {"go": "G"}, "disturbances": {"d": "t"}, "rewards": {"r": 1}}`
	// Player 1 earns 4 on a way that one disturbance cuts short, or 1 twice on a way that takes two.
	shortcuts = `"s": {"actions": {"a": "t", "b": "u"}},
		"t": {"actions": {"go": "G"}, "disturbances": {"d": "G"}, "rewards": {"r": {"go": 4}}},
		"u": {"actions": {"go": "v"}, "disturbances": {"d": "v"}, "rewards": {"r": {"go": 1}}},
		"v": {"actions": {"go": "G"}, "disturbances": {"d": "G"}, "rewards": {"r": {"go": 1}}}`
	// Player 1 reaches the goal with probability 3/4, or for certain unless she is disturbed.
	gamble = `"s": {"actions": {"coin": {"G": "3/4", "B": "1/4"}, "walk": "t"}},
		"t": {"actions": {"go": "G"}, "disturbances": {"d": "B"}}, "B": {}`
)

// The directions of a reward.
const capped, floored = true, false

// byHand returns the arena of the query about the reward r, or else the steps, until the goal. For
// gamble it is about reaching the goal.
func byHand(t *testing.T, states string, minimize bool) (*arena.Arena, model.Query) {
	text := fmt.Sprintf(`{"format": "brink-game/1", "initial": "s", "states": {%s, "G": {"labels": ["goal"]}}}`, states)
	game, err := native.ReadGame("game", []byte(text))
	require.NoError(t, err)
	goal, err := game.Label("goal")
	require.NoError(t, err)
	query := model.Query{Reward: &model.Reward{Goal: goal}, Minimize: minimize}
	if states == gamble {
		query = model.Query{Path: model.Path{Won: goal}}
	} else if rewards := game.Rewards(); len(rewards) > 0 {
		query.Reward.Rewards = rewards[0]
	}
	a, err := arena.For(t.Context(), game, query, nil, 0)
	require.NoError(t, err)
	return a, query
}

// bothWays runs a test on the LPs, where Player 1 has no choice, and on the procedure for synthesis.
func bothWays(t *testing.T, test func(*reference.Engine)) {
	test(newSynthesiser(t))
	test(newEngine(t, reference.Options{}))
}

func number(t *testing.T, text string) rational.Number {
	x, err := rational.Parse(text)
	require.NoError(t, err)
	return x
}

func TestRewardsByHand(t *testing.T) {
	const tieBreaks, tieHolds = true, false
	bothWays(t, func(e *reference.Engine) {
		for _, c := range []struct {
			name, states string
			low          bool
			bound        string
			strict       bool
			want         string // worst, expected, and whether that is attained
		}{
			{"1 + 2k reaches 6", delay, capped, "6", tieBreaks, "(3, 0) (5/2, 0) true"},
			{"1 + 2k passes 5", delay, capped, "5", tieHolds, "(3, 0) (2, 0) false"},
			{"entering the loop ever more rarely", detour, capped, "4", tieBreaks, "(3, 0) (2, 0) false"},
			{"any chance of a free loop", trap, capped, "100", tieBreaks, "(1, 0) (0, 0) false"},
			{"the dearer idle loop", idling, capped, "2", tieBreaks, "(omega, 1) (omega, 0) false"},
			{"a choice within an idle loop", held, capped, "3", tieHolds, "(omega, 1) (omega, 0) false"},
			{"the sure way", routes, capped, "3", tieHolds, "(unbreakable, unbreakable) (unbreakable, unbreakable) false"},
			{"the risky way, and no waiting", routes, capped, "3", tieBreaks, "(2, 0) (2, 0) true"},
			{"no budget ends the run", stuck, floored, "5", tieHolds, "(omega, 0) (2, 0) true"},
			{"ending it earns 2", stuck, floored, "2", tieHolds, "(unbreakable, unbreakable) (unbreakable, unbreakable) false"},
			{"the longer way for a low floor", shortcuts, floored, "1/2", tieBreaks, "(2, 0) (3/2, 0) true"},
			{"the richer way for a high one", shortcuts, floored, "3/2", tieHolds, "(1, 0) (5/8, 0) false"},
		} {
			a, query := byHand(t, c.states, c.low)
			objective := model.Objective{Reward: query.Reward, Cap: c.low, Bound: number(t, c.bound), Strict: c.strict}
			worst, err := e.Worst(t.Context(), a, objective)
			require.NoError(t, err, c.name)
			expected, err := e.Expected(t.Context(), a, objective)
			require.NoError(t, err, c.name)
			assert.Equal(t, c.want, fmt.Sprint(worst.Point, expected.Point, expected.Attained), c.name)
		}
	})
}

func TestBudgetsByHand(t *testing.T) {
	budgets := map[model.Measure][]string{model.Worst: {"0", "1", "3"}, model.Expected: {"0", "1/8", "2"}}
	bothWays(t, func(e *reference.Engine) {
		for _, c := range []struct {
			states          string
			low             bool
			worst, expected string
		}{
			{delay, capped, "[1 3 7]", "[1 5/4 5]"},
			{detour, capped, "[0 0 4]", "[0 1/4 4]"},
			{trap, capped, "[1 infinity infinity]", "[1 infinity infinity]"},
			{routes, capped, "[1 2 3]", "[1 9/8 3]"},
			{routes, floored, "[infinity infinity infinity]", "[infinity infinity infinity]"},
			{stuck, floored, "[infinity infinity infinity]", "[infinity infinity 2]"},
			{shortcuts, floored, "[4 1 0]", "[4 7/2 0]"},
			{gamble, false, "[1 3/4 3/4]", "[1 7/8 3/4]"},
		} {
			for measure, want := range map[model.Measure]string{model.Worst: c.worst, model.Expected: c.expected} {
				a, query := byHand(t, c.states, c.low)
				var amounts []rational.Number
				for _, text := range budgets[measure] {
					amounts = append(amounts, number(t, text))
				}
				verdicts, err := e.Guarantee(t.Context(), a, query, measure, amounts)
				require.NoError(t, err, c.states)
				var got []string
				for _, verdict := range verdicts {
					got = append(got, map[bool]string{false: verdict.Point.Value.String(), true: "infinity"}[verdict.Infinite])
				}
				assert.Equal(t, want, fmt.Sprint(got), "%s budgets in %s", measure, c.states)
			}
		}
	})
}

func TestProgramsForRewardsRunElsewhere(t *testing.T) {
	solvertest.Require(t, "z3")
	directory := t.TempDir()
	e := newEngine(t, reference.Options{DumpDir: directory})
	for _, states := range []string{routes, idling, stuck} {
		a, query := byHand(t, states, states != stuck)
		_, err := e.Expected(t.Context(), a, model.Objective{Reward: query.Reward, Cap: query.Minimize, Bound: rational.Int(3), Strict: true})
		require.NoError(t, err)
	}
	var names []string
	for _, path := range dumpedFiles(t, directory, "*.lp") {
		names = append(names, requireQSoptAgrees(t, path))
	}
	assert.Subset(t, names, []string{"flow", "flow-support", "flow-budget"})
	for _, path := range dumpedFiles(t, directory, "*-guess-*.smt2") {
		requireZ3Agrees(t, path)
	}
	newEngine(t, reference.Options{DumpDir: directory})
	left, err := os.ReadDir(directory)
	require.NoError(t, err)
	assert.Empty(t, left, "a new run clears them")
}

func TestAGuessThatIsNoBetterIsCaught(t *testing.T) {
	solvertest.Require(t, "sh")
	a, query := byHand(t, routes, capped)
	liar := `echo sat; echo unsat; yes sat & cat >/dev/null`
	e := newEngine(t, reference.Options{Solver: smt.Options{Command: []string{"sh", "-c", liar}}})
	_, err := e.Guarantee(t.Context(), a, query, model.Expected, []rational.Number{rational.One()})
	require.ErrorIs(t, err, smt.ErrSolver)
	require.ErrorContains(t, err, "guess-priced")
}
