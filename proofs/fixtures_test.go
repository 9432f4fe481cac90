package proofs_test

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// fixture is a game, by its states, and a certificate for it. The game starts in s0.
type fixture struct{ states, certificate string }

const sinks = `, "G": {"labels": ["goal"]}, "B": {"labels": ["bad"]}`

// with returns the fixture after replacements in its game or its certificate, given in pairs.
// Each text to be replaced must occur just once.
func (f fixture) with(t testing.TB, pairs ...string) fixture {
	t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		require.Equal(t, 1, strings.Count(f.states+f.certificate, pairs[i]), "occurrences of %s", pairs[i])
		f.states = strings.Replace(f.states, pairs[i], pairs[i+1], 1)
		f.certificate = strings.Replace(f.certificate, pairs[i], pairs[i+1], 1)
	}
	return f
}

func (f fixture) game(t testing.TB) *model.Game {
	t.Helper()
	game, err := native.ReadGame("game", []byte(`{"format": "brink-game/1", "initial": "s0", "states": {`+f.states+sinks+`}}`))
	require.NoError(t, err)
	return game
}

func (f fixture) read(t testing.TB) (*proofs.Certificate, proofs.Subject) {
	t.Helper()
	c, err := proofs.Read(strings.NewReader(f.certificate))
	require.NoError(t, err)
	subject, err := subjectOf(f.game(t), c.Setting.Property)
	require.NoError(t, err)
	return c, subject
}

func (f fixture) check(t testing.TB) (string, error) {
	t.Helper()
	c, subject := f.read(t)
	return proofs.Check(t.Context(), c, subject)
}

func subjectOf(game *model.Game, text string) (proofs.Subject, error) {
	property, err := prism.ParseProperty(text)
	if err != nil {
		return proofs.Subject{}, err
	}
	if property.IsQuery() {
		query, err := prism.NewScope(game).Query(property)
		return proofs.Subject{Game: game, Query: &query}, err
	}
	objective, err := prism.NewScope(game).Objective(property)
	return proofs.Subject{Game: game, Objective: &objective}, err
}

func specification(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(cases.Root(t), "docs", "certificates.md"))
	require.NoError(t, err)
	return string(text)
}

// fixtures returns true claims with proofs, by name. "example" is the one in the specification.
func fixtures(t testing.TB) map[string]fixture {
	t.Helper()
	_, example, _ := strings.Cut(specification(t), "```json\n")
	example, _, _ = strings.Cut(example, "```")
	const head = `{"format": "brink-certificate/1", `
	all := map[string]fixture{
		"example": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": {"s1": "1/2", "B": "1/2"}}},
			"s1": {"actions": {"a": "G"}, "disturbances": {"d": {"G": "1/2", "B": "1/2"}}}`, example},

		"tie": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": {"s0": "1/2", "B": "1/2"}}}`,
			head + `"task": "eval", "setting": {"property": "P>0 [G !\"bad\"]"},
			"claim": {"worst": {"transient": "omega", "frequency": "0"}}, "states": ["s0", "G", "B"], "moves": ["d:d"],
			"worst": {"guard": {"witness": {"values": {"exact": ["1", "0", "1"]}}, "short": [1, 0, 0]},
			"attack": {"policy": [1, 0, 0], "witness": {"levels": [1, 0, 0], "values": {"exact": ["1/1", "0", "1"]}}}}}`},

		"frequency": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": "s1"}}, "s1": {"actions": {"a": "s0"}}`,
			head + `"task": "eval", "setting": {"property": "P>0 [F \"goal\"]"},
			"claim": {"worst": {"transient": "omega", "frequency": "1/2"}}, "states": ["s0", "s1", "G"], "moves": ["d:d"],
			"worst": {"guard": {"witness": {"values": {}, "levels": [1, 1, 0], "bias": {"exact": ["1/2", "0", "0"]}}},
			"attack": {"policy": [1, 0, 0],
			"witness": {"values": {"exact": ["1", "1", "0"]}, "levels": [3, 3, 0], "bias": {"exact": ["0", "-1/2", "0"]}}}}}`},

		"mean frequency": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": "s0"}}`,
			head + `"task": "eval", "setting": {"property": "P>=1/2 [F \"goal\"]"},
			"claim": {"expected": {"transient": "omega", "frequency": "1/2", "attained": false}}, "states": ["s0", "G"], "moves": ["d:d"],
			"expected": {"guard": {"multiplier": "1", "witness": {"values": {}, "levels": [1, 0]}}, "attack": {"cover": [
			{"from": "0", "left": {"levels": [2, 0]}, "right": {"levels": [3, 0]}},
			{"from": "1", "policy": [1, 0], "left": {"values": {}}, "right": {"values": {"exact": ["1", "0"]}}}]}}}`},

		"unbreakable": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": {"s0": "1/2", "G": "1/2"}}}`,
			head + `"task": "synth", "setting": {"property": "P>0 [F \"goal\"]"},
			"claim": {"worst": {"transient": "unbreakable", "frequency": "unbreakable"}}, "states": ["s0", "G"],
			"worst": {"guard": {"witness": {"values": {}, "levels": [1, 0]}}}}`},

		// Its claim needs only the layer. The guard and the cover would serve a false one.
		"broken": {`"s0": {"actions": {"a": "B"}}`,
			head + `"task": "eval", "setting": {"property": "P>1/2 [G !\"bad\"]"},
			"claim": {"expected": {"transient": "0", "frequency": "0", "attained": true}}, "states": ["s0", "B"],
			"expected": {"guard": {"multiplier": "-1", "witness": {"values": {"exact": ["-1", "-1"]}, "levels": [1, 0]}},
			"attack": {"layers": [{"values": {"exact": ["1", "1"]}, "levels": [1, 0]}],
			"cover": [{"right": {"values": {"exact": ["1", "1"]}, "levels": [1, 0]}}]}}}`},

		"costs": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": "s1"}, "costs": {"d": 1000}},
			"s1": {"actions": {"a": "G"}, "disturbances": {"e": "B"}, "costs": {"e": 7}}`,
			head + `"task": "eval", "setting": {"property": "P>0 [G !\"bad\"]"},
			"claim": {"worst": {"transient": "1007", "frequency": "0"}}, "states": ["s0", "s1", "G", "B"], "moves": ["d:d", "d:e"],
			"worst": {"guard": {"layers": [{"budget": 0, "values": {"exact": ["0", "0", "0", "1"]}},
			{"budget": 7, "values": {"exact": ["0", "1", "0", "1"]}}]},
			"attack": {"layers": [{"values": {"exact": ["0", "0", "0", "1"]}},
			{"policy": [0, 2, 0, 0], "budget": 7, "levels": [0, 1, 0, 0], "values": {"exact": ["0", "1", "0", "1"]}},
			{"policy": [1, 0, 0, 0], "budget": 1007, "values": {"exact": ["1", "0", "0", "1"]}}]}}}`},

		"duel": {`"s0": {"actions": {"go": "s1", "quit": "B", "wait": "s0"}},
			"s1": {"player": 2, "actions": {"coin": {"G": "1/2", "B": "1/2"}, "yield": "G"}}`,
			head + `"task": "prob", "setting": {"property": "Pmax=? [!\"bad\" U \"goal\"]"},
			"claim": {"value": "1/2"}, "states": ["s0", "s1", "G", "B"], "moves": ["a:go", "a:coin", "a:quit", "a:yield", "a:wait"],
			"value": {"guard": {"layers": [{"policy": [1, 0, 0, 0], "levels": [2, 1, 0, 0], "values": {"exact": ["1/2", "1/2", "0", "1"]}}]},
			"attack": {"layers": [{"policy": [0, 2, 0, 0], "values": {"binary64": "AAAAAAAA4L8AAAAAAADgvwAAAAAAAPC/AAAAAAAAAAA=", "offset": 1}}]}}}`},

		// After a disturbance the strategy tosses a coin.
		"memory": {`"s0": {"actions": {"a": "G", "b": "B"}, "disturbances": {"d": "s0"}}`,
			head + `"task": "eval", "setting": {"property": "P>0.4 [G !\"bad\"]"},
			"claim": {"worst": {"transient": "unbreakable", "frequency": "unbreakable"}},
			"strategy": {"modes": ["calm", "alert"], "updates": [{"from": -1, "on": "disturbed", "entered": ["s0"], "to": 1}],
			"choices": [{"states": ["s0"], "steps": [{"play": {"a": "1"}}]},
			{"mode": 1, "states": ["s0"], "steps": [{"play": {"b": "1"}}, {"from": 1, "play": {"a": "1/2", "b": "1/2"}}]}]},
			"states": ["s0", "s0", "G", "G", "B"], "memory": [[0, 0], [1, 1], [0, 0], [1, 1], [0, 0]],
			"worst": {"guard": {"witness": {"values": {"exact": ["1/2", "1/2", "0", "0", "1"]}}}}}`},
	}
	maps.Copy(all, secondFixtures(t, all))
	return all
}
