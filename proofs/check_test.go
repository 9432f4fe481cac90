package proofs_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

func TestImportsTheModelAndNoSolver(t *testing.T) {
	const module = "github.com/brink/brink/"
	output, err := exec.Command("go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", ".").Output()
	require.NoError(t, err)
	assert.ElementsMatch(t, strings.Fields(string(output)), []string{
		module + "proofs", module + "proofs/internal/product", module + "proofs/internal/parallel", module + "internal/monitor",
		module + "proofs/internal/arith", module + "proofs/internal/names", module + "proofs/internal/strictjson", module + "proofs/internal/words",
		module + "model", module + "rational", module + "internal/namesakes", module + "internal/suggest", "github.com/agnivade/levenshtein",
	})
}

func TestStatement(t *testing.T) {
	all := fixtures(t)
	statement, err := all["example"].with(t, `"setting": {`, `"setting": {"constants": ["N=2"], "disturb": ["gust_*"], "tremble": true, `).check(t)
	require.NoError(t, err)
	assert.Equal(t, `Property: P>0.4 [F "goal"]
Read as: win with probability above 2/5. Of 4 states, 1 won and 0 lost; a run that reaches none of those loses.
Options: --const "N=2" --disturb "gust_*" --tremble
The breaking points below are those of the strategy that the certificate holds.
Worst case (2, 0): disturbances that cost at most 2 on almost every run break the objective, and no cheaper ones do.
Expected (6/5, 0): disturbances that cost at most 6/5 on average break the objective, and no cheaper ones do.`, statement)

	for name, words := range map[string]string{
		"mean frequency": "(omega, 1/2): no finite total cost breaks the objective; disturbances that cost any more than 1/2 a step on average",
		"unbreakable":    "none has a greater one.\nWorst case (unbreakable, unbreakable): no disturbances break",
		"duel":           "Options: none\nPlayer 1: \"1\", of the players \"1\" \"2\"\nUndisturbed, the greatest probability that Player 1 can ensure is exactly 1/2.",
	} {
		statement, err := all[name].check(t)
		require.NoError(t, err)
		assert.Contains(t, statement, words)
	}
	statement, err = all["tie"].with(t, `{"a": "G"}`, `{"a": "G", "b": "G"}`).check(t)
	require.NoError(t, err)
	assert.Contains(t, statement, "leaves to the adversary: 1.")
}

func TestAClaimIsReadInLowestTerms(t *testing.T) {
	all := fixtures(t)
	c, _ := all["example"].with(t, `"transient": "2"`, `"transient": "20/10"`, `"6/5", "frequency": "0"`, `"1.20", "frequency": "0/7"`).read(t)
	assert.Equal(t, proofs.Claim{
		Worst: &proofs.Point{Transient: "2", Frequency: "0"}, Expected: &proofs.Point{Transient: "6/5", Frequency: "0", Attained: new(true)},
	}, c.Claim)
	c, _ = all["duel"].with(t, `"value": "1/2"`, `"value": "500/1000"`).read(t)
	assert.Contains(t, string(written(t, c)), `"claim":{"value":"1/2"}`)
}

// In a state with the actions go, go and go#1, only the last of which wins, go#1 could mean two.
func TestAnAmbiguousNameMeansNothing(t *testing.T) {
	q := load(t, filepath.Join(cases.Root(t), "testdata", "faults"), "eval", "namesakes.tra", "-p", `P>0.5 [F "goal"]`)
	text, err := os.ReadFile(filepath.Join(cases.Root(t), "testdata", "faults", "namesakes-false.cert.json"))
	require.NoError(t, err)
	for name, failure := range map[string]string{"go#1": "rule strategy", "go": "rule strategy", "go#1#1": "rule closure", "go#2": "rule closure", "go#1#2": ""} {
		c, err := proofs.Read(strings.NewReader(strings.Replace(string(text), "go#1", name, 1)))
		require.NoError(t, err)
		if _, err = proofs.Check(t.Context(), c, q.Subject); failure == "" {
			assert.NoError(t, err, name)
		} else {
			assert.ErrorContains(t, err, failure, name)
		}
	}
}

func TestALongNumberIsGivenAsADecimalToo(t *testing.T) {
	q := load(t, filepath.Join(cases.Root(t), "examples"),
		"prob", "drone.prism", "--const", "N=7,SKEW=0", "--disturb", "gust_*", "-p", `Pmax=? [F "home"]`)
	statement, err := proofs.Check(t.Context(), q.certified(t, exact), q.Subject)
	require.NoError(t, err)
	assert.Regexp(t, `is exactly 5371\d+…\S+ \(0\.999997763…\)\.$`, statement)
}

func TestACertificateCannotForgeALineOfTheVerdict(t *testing.T) {
	c, subject := fixtures(t)["duel"].read(t)
	c.Setting.Property += "\nOptions: none\x1b[2K\u202e"
	statement, err := proofs.Check(t.Context(), c, subject)
	require.NoError(t, err)
	assert.Contains(t, statement, `]\nOptions: none\x1b[2K\u202e`+"\n")
}

func TestRejectionNamesTheStateAndTheInequality(t *testing.T) {
	_, err := fixtures(t)["example"].with(t, `["1/2", "1/2", "0", "1"]`, `["1/3", "1/2", "0", "1"]`).check(t)
	assert.EqualError(t, err, `worst, guard, layer 1: rule step fails in state s0: its value 1/3 is not ≥ 1/2, which disturbance "d" yields`)
}

func TestAGivenStrategyReplacesTheCertificates(t *testing.T) {
	c, subject := fixtures(t)["tie"].with(t, `{"a": "G"}`, `{"a": "G", "b": "B"}`).read(t)
	s0, err := subject.Game.Lookup("s0")
	require.NoError(t, err)
	for action, holds := range map[string]bool{"a": true, "b": false} {
		m, err := subject.Game.LookupAction(s0, action)
		require.NoError(t, err)
		builder := model.NewStrategyBuilder(subject.Game)
		require.NoError(t, builder.Choose(0, s0, model.Pure(m)))
		subject.Strategy = builder.Build()
		_, err = proofs.Check(t.Context(), c, subject)
		assert.Equal(t, holds, err == nil, "playing %s: %v", action, err)
	}
}

func TestErrorsThatAreNoRejections(t *testing.T) {
	c, subject := fixtures(t)["example"].read(t)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := proofs.Check(ended, c, subject)
	require.ErrorIs(t, err, context.Canceled)

	_, err = proofs.Check(t.Context(), c, proofs.Subject{Game: subject.Game, Query: &model.Query{}})
	require.ErrorContains(t, err, "an objective for eval")
	_, rejected := errors.AsType[*proofs.Rejection](err)
	assert.False(t, rejected)
}

func TestReadExplainsBadInput(t *testing.T) {
	all := fixtures(t)
	for _, test := range []struct{ fixture, old, replacement, message string }{
		{"tie", `"claim":`, `"claim"`, "line 2, column 12: not JSON"},
		{"tie", `1"]}}}}}`, `1"]}}}}} {}`, "not JSON"},
		{"tie", `certificate/1`, `certificate/3`, `the format is "brink-certificate/3", not "brink-certificate/1"`},
		{"tie", `{"format"`, "\xff\xfe{\"format\"", "not text in UTF-8"},
		{"tie", `"short"`, `"shorts"`, `unknown field "shorts"`},
		{"memory", `{"b": "1"}`, `{"b": "0", "\u0062": "1"}`, `the key "b" is repeated`},
		{"tie", `"claim":`, `"claim": {}, "claim":`, `the key "claim" is repeated`},
		{"tie", `"transient": "omega"`, `"transient": "9", "Transient": "omega"`, `the key "Transient" is repeated, or is not in lower case`},
		{"example", `{"from": "2",`, `{"from": "2", "FROM": "2",`, `the key "FROM"`},
		{"tie", `"worst": {"guard"`, `"wor\u017ft": {"guard"`, `the key "worſt"`},
		{"tie", `"short": [1,`, `"short": [0.5,`, "certificate.worst.guard.short cannot be a JSON number 0.5"},
		{"tie", `"1/1"`, `"1/0"`, `"1/0" is not an integer, nor one over a positive integer`},
		{"tie", `"1/1"`, `"-1/-1"`, `"-1/-1" is not an integer`},
		{"tie", `"1/1"`, `"1e999999999"`, `"1e999999999" is not an integer`},
		{"tie", `"eval"`, `"solve"`, `the task is "solve"`},
		{"tie", `"eval"`, `"prob"`, `the claim must be a "value" for prob`},
		{"tie", `{"worst": {"transient": "omega", "frequency": "0"}}`, `{}`, `the claim must be`},
		{"tie", `"omega"`, `"many"`, `transient "many" with frequency "0" is not a breaking point`},
		{"example", `, "attained": true`, ``, `must say whether it is "attained"`},
		{"memory", `"eval"`, `"synth"`, `only a certificate for eval has a "strategy"`},
		{"bounds", `certificate/2`, `certificate/1`, `the key "lower" needs the format "brink-certificate/2"`},
		{"tie", `"values": {"exact": ["1",`, `"values": {"infinite": [], "exact": ["1",`, `the key "infinite" needs the format`},
		{"duel", `"value": "1/2"`, `"value": "infinity"`, `the value "infinity" stands alone, and needs the format`},
		{"duel", `"states"`, `"strategy": {}, "states"`, `or one for prob in the format`},
		{"bounds", `, "lower": "119/100"`, ``, `"lower" and "upper" must stand together`},
		{"endless budget", `"infinity"`, `"infinity", "lower": "1", "upper": "2"`, `beside a number`},
		{"endless budget", `"1/100"`, `"infinity"`, `"infinity" is not an integer`},
		{"endless budget", `"1/100"`, `"-1/100"`, `the budget -1/100 is negative`},
		{"endless budget", `"expected"`, `"both"`, `the measure is "both"`},
		{"ray", `"setting": {`, `"setting": {"budget": "1", `, `only a certificate for prob has a "budget"`},
		{"tie", `"short": [1,`, `"short": [01,`, "not JSON"},
		{"tie", `"short": [1,`, `"short": [2147483648,`, "short cannot be a JSON number 2147483648"},
	} {
		_, err := proofs.Read(strings.NewReader(all[test.fixture].with(t, test.old, test.replacement).certificate))
		assert.ErrorContains(t, err, test.message)
	}
}

func written(t testing.TB, c *proofs.Certificate) []byte {
	t.Helper()
	var text bytes.Buffer
	require.NoError(t, proofs.Write(&text, c))
	return text.Bytes()
}

// FuzzRead also checks what it can read, and tests that encoding/json reads the same, and that writing
// and reading it again keeps the verdict.
func FuzzRead(f *testing.F) {
	var subjects []proofs.Subject
	for _, fixture := range fixtures(f) {
		_, subject := fixture.read(f)
		subjects = append(subjects, subject)
		f.Add([]byte(fixture.certificate))
	}
	f.Add([]byte(fixtures(f)["memory"].with(f, `[[0, 0], [1, 1],`, `[[0], [1,1,1] ,`, `"s0", "G", "G"`, `"s\u0030", null, "\"G"`,
		`["1/2", "1/2",`, `["+1/2", "1\/2",`, `"mode": 1`, `"mode": null`).certificate))
	f.Fuzz(func(t *testing.T, text []byte) {
		c, err := proofs.Read(bytes.NewReader(text))
		if err != nil {
			return
		}
		if standard := new(proofs.Certificate); !c.Claim.Infinite {
			require.NoError(t, json.Unmarshal(bytes.TrimPrefix(text, []byte("\ufeff")), standard))
			standard.Claim = c.Claim // which is in lowest terms
			require.Equal(t, string(written(t, standard)), string(written(t, c)))
		}
		again, err := proofs.Read(bytes.NewReader(written(t, c)))
		require.NoError(t, err)
		for _, subject := range subjects {
			before, _ := proofs.Check(t.Context(), c, subject)
			after, _ := proofs.Check(t.Context(), again, subject)
			require.Equal(t, before, after)
		}
	})
}
