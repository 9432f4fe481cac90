package conform_test

import (
	"crypto/sha256"
	"fmt"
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

func TestObjectivesMeetTheirAims(t *testing.T) {
	const count, aims = 96, 16
	met, regimes := map[string]int{}, conform.Regimes{}
	for n := range count {
		c := conform.Generator{Objectives: true, MaxStates: 6}.Case(seed(t), n)
		require.LessOrEqual(t, c.Game.NumStates(), 6)
		met[strings.SplitN(c.Name, "-", 3)[2]]++
		regimes[c.Regime()]++
	}
	t.Log(met, regimes)
	assert.Len(t, met, aims)
	assert.Less(t, regimes["already broken"]+regimes["unbreakable"], count/4, "dull cases:\n%s", regimes)
}

// The digests are those of the first release.
func TestASeedKeepsItsCases(t *testing.T) {
	for extended, want := range map[bool]string{false: "b542410eaaecc6b1", true: "bcc4b60a2477eee6"} {
		digest := sha256.New()
		for n := range 64 {
			require.NoError(t, conform.Generator{Extended: extended}.Case(1, n).Write(digest))
		}
		assert.Equal(t, want, fmt.Sprintf("%.8x", digest.Sum(nil)), "extended: %t", extended)
	}
}

func TestEmittedCasesReadBackAsTheyWere(t *testing.T) {
	readBack(t, conform.Generator{Extended: true})
	readBack(t, conform.Generator{Extended: true, Objectives: true})
}

func readBack(t *testing.T, generator conform.Generator) {
	t.Helper()
	dir := t.TempDir()
	suite := conform.Suite{Generator: generator, Seed: seed(t), Count: 64, Given: []conform.Case{}}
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
		assert.Equal(t, made.Value.String(), read.Value.String(), "%s", made)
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
		`[`:                              "not a case file",
		"{\n,":                           "case.json:2: ",
		`[]`:                             "must be an object",
		"\uFEFF{}":                       `"task" must be`,
		`{"task": "probe"}`:              `"task" must be`,
		`{"task": "prob", ` + game + `}`: `needs a "game" and a "query"`,
		`{"task": "prob", "query": "Pmax=? [F \"goal\"]", "budget": 0.5, ` + game + `}`:     "whole for the worst case",
		`{"task": "prob", "query": "Pmax=? [F \"goal\"]", "measure": "both", ` + game + `}`: `"measure" must be`,
		`{"task": "synth", ` + game + `}`:                                                   `needs a "game" and an "objective"`,
		`{"task": "eval", "objective": "P>0 [F \"goal\"]", ` + game + `}`:                   `needs a "strategy"`,
		`{"task": "synth", "objective": "P>0 [F \"gaol\"]", ` + game + `}`:                  "unknown label",
		`{"task": "synth", "objective": "P>2 [F \"goal\"]", ` + game + `}`:                  "[0,1]",
	} {
		_, err := conform.ReadCase("case.json", []byte(file))
		assert.ErrorContains(t, err, want)
		assert.ErrorContains(t, err, "case.json")
	}
}
