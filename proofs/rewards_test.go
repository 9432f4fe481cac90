package proofs_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// secondFixtures returns the fixtures that need version 2.
func secondFixtures(t testing.TB, first map[string]fixture) map[string]fixture {
	t.Helper()
	const head = `{"format": "brink-certificate/2", `
	const trap = `"s0": {"actions": {"a": "G"}, "disturbances": {"d": {"B": "1/2", "G": "1/2"}}}`
	const rescue = `"s0": {"actions": {"a": "B"}, "disturbances": {"d": {"G": "1/2", "s0": "1/2"}}, "rewards": {"r": {"d": 1}}}`
	const push = `"s0": {"actions": {"a": "G"}, "disturbances": {"d": "B"}}`
	const nodes = `"states": ["s0", "G", "B"], "moves": ["d:d"], `
	second := func(name string, replace ...string) fixture {
		return first[name].with(t, append(replace, "certificate/1", "certificate/2")...)
	}
	return map[string]fixture{
		// The guard's doubles are −2, −2, −2 and 0, and its offset counts twice.
		"bounds": second("example", `"attained": true`, `"attained": true, "lower": "119/100", "upper": "121/100"`,
			`"witness": {"values": {"exact": ["0", "0", "0", "2"]}`,
			`"witness": {"values": {"binary64": "AAAAAAAAAMAAAAAAAAAAwAAAAAAAAADAAAAAAAAAAAA=", "offset": 1}`),
		"frequency bounds": second("frequency", `"frequency": "1/2"`, `"frequency": "0.45", "lower": "2/5", "upper": "3/5"`),
		"value bounds":     second("duel", `"value": "1/2"`, `"value": "2/5", "lower": "1/3", "upper": "2/3"`),

		// The loop costs 1/2 for each unit that it earns. The way there is dear.
		"ray": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": "s1"}, "costs": {"d": 3}, "rewards": {"r": {"a": 1}}},
			"s1": {"actions": {"b": "G"}, "disturbances": {"e": "s1"}, "rewards": {"r": {"e": 2}}}`,
			head + `"task": "eval", "setting": {"property": "R<=5 [F \"goal\"]"},
			"claim": {"expected": {"transient": "2", "frequency": "0", "attained": false}}, "states": ["s0", "s1", "G"], "moves": ["d:d", "d:e"],
			"expected": {"guard": {"multiplier": "1/2", "witness": {"values": {"exact": ["1/2", "0", "0"]}, "levels": [1, 1, 0]}},
			"attack": {"cover": [{"right": {"values": {"exact": ["2/4", "0", "0"]}}},
			{"from": "1/2", "policy": [1, 2, 0], "left": {"values": {"exact": ["-3", "0", "0"]}},
			"right": {"values": {"infinite": [0, 1]}, "levels": [1, 0, 0]}}]}}}`},

		"detour": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": "G"}, "rewards": {"r": {"d": 4}}}`,
			head + `"task": "synth", "setting": {"property": "R<1 [F \"goal\"]"},
			"claim": {"expected": {"transient": "1/4", "frequency": "0", "attained": true}}, "states": ["s0", "G"], "moves": ["d:d"],
			"expected": {"guard": {"multiplier": "1/4", "witness": {"levels": [1, 0]}}, "attack": {"cover": [{"right": {"levels": [2, 0]}},
			{"from": "1/4", "policy": [1, 0], "right": {"values": {"exact": ["4", "0"]}, "levels": [3, 0]}}]}}}`},

		"trap": {trap, head + `"task": "eval", "setting": {"property": "T<10 [F \"goal\"]"},
			"claim": {"worst": {"transient": "1", "frequency": "0"}, "expected": {"transient": "0", "frequency": "0", "attained": false}}, ` + nodes + `
			"worst": {"guard": {"layers": [{"values": {"exact": ["1", "0", "0"], "infinite": [2]}, "levels": [1, 0, 0]}]},
			"attack": {"layers": [{"values": {"infinite": [2]}}, {"budget": 1, "policy": [1, 0, 0], "values": {"infinite": [0]}}]}},
			"expected": {"guard": {"layers": [{"values": {"exact": ["9", "0", "0"], "infinite": [2]}, "levels": [2, 0, 0]}]},
			"attack": {"policy": [1, 0, 0], "witness": {"values": {"infinite": [0, 2]}, "levels": [3, 0, 0]}}}}`},

		"idle": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": "s0"}, "rewards": {"r": {"a": 1}}}`,
			head + `"task": "eval", "setting": {"property": "R<=5 [F \"goal\"]"},
			"claim": {"worst": {"transient": "omega", "frequency": "1"}, "expected": {"transient": "omega", "frequency": "0", "attained": false}},
			"states": ["s0", "G"], "moves": ["d:d"],
			"worst": {"guard": {"witness": {"values": {"exact": ["1", "0"]}, "levels": [1, 0]}},
			"attack": {"policy": [1, 0], "witness": {"values": {"infinite": [0]}}}},
			"expected": {"guard": {"witness": {"values": {"exact": ["2", "0"]}, "levels": [2, 0]}},
			"attack": {"witness": {"values": {"infinite": [0, 0]}}, "policy": [1, 0]}}}`},

		// Player 1 picks a loop. That of s2 is dearer, but it earns, so a finite budget breaks her there.
		"two loops": {`"s0": {"actions": {"a": "s1", "b": "s2"}}, "s1": {"actions": {"a": "G"}, "disturbances": {"e": "s1"}},
			"s2": {"actions": {"a": "G"}, "disturbances": {"d": "s2"}, "costs": {"d": 3}, "rewards": {"r": {"d": 1}}}`,
			head + `"task": "synth", "setting": {"property": "R<=5 [F \"goal\"]"}, "claim": {"worst": {"transient": "omega", "frequency": "1"}},
			"states": ["s0", "s1", "s2", "G"], "moves": ["a:a", "d:e", "d:d"],
			"worst": {"guard": {"policy": [1, 0, 0, 0], "witness": {"values": {"infinite": [2]}, "levels": [2, 1, 0, 0]}},
			"attack": {"policy": [0, 2, 3, 0], "multiplier": "2", "witness": {"values": {"infinite": [0, 1, 2]}, "levels": [1, 0, 0, 0]}}}}`},

		// No budget makes the goal sure. Trying for ever does, for 2 on average, and earns 2.
		"rescue": {rescue, head + `"task": "eval", "setting": {"property": "R>=3 [F \"goal\"]"},
			"claim": {"worst": {"transient": "omega", "frequency": "0"}, "expected": {"transient": "2", "frequency": "0", "attained": true}}, ` + nodes + `
			"worst": {"guard": {"witness": {"values": {"infinite": [0, 2]}, "levels": [1, 0, 0]}},
			"attack": {"policy": [1, 0, 0], "witness": {"values": {"exact": ["-2", "0", "0"], "infinite": [2]}, "levels": [2, 0, 0]}}},
			"expected": {"guard": {"witness": {"values": {"exact": ["-4/2", "0", "0"], "infinite": [2]}}}, "attack": {"cover": [{"policy": [1, 0, 0],
			"left": {"values": {"exact": ["-6/3", "0", "0"], "infinite": [2]}, "levels": [3, 0, 0]},
			"right": {"values": {"exact": ["-8/4", "0", "0"], "infinite": [2]}, "levels": [4, 0, 0]}}]}}}`},

		"shortcut": {`"s0": {"actions": {"a": "G"}, "disturbances": {"d": "G"}, "rewards": {"r": {"a": 4}}}`,
			head + `"task": "eval", "setting": {"property": "R>=3 [F \"goal\"]"},
			"claim": {"expected": {"transient": "1/4", "frequency": "0", "attained": false}}, "states": ["s0", "G"], "moves": ["d:d"],
			"expected": {"guard": {"multiplier": "1/4", "witness": {"values": {"exact": ["-1", "0"]}}}, "attack": {"cover": [
			{"left": {"levels": [1, 0]}, "right": {"values": {"exact": ["-1", "0"]}, "levels": [1, 0]}},
			{"from": "1/4", "policy": [1, 0], "left": {"values": {"exact": ["-1", "0"]}}, "right": {"levels": [1, 0]}}]}}}`},

		// Each disturbance halves the reward. Waiting keeps it, but never gets to the goal.
		"halving": {`"s0": {"actions": {"a": "G", "wait": "s0"}, "disturbances": {"d": {"s0": "1/2", "G": "1/2"}}, "rewards": {"r": {"a": 2}}}`,
			head + `"task": "eval", "setting": {"property": "R>0 [F \"goal\"]"},
			"claim": {"worst": {"transient": "omega", "frequency": "0"}}, "states": ["s0", "G"], "moves": ["d:d"],
			"worst": {"guard": {"witness": {"values": {}}, "short": [1, 0]}, "attack": {"policy": [1, 0], "witness": {"levels": [1, 0]}}}}`},

		"budget": {push, head + `"task": "prob", "setting": {"property": "Pmax=? [F \"goal\"]", "budget": "1"}, "claim": {"value": "0"}, ` + nodes + `
			"value": {"guard": {"layers": [{"values": {"exact": ["1", "0", "1"]}}]},
			"attack": {"layers": [{"values": {"exact": ["0", "0", "1"]}}, {"budget": 1, "policy": [1, 0, 0], "values": {"exact": ["1", "0", "0"]}}]}}}`},

		"mean budget": {push, head + `"task": "prob", "setting": {"property": "Pmax=? [F \"goal\"]", "budget": "1/4", "measure": "expected"},
			"claim": {"value": "3/4"}, "strategy": {}, ` + nodes + `
			"value": {"guard": {"multiplier": "1", "witness": {"values": {"exact": ["0", "0", "1"]}, "levels": [1, 0, 0]}},
			"attack": {"cover": [{}, {"from": "1", "policy": [1, 0, 0],
			"left": {"values": {"exact": ["0", "0", "1/1"]}}, "right": {"values": {"exact": ["1", "0", "1"]}}}]}}}`},

		"ample budget": {push, head + `"task": "prob", "setting": {"property": "Pmax=? [F \"goal\"]", "budget": "2", "measure": "expected"},
			"claim": {"value": "0"}, ` + nodes + `"value": {"guard": {"witness": {"values": {"exact": ["1", "0", "1"]}}},
			"attack": {"cover": [{"policy": [1, 0, 0], "left": {"values": {"exact": ["-1", "0", "0"]}}, "right": {"values": {"exact": ["1", "0", "1"]}}}]}}}`},

		"endless budget": {trap, head + `"task": "prob", "setting": {"property": "Tmin=? [F \"goal\"]", "budget": "1/100", "measure": "expected"},
			"claim": {"value": "infinity"}, ` + nodes + `
			"value": {"attack": {"policy": [1, 0, 0], "witness": {"values": {"infinite": [0, 2]}, "levels": [1, 0, 0]}}}}`},

		"scant budget": {rescue, head + `"task": "prob", "setting": {"property": "Rmax=? [F \"goal\"]", "budget": "3/2", "measure": "expected"},
			"claim": {"value": "infinity"}, ` + nodes + `"value": {"guard": {"witness": {"values": {"exact": ["-2", "0", "0"], "infinite": [2]}},
			"layers": [{"values": {"infinite": [0, 2]}, "levels": [1, 0, 0]}]}}}`},
	}
}

var secondBreaches = []breach{
	{"bounds", "expected", "", "the number lies outside", "bounds", pairs(`"6/5"`, `"5/4"`)},
	{"bounds", "expected", "", "the price may be 0", "bounds", pairs(`"119/100"`, `"0"`)},
	{"bounds", "worst", "", "a worst-case transient", "bounds", pairs(`"transient": "2"`, `"lower": "2", "upper": "3", "transient": "2"`)},
	{"bounds", "value", "", "they are swapped", "value bounds", pairs(`"lower": "1/3", "upper": "2/3"`, `"lower": "2/3", "upper": "1/3"`)},
	{"price", "expected, guard", "", "too high a lower bound", "bounds", pairs(`"6/5"`, `"1.205"`, `"119/100"`, `"241/200"`)},
	{"price", "expected, attack, piece 0, right", "", "too low an upper bound", "bounds", pairs(`"6/5"`, `"1.19"`, `"121/100"`, `"239/200"`)},
	{"rate", "worst, guard", "s0", "too high a lower bound", "frequency bounds", pairs(`"0.45", "lower": "2/5"`, `"0.6", "lower": "11/20"`)},
	{"rate", "worst, attack", "s0", "too low an upper bound", "frequency bounds", pairs(`"3/5"`, `"9/20"`)},
	{"value", "value, guard", "", "too high a lower bound", "value bounds", pairs(`"2/5", "lower": "1/3"`, `"3/5", "lower": "3/5"`)},
	{"value", "value, attack", "", "too low an upper bound", "value bounds", pairs(`"2/3"`, `"2/5"`)},
	{"progress", "expected, guard", "B", "version 1 adds the offset once", "bounds",
		pairs(`certificate/2`, `certificate/1`, `, "lower": "119/100", "upper": "121/100"`, ``, `"AAAAAAAAAMAAAAAAAAAAwAAAAAAAAADA`, `"AAAAAAAA8L8AAAAAAADwvwAAAAAAAPC/`)},

	{"shape", "value, guard, layer 0", "", "an infinite probability", "budget", pairs(`["1", "0", "1"]`, `["1", "0", "1"], "infinite": [0]`)},
	{"shape", "worst, attack", "", "an infinite entry of no node", "idle", pairs(`[0]`, `[0, 2]`)},
	{"shape", "worst, attack", "", "an infinite bias", "idle", pairs(`[0]}`, `[0]}, "bias": {"infinite": [0]}`)},
	{"sink", "worst, attack", "G", "an infinite goal", "idle", pairs(`[0]`, `[0, 1]`)},
	{"step", "worst, guard", "s0", "a move earns", "idle", pairs(`["1", "0"]`, `["1/2", "0"]`)},
	{"step", "expected, guard", "s1", "a loop earns more than it costs", "ray", pairs(`"e": 2`, `"e": 3`)},
	{"step", "worst, guard, layer 0", "s0", "a finite guard steps into a trap", "trap", pairs(`{"a": "G"}`, `{"a": {"G": "99/100", "B": "1/100"}}`)},
	{"step", "worst, attack", "s0", "a finite attack misses the goal", "rescue", pairs(`"G": "1/2", "s0": "1/2"`, `"G": "1/2", "B": "1/2"`)},
	{"progress", "worst, guard, layer 0", "s0", "a free loop that earns nothing", "trap",
		pairs(`{"a": "G"}`, `{"a": "G", "wait": "s0"}, "rewards": {"r": 0}`, `T<10`, `R<10`)},
	{"progress", "worst, attack", "s0", "a minimiser idles", "halving", pairs(`"policy": [1, 0]`, `"policy": [2, 0]`, `["d:d"]`, `["d:d", "a:wait"]`)},
	{"rate", "worst, attack", "s0", "an endless attack keeps its cap", "idle", pairs(`"frequency": "1"`, `"frequency": "1/2"`)},
	{"rate", "expected, attack", "s0", "an endless attack at a finite price", "idle",
		pairs(`"expected": {"transient": "omega"`, `"expected": {"transient": "0"`,
			`{"witness": {"values": {"exact": ["2", "0"]}, "levels": [2, 0]}}`, `{"layers": [{"values": {"exact": ["2", "0"]}, "levels": [2, 0]}]}`)},

	{"infinite", "worst, attack", "s0", "a loop that leaks", "idle", pairs(`"d": "s0"`, `"d": {"s0": "1/2", "G": "1/2"}`, `"a": 1`, `"a": 0`)},
	{"infinite", "worst, attack, layer 1", "s0", "the layer below is finite", "trap", pairs(`[{"values": {"infinite": [2]}}`, `[{"values": {}}`)},
	{"infinite", "expected, attack, piece 1, right", "s0", "a move climbs", "ray", pairs(`[1, 0, 0]`, `[1, 2, 0]`)},
	{"infinite", "expected, attack, piece 1, left", "s0", "on paid terms", "ray", pairs(`{"exact": ["-3", "0", "0"]}`, `{"infinite": [0, 1]}`)},
	{"infinite", "worst, guard", "s0", "one disturbance gets to the goal", "rescue", pairs(`{"G": "1/2", "s0": "1/2"}`, `"G"`)},
	{"infinite", "worst, guard", "s0", "no budget is not unbreakable", "rescue",
		pairs(`"transient": "omega", "frequency": "0"`, `"transient": "unbreakable", "frequency": "unbreakable"`)},

	{"endless", "expected, attack", "", "a finite payoff", "trap", pairs(`[0, 2]`, `[2]`)},
	{"threshold", "expected, attack", "", "an unlimited attack that does not break", "idle", pairs(`{"infinite": [0, 0]}`, `{}`)},
	{"rate", "worst, attack", "s2", "too little credit", "two loops", pairs(`"multiplier": "2"`, `"multiplier": "1"`)},
	{"rate", "worst, attack", "s1", "no credit without a reward", "two loops", pairs(`"e": "s1"}`, `"e": "s1"}, "costs": {"e": 2}`)},
	{"rate", "value, attack", "s0", "no credit for an endless attack", "endless budget",
		pairs(`{"B": "1/2", "G": "1/2"}`, `"s0"`, `"attack": {`, `"attack": {"multiplier": "1", `)},
	{"endless", "expected", "", "a positive frequency", "idle", pairs(`"frequency": "0"`, `"frequency": "1/2"`)},
	{"endless", "value, attack", "", "a finite payoff in the mean", "endless budget", pairs(`[0, 2]`, `[2]`)},
	{"price", "expected, attack, piece 1, left", "", "a finite last piece is no ray", "ray",
		pairs(`{"infinite": [0, 1]}`, `{"exact": ["6", "6", "0"]}`)},
	{"multiplier", "expected, guard", "", "0 does not show that a price is missed", "rescue", pairs(`"attained": true`, `"attained": false`)},
	{"multiplier", "expected, guard", "", "0 under a cap", "ray", pairs(`"multiplier": "1/2"`, `"multiplier": "0"`)},

	{"attained", "expected", "", "a mere chance of a trap", "idle", pairs(`R<=5`, `R<5`, `"attained": false`, `"attained": true`)},
	{"attained", "expected", "", "denied under <", "detour", pairs(`"attained": true`, `"attained": false`)},
	{"attained", "expected", "", "left open for a probability", "bounds", pairs(`"attained": true, `, ``)},
	{"attained", "expected", "", "with bounds under <", "detour", pairs(`"attained": true`, `"attained": true, "lower": "1/5", "upper": "1/3"`)},
	{"attained", "expected", "", "with bounds under >=", "rescue", pairs(`"attained": true`, `"attained": true, "lower": "1", "upper": "3"`)},
	{"rate", "expected, attack, piece 1, right", "s1", "a ray is not attained", "ray", pairs(`R<=5`, `R<5`, `"attained": false`, `"attained": true`)},
	{"level", "expected, attack, piece 0, right", "s0", "every piece is thrifty", "detour", pairs(`[2, 0]`, `[0, 2]`)},
	{"price", "expected, attack, piece 0, right", "", "a tie is not attained under >=", "shortcut", pairs(`"attained": false`, `"attained": true`)},

	{"short-member", "worst, guard", "s1", "an infinite value", "halving", pairs(`{"a": 2}}}`, `{"a": 2}}}, "s1": {"actions": {"b": "s1"}}`,
		`["s0", "G"]`, `["s0", "G", "s1"]`, `{"values": {}}, "short": [1, 0]`, `{"values": {"infinite": [2]}}, "short": [1, 0, 1]`)},
	{"short-free", "worst, guard", "s0", "a move that earns conserves", "halving",
		pairs(`R>0`, `R>2`, `{"a": 2}`, `{"a": 2, "d": 1}`, `{"values": {}}`, `{"values": {"exact": ["-2", "0"]}}`)},

	{"whole", "value", "", "a budget of a half", "budget", pairs(`"budget": "1"`, `"budget": "3/2"`)},
	{"layers", "value, attack", "", "beyond the budget", "budget", pairs(`"budget": "1"`, `"budget": "0"`)},
	{"value", "value", "", "an infinite probability", "budget", pairs(`"value": "0"`, `"value": "infinity"`)},
	{"price", "value, guard", "", "a greater budget", "mean budget", pairs(`"1/4"`, `"1/3"`)},
	{"price", "value, attack, piece 0, right", "", "a smaller budget", "mean budget", pairs(`"1/4"`, `"1/5"`)},
	{"value", "value, guard", "", "more than an ample budget leaves", "ample budget", pairs(`"value": "0"`, `"value": "1/2"`)},
	{"value", "value, guard", "", "just enough to get to the goal", "scant budget", pairs(`"3/2"`, `"2"`)},
	{"value", "value, guard", "", "a finite value is not infinite", "scant budget",
		pairs(`, "budget": "3/2", "measure": "expected"`, ``, `{"infinite": [0, 2]}`, `{"infinite": [2]}`)},
}

func TestStatementsOfVersionTwo(t *testing.T) {
	all := fixtures(t)
	for _, test := range []struct {
		fixture
		words string
	}{
		{all["bounds"], "Expected (between 1.19 and 1.21, 0): disturbances that cost at most 1.21 on average break the objective, " +
			"and none that cost less than 1.19 do."},
		{all["frequency bounds"], "Worst case (omega, between 0.4 and 0.6): no finite total cost"},
		{all["value bounds"], "can ensure is between 1/3 and 2/3."},
		{all["trap"], "Read as: the expected number of steps until one of 1 of the 3 states is below 10."},
		{all["ray"].with(t, `R<=5`, `R<5`, `, "attained": false`, ``), "any more than 2 on average break the objective, and none that cost less than 2 do."},
		{all["budget"], "Options: --budget 1\nAgainst disturbances that cost at most 1 on almost every run, " +
			"the greatest probability that Player 1 can ensure is exactly 0."},
		{all["mean budget"], "at most 1/4 on average, the greatest probability that the certificate's strategy ensures is exactly 3/4."},
		{all["endless budget"], "the least expected reward that Player 1 can ensure is infinite."},
		{all["scant budget"].with(t, `"3/2", "measure": "expected"`, `"1000"`), "at most 1000 on almost every run, the greatest expected reward"},
	} {
		statement, err := test.check(t)
		require.NoError(t, err)
		assert.Contains(t, statement, test.words)
	}
}
