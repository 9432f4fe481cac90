package conform_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/leanovate/gopter"
	"github.com/leanovate/gopter/prop"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/model"
)

func TestCasesKeepToTheirBoundsAndMeetTheirAims(t *testing.T) {
	const count, aims = 160, 16
	for _, states := range []int{conform.MinStates, 6, conform.DefaultMaxStates} {
		met, regimes := map[string]int{}, conform.Regimes{}
		for n := range count {
			c := conform.Generator{MaxStates: states}.Case(seed(t), n)
			require.LessOrEqual(t, c.Game.NumStates(), states)
			require.True(t, conform.SketchOf(c).Plain(), "%s", c)
			met[strings.SplitN(c.Name, "-", 3)[2]]++
			regimes[c.Regime()]++
		}
		if states >= 6 {
			assert.Len(t, met, aims)
			assert.Less(t, regimes["already broken"]+regimes["unbreakable"], count/4, "dull cases:\n%s", regimes)
		}
	}
}

func TestEmittedCasesReadBackAsTheyWere(t *testing.T) {
	dir := t.TempDir()
	suite := conform.Suite{Generator: conform.Generator{Extended: true}, Seed: seed(t), Count: 64, Given: []conform.Case{}}
	_, err := suite.Emit(t.Context(), dir)
	require.NoError(t, err)
	for n := range suite.Count {
		made := suite.Case(suite.Seed, n)
		data, err := os.ReadFile(filepath.Join(dir, made.Name+".json"))
		require.NoError(t, err)
		assert.Equal(t, made.String(), string(data), "the same seed gives the same case")
		read, err := conform.ReadCase(made.Name, data)
		require.NoError(t, err)
		assert.Equal(t, conform.ReplyOf(made.Answer), conform.ReplyOf(read.Answer), "%s", made)
	}
}

func TestGopterShrinksACounterexample(t *testing.T) {
	finite := prop.ForAll(func(c conform.Case) bool { return c.Answer.Worst.Regime != model.Omega }, conform.Generator{}.Gen())
	result := finite.Check(gopter.DefaultTestParametersWithSeed(seed(t)))
	require.Equal(t, gopter.TestFailed, result.Status)
	shrunk := result.Args[0].Arg.(conform.Case)
	assert.Equal(t, model.Omega, shrunk.Answer.Worst.Regime)
	assert.LessOrEqual(t, shrunk.Game.NumStates(), 3, "%s", shrunk)
}

func TestBadCaseFilesAreRefused(t *testing.T) {
	const game = `"game": {"format": "brink-game/1", "initial": "G", "states": {"G": {"labels": ["goal"]}}}`
	for file, want := range map[string]string{
		`[`:                               "not a case file",
		"{\n,":                            "case.json:2: ",
		`[]`:                              "must be an object",
		"\uFEFF{}":                        `"task" must be`,
		`{"task": "prob"}`:                `"task" must be`,
		`{"task": "synth", ` + game + `}`: `needs a "game" and an "objective"`,
		`{"task": "eval", "objective": "P>0 [F \"goal\"]", ` + game + `}`:  `needs a "strategy"`,
		`{"task": "synth", "objective": "P>0 [F \"gaol\"]", ` + game + `}`: "unknown label",
		`{"task": "synth", "objective": "P>2 [F \"goal\"]", ` + game + `}`: "[0,1]",
	} {
		_, err := conform.ReadCase("case.json", []byte(file))
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, "case.json")
	}
}
