package proofs_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/proofs"
)

// breach turns a fixture into a certificate that breaks one rule, and no other.
type breach struct {
	rule, part, state string
	about, fixture    string
	replace           []string
}

func pairs(texts ...string) []string { return texts }

var breaches = []breach{
	{"shape", "worst, guard", "", "a vector is too short", "tie", pairs(`["1", "0", "1"]`, `["1", "0"]`)},
	{"shape", "worst, guard", "", "levels are too long", "unbreakable", pairs(`[1, 0]`, `[1, 0, 0]`)},
	{"shape", "worst, guard", "", "no witness", "unbreakable", pairs(`{"witness": {"values": {}, "levels": [1, 0]}}`, `{}`)},
	{"shape", "worst", "", "no proof", "unbreakable", pairs(`"worst": {"guard"`, `"expected": {"guard"`)},
	{"shape", "value, attack, layer 0", "", "an infinite entry", "duel", pairs(`AAA="`, `8H8="`)},
	{"shape", "worst, guard", "", "an offset alone", "unbreakable", pairs(`"values": {}`, `"values": {"offset": 1}`)},
	{"shape", "", "", "memory without a strategy", "unbreakable", pairs(`"states"`, `"memory": [[0, 0], [0, 0]], "states"`)},
	{"shape", "", "", "a move twice", "tie", pairs(`["d:d"]`, `["d:d", "d:d"]`)},

	{"strategy", "", "", "a state twice in one choice", "memory", pairs(`[{"states": ["s0"]`, `[{"states": ["s0", "s0"]`)},
	{"strategy", "", "", "two choices for a state", "memory", pairs(`"choices": [`, `"choices": [{"states": ["s0"], "steps": [{"play": {"b": "1"}}]}, `)},
	{"strategy", "", "", "a mode twice", "memory", pairs(`"alert"`, `"calm"`)},
	{"strategy", "", "", "a state entered twice", "memory", pairs(`"entered": ["s0"]`, `"entered": ["s0", "s0"]`)},
	{"strategy", "", "", "no distribution", "memory", pairs(`"b": "1/2"`, `"b": "1/3"`)},
	{"strategy", "", "", "an unknown action", "memory", pairs(`{"b": "1"}`, `{"c": "1"}`)},
	{"strategy", "", "", "an unknown mode", "memory", pairs(`"to": 1`, `"to": 2`)},
	{"strategy", "", "", "an unknown trigger", "memory", pairs(`"on": "disturbed"`, `"on": "push"`)},
	{"strategy", "", "", "an unknown state", "memory", pairs(`"entered": ["s0"]`, `"entered": ["s0", "s9"]`)},

	{"nodes", "", "", "an unknown state", "unbreakable", pairs(`["s0", "G"]`, `["s0", "G", "H"]`, `[1, 0]`, `[1, 0, 0]`)},
	{"nodes", "", "G", "a node twice", "unbreakable", pairs(`["s0", "G"]`, `["s0", "G", "G"]`, `[1, 0]`, `[1, 0, 0]`)},
	{"nodes", "", "B", "a memory beyond the horizon", "memory",
		pairs(`"G", "B"]`, `"G", "B", "B"]`, `[0, 0]],`, `[0, 0], [0, 2]],`, `"0", "1"]`, `"0", "1", "1"]`)},
	{"closure", "", "B", "a successor is left out", "unbreakable", pairs(`"G": "1/2"`, `"G": "1/4", "B": "1/4"`)},
	{"closure", "", "s0", "the start is left out", "unbreakable", pairs(`["s0", "G"]`, `["G"]`, `[1, 0]`, `[0]`)},
	{"closure", "", "s0 (mode 0, 1 spent)", "another memory", "memory", pairs(`"entered": ["s0"]`, `"entered": []`)},

	{"policy", "value, guard, layer 0", "s0", "an unknown number", "duel", pairs(`[1, 0, 0, 0]`, `[6, 0, 0, 0]`)},
	{"policy", "value, guard, layer 0", "s0", "a move of another state", "duel", pairs(`[1, 0, 0, 0]`, `[2, 0, 0, 0]`)},
	{"policy", "value, guard, layer 0", "s1", "Player 1 picks for Player 2", "duel",
		pairs(`[1, 0, 0, 0]`, `[1, 4, 0, 0]`, `["1/2", "1/2",`, `["0", "0",`, `"value": "1/2"`, `"value": "1"`, `"offset": 1`, `"offset": 0`)},
	{"policy", "value, attack, layer 0", "s0", "the adversary picks for Player 1", "duel", pairs(`[0, 2, 0, 0]`, `[3, 2, 0, 0]`)},
	{"policy", "worst, guard", "s0", "Player 1 picks a disturbance", "unbreakable",
		pairs(`"guard": {`, `"guard": {"policy": [1, 0], `, `"states"`, `"moves": ["d:d"], "states"`)},

	{"sink", "worst, guard", "B", "a lost node pays too little", "memory", pairs(`"0", "0", "1"]`, `"0", "0", "0"]`)},
	{"sink", "worst, attack", "G", "a won node pays something", "frequency", pairs(`["1", "1", "0"]`, `["1", "1", "1"]`)},

	{"step", "worst, guard", "s0 (mode 1, 1 spent)", "the mixed move", "memory", pairs(`"a": "1/2", "b": "1/2"`, `"a": "1/3", "b": "2/3"`)},
	{"step", "worst, guard", "s0", "a free disturbance", "memory", pairs(`["1/2", "1/2",`, `["0", "1/2",`)},
	{"step", "value, attack, layer 0", "s0", "one action of Player 1 escapes", "duel", pairs(`"quit": "B"`, `"quit": "G"`)},
	{"step", "worst, guard, layer 1", "s0", "the layer below", "example", pairs(`["1/2", "1/2", "0", "1"]`, `["1/3", "1/2", "0", "1"]`)},
	{"step", "worst, guard, layer 7", "s0", "the end of a layer's range", "costs", pairs(`"transient": "1007"`, `"transient": "1008"`)},
	{"step", "worst, attack, layer 1006", "s0", "a cost rounds down", "costs",
		pairs(`"transient": "1007"`, `"transient": "1006"`, `"budget": 1007`, `"budget": 1006`)},
	{"step", "expected, guard", "s0", "a paid disturbance", "example", pairs(`"multiplier": "2", "witness": {"values": {"exact": ["0", "0", "0", "2"]}`,
		`"multiplier": "3", "witness": {"values": {"exact": ["0", "1/2", "0", "3"]}`)},

	{"progress", "value, guard, layer 0", "s0", "waiting does not win", "duel", pairs(`[1, 0, 0, 0]`, `[5, 0, 0, 0]`)},
	{"progress", "worst, guard", "s0", "a disturbance loops", "unbreakable", pairs(`{"s0": "1/2", "G": "1/2"}`, `"s0"`)},
	{"progress", "worst, attack", "s0", "looping does not violate safety", "tie", pairs(`{"s0": "1/2", "B": "1/2"}`, `"s0"`)},
	{"progress", "expected, guard", "B", "a free loop pays the multiplier", "example",
		pairs(`"witness": {"values": {"exact": ["0", "0", "0", "2"]}`, `"witness": {"values": {"exact": ["0", "0", "0", "0"]}`)},
	{"progress", "worst, attack, layer 2", "B", "a loop pays more than the gain", "example", pairs(`["3/4", "0", "0", "1"]`, `["3/4", "0", "0", "2"]`)},

	{"level", "worst, guard", "s0", "a move climbs", "frequency", pairs(`[1, 1, 0]`, `[1, 2, 0]`)},
	{"level", "worst, attack", "s1", "a move climbs", "frequency", pairs(`[3, 3, 0]`, `[4, 3, 0]`)},
	{"rate", "worst, guard", "s0", "too high a claim", "frequency", pairs(`"frequency": "1/2"`, `"frequency": "2/3"`)},
	{"rate", "worst, attack", "s0", "too low a claim", "frequency", pairs(`"frequency": "1/2"`, `"frequency": "1/3"`)},
	{"rate", "expected, guard", "s0", "too high a multiplier", "mean frequency", pairs(`"multiplier": "1"`, `"multiplier": "2"`)},
	{"rate", "expected, attack, piece 1, left", "s0", "a dearer loop", "mean frequency", pairs(`{"d": "s0"}`, `{"d": "s0"}, "costs": {"d": 2}`)},

	{"layers", "worst, attack", "", "beyond the budget", "costs", pairs(`"transient": "1007"`, `"transient": "1006"`)},
	{"layers", "worst, guard", "", "not from 0", "costs", pairs(`"budget": 0`, `"budget": 1`)},
	{"layers", "worst, guard", "", "a budget twice", "costs", pairs(`{"budget": 7,`, `{"budget": 0, "values": {"exact": ["0", "0", "0", "1"]}}, {"budget": 7,`)},
	{"budget", "worst, attack, layer 7", "s1", "overspending", "costs", pairs(`"e": 7`, `"e": 8`)},

	{"short-start", "worst, guard", "", "no short set", "tie", pairs(`"short": [1, 0, 0]`, `"short": [0, 0, 0]`)},
	{"short-member", "worst, guard", "B", "a decided node", "tie", pairs(`"short": [1, 0, 0]`, `"short": [1, 0, 1]`)},
	{"short-member", "worst, guard", "G", "a value of 0", "tie", pairs(`"short": [1, 0, 0]`, `"short": [1, 1, 0]`)},
	{"short-disturbance", "worst, guard", "s0", "one disturbance is enough", "tie", pairs(`{"s0": "1/2", "B": "1/2"}`, `"B"`)},
	{"short-free", "worst, guard", "s0", "free retries are enough", "tie", pairs(`{"a": "G"}`, `{"a": {"s0": "1/2", "B": "1/2"}}`)},
	{"short-free", "worst, guard", "s0", "staying violates reachability", "tie",
		pairs(`{"a": "G"}`, `{"a": "s0"}`, `[G !\"bad\"]`, `[!\"bad\" U \"goal\"]`)},

	{"multiplier", "expected, guard", "", "a negative one prices what is broken already", "broken", pairs(`"transient": "0"`, `"transient": "1/2"`)},
	{"cover", "expected, attack", "", "a gap at 0", "mean frequency", pairs(`"from": "0"`, `"from": "1/2"`)},
	{"cover", "expected, attack", "", "an empty piece", "mean frequency",
		pairs(`{"from": "1",`, `{"from": "1", "left": {"levels": [4, 0]}, "right": {"levels": [5, 0]}}, {"from": "1",`)},
	{"price", "expected, guard", "", "too high a claim", "example", pairs(`"6/5"`, `"5/4"`)},
	{"price", "expected, attack, piece 0, right", "", "too low a claim", "example", pairs(`"6/5"`, `"11/10"`)},
	{"price", "expected, attack, piece 0, left", "", "a weak left end", "mean frequency",
		pairs(`"left": {"levels": [2, 0]}`, `"left": {"levels": [2, 0], "values": {"exact": ["-1", "0"]}}`)},

	{"threshold", "worst, guard", "", "a tie breaks >", "memory", pairs(`P>0.4`, `P>0.5`)},
	{"threshold", "worst, attack", "", "a tie does not break >=", "tie", pairs(`P>0 `, `P>=0 `)},
	{"threshold", "worst, guard", "", "a short set above the threshold", "tie", pairs(`P>0 `, `P>0.1 `)},
	{"threshold", "expected, attack, piece 1, right", "", "the last piece only ties", "mean frequency", pairs(`["1", "0"]`, `["1/2", "0"]`)},

	{"whole", "worst", "", "a fraction", "example", pairs(`"transient": "2"`, `"transient": "2/3"`)},
	{"whole", "worst", "", "2 beyond 2^64", "example", pairs(`"transient": "2"`, `"transient": "18446744073709551618"`)},
	{"attained", "expected", "", "denied under >", "example", pairs(`"attained": true`, `"attained": false`)},
	{"attained", "expected", "", "claimed under >=", "mean frequency", pairs(`"attained": false`, `"attained": true`)},
	{"value", "value, guard", "", "too high a claim", "duel", pairs(`"value": "1/2"`, `"value": "2/3"`)},
	{"value", "value, attack", "", "too low a claim", "duel", pairs(`"value": "1/2"`, `"value": "1/3"`)},
}

func TestFixturesAreAccepted(t *testing.T) {
	for name, f := range fixtures(t) {
		_, err := f.check(t)
		assert.NoError(t, err, name)
	}
}

func TestEachBreachIsRejectedByItsRule(t *testing.T) {
	all := fixtures(t)
	for _, b := range slices.Concat(breaches, secondBreaches) {
		t.Run(b.rule+"/"+b.about, func(t *testing.T) {
			_, err := all[b.fixture].with(t, b.replace...).check(t)
			var rejection *proofs.Rejection
			require.ErrorAs(t, err, &rejection)
			assert.Equal(t, []string{b.rule, b.part, b.state}, []string{rejection.Rule, rejection.Part, rejection.State}, err)
		})
	}
}

func TestEveryRuleOfTheSpecificationHasABreach(t *testing.T) {
	specified, breached := map[string]bool{}, map[string]bool{}
	for _, table := range strings.Split(specification(t), "| Rule | Condition |")[1:] {
		table, _, _ = strings.Cut(table, "\n\n")
		for _, row := range regexp.MustCompile("(?m)^\\| `([a-z-]+)` \\|").FindAllStringSubmatch(table, -1) {
			specified[row[1]] = true
		}
	}
	for _, b := range slices.Concat(breaches, secondBreaches) {
		breached[b.rule] = true
	}
	assert.Equal(t, specified, breached)
}
