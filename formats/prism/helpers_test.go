package prism_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

func build(tb testing.TB, text string, options prism.Options) (*model.Game, *prism.Scope) {
	tb.Helper()
	game, scope, err := prism.Build(tb.Context(), "m.prism", text, options)
	require.NoError(tb, err)
	return game, scope
}

func refusal(tb testing.TB, text string, options prism.Options) error {
	tb.Helper()
	_, _, err := prism.Build(tb.Context(), "m.prism", text, options)
	require.Error(tb, err)
	return err
}

// moves describes each move of a state, as in "go: 1/2 x=1 + 1/2 x=2", with the outcomes sorted.
func moves(game *model.Game, s model.State) (lines []string) {
	for m, end := game.Moves(s); m < end; m++ {
		var outcomes []string
		for b, end := game.Branches(m); b < end; b++ {
			outcomes = append(outcomes, game.Probability(b).String()+" "+game.Name(game.Target(b)))
		}
		lines = append(lines, row(game.Action(m), outcomes))
	}
	return lines
}

func row(action string, outcomes []string) string {
	slices.Sort(outcomes)
	return action + ": " + strings.Join(outcomes, " + ")
}

// listing describes a game, state by state in their order.
func listing(game *model.Game) (lines []string) {
	for s := range model.State(game.NumStates()) {
		lines = append(lines, game.Name(s)+" -> "+strings.Join(moves(game, s), "; "))
	}
	return lines
}

// members returns the names of the states in a set, separated by spaces.
func members(game *model.Game, set model.StateSet) string {
	var names []string
	for s := range model.State(game.NumStates()) {
		if set.Has(s) {
			names = append(names, game.Name(s))
		}
	}
	return strings.Join(names, " ")
}

// sharedText returns a file of the shared folder, or skips the test.
func sharedText(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "..", "shared", path))
	if os.IsNotExist(err) {
		tb.Skipf("skipped: ../shared/%s is absent", path)
	}
	require.NoError(tb, err)
	return string(text)
}

// constants returns the options for a list such as "N=14,SKEW=0".
func constants(list string) prism.Options {
	values := map[string]string{}
	for entry := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		name, value, _ := strings.Cut(entry, "=")
		values[name] = value
	}
	return prism.Options{Constants: values}
}
