package formats_test

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

func gusty(list string) formats.Options {
	options := constants(list)
	options.Disturb = []string{"gust_*"}
	return options
}

func TestPRISMsStrategyFitsEveryFormOfTheDrone(t *testing.T) {
	const file = "testdata/prism/drone7-calm.strat.txt"
	want := map[string]string{}
	for line := range strings.FieldsSeq(content(t, file)) {
		state, action, _ := strings.Cut(strings.NewReplacer("(", "x=", ",", ",y=").Replace(line), ")=")
		want[state] = action
	}
	require.Len(t, want, 47)
	for path, list := range map[string]string{drone: "N=7,SKEW=0", "testdata/prism/drone7.tra": "", "testdata/prism/drone7.umb": ""} {
		require.Equal(t, want, choices(strategyOf(t, load(t, path, gusty(list)), file), byValues), path)
	}
}

func TestAGamesStrategyLosesTheOpponentsChoices(t *testing.T) {
	want := map[string]string{
		"hop=0,jammed=1,lost=false": "wire", "hop=0,jammed=2,lost=false": "radio",
		"hop=1,jammed=1,lost=false": "wire", "hop=1,jammed=2,lost=false": "radio",
	}
	// Storm's file has its variables in another order than the tuples.
	for path, list := range map[string]string{courier: "L=2", "testdata/prism/courier2.umb": "", "testdata/storm/courier2.umb": ""} {
		m := load(t, path, formats.Options{Constants: []string{list}, Players: []string{"courier"}, Tremble: true})
		require.Equal(t, want, choices(strategyOf(t, m, "testdata/prism/courier2.strat.txt"), byValues), path)
	}
}

func TestStormsSchedulerFitsEveryFormOfTheDrone(t *testing.T) {
	const file = "testdata/storm/drone5-calm.scheduler.json"
	var entries []struct {
		S struct{ X, Y int }
		C []struct{ Labels []string }
	}
	require.NoError(t, json.Unmarshal([]byte(content(t, file)), &entries))
	want, wantPlaces := map[string]string{}, map[string]string{}
	for s, entry := range entries {
		if action := entry.C[0].Labels[0]; action != "rest" {
			want[fmt.Sprintf("x=%d,y=%d", entry.S.X, entry.S.Y)] = action
			wantPlaces[fmt.Sprint(s)] = map[string]string{"north": "0", "south": "1", "east": "2", "west": "3"}[action]
		}
	}
	require.Len(t, want, 23)
	for path, list := range map[string]string{drone: "N=5,SKEW=0", "testdata/storm/drone5.drn": "", "testdata/storm/drone5.umb": ""} {
		require.Equal(t, want, choices(strategyOf(t, load(t, path, gusty(list)), file), byValues), path)
	}
	const numbered = "testdata/storm/calm5-bare.scheduler.json"
	bare := load(t, "testdata/storm/calm5-bare.drn", formats.Options{Tremble: true})
	require.Equal(t, wantPlaces, choices(strategyOf(t, bare, numbered), byNumber))
	require.Equal(t, wantPlaces, choices(strategyOf(t, bare, file), byNumber))

	_, err := load(t, drone, gusty("N=5,SKEW=0")).Strategy(numbered)
	require.ErrorContains(t, err, "names states by number")
	_, err = load(t, "testdata/storm/drone5.drn", gusty("")).Strategy(numbered)
	require.ErrorContains(t, err, "another build")
	_, err = bare.Strategy(write(t, "s.txt", "0=1"))
	require.ErrorContains(t, err, "PRISM's state numbers")
}

func TestFormsOfExportedStrategies(t *testing.T) {
	built, exported := load(t, write(t, "m.prism", smallPrism), formats.Options{}), load(t, smallExplicit(t), formats.Options{Tremble: true})
	for _, c := range []struct {
		text, want string
		numbered   bool
	}{
		{"(0)=slow\n(1)=go\n(2)=\n", "slow", false},
		{"(0):slow\n(2):null\n(3):*\n", "slow", false},
		{"(0)=0.3333333333333333:fast+0.6666666666666666:slow", "1/3:fast+2/3:slow", false},
		{"(0)=?", "", false},
		{"0=slow\n1=go", "slow", true},
		{"0=1\n1=0", "slow", true},
		{"0:0\n1:0", "fast", true},
		{"(0)=1", "slow", true},
		{`[{"s": {"x": 0}, "c": [{"index": 9, "labels": ["slow"], "prob": 1.0}]}, {"s": {"x": 3}, "c": "undefined"}]`, "slow", false},
		{`[{"s": {"x": 0.0}, "c": [{"index": 1, "origin": {"action-label": "slow"}, "prob": 1.0}]}]`, "slow", false},
		{`[{"s": {"x": 0}, "c": [{"index": 0, "labels": [], "prob": 1.0}]}]`, "", false},
		{`[{"s": {"x": 0}, "c": [{"index": 1, "prob": 1.0}]}]`, "slow", true},
		{`[{"s": 0, "c": [{"index": 0, "prob": 0.14285714285714285}, {"index": 1, "prob": 0.8571428571428571}]}]`, "1/7:fast+6/7:slow", true},
		{"null", "", false},
	} {
		path := write(t, "s.txt", c.text)
		require.Equal(t, c.want, choices(strategyOf(t, exported, path), byValues)["x=0"], c.text)
		if strategy, err := built.Strategy(path); c.numbered {
			require.ErrorContains(t, err, "by number", c.text)
		} else {
			require.NoError(t, err)
			require.Equal(t, c.want, choices(strategy, byValues)["x=0"], c.text)
		}
	}
}

func TestBadExportedStrategies(t *testing.T) {
	m := load(t, smallExplicit(t), formats.Options{Disturb: []string{"fast"}})
	for text, want := range map[string]string{
		"(1)=go\n(7)=go":                       `s.txt:2: unknown state "x=7"`,
		"(0)=slwo":                             `s.txt:1: state x=0 has no action "slwo"`,
		"(0)=fast":                             "which is a disturbance",
		"0=0":                                  "which is a disturbance",
		"0=2":                                  "has no choice 2",
		"4=0":                                  `there is no state "4"`,
		"(0,1)=slow":                           "do not fit the model's variables (x)",
		"(1)=go\n(1)=go":                       "s.txt:2: state x=1 is listed twice",
		"(0),3=slow":                           "has memory",
		"(0)=0.5:slow":                         "sum to 1/2",
		`["slow", "go"]`:                       "s.txt:1:2: a bare list",
		"[[0.5, 0.5]]":                         "a bare list",
		"1\n0\n":                               "a bare list",
		"slow, go":                             "a bare list",
		"4 5\n0 1 1 slow":                      "type=actions",
		"_____\nFully def":                     "ends in .json",
		"\n":                                   "empty",
		`[{"s": 0, "m": 0, "c": "undefined"}]`: "s.txt:1:16: the scheduler has memory",
		`[{"s": 0, "choice": 1}]`:              `unknown key "choice"`,
		`[{"s": 0, "c": []}]`:                  "empty",
		`[{"s": {"y": 0}, "c": [{"index": 1, "prob": 1}]}]`:               `no variable "y"`,
		`[{"s": {}, "c": [{"index": 1, "prob": 1}]}]`:                     "several states",
		`[{"s": 0, "c": [{"index": 2, "prob": 1}]}]`:                      "another build",
		`[{"s": 0, "c": [{"index": 1, "labels": ["go"], "prob": 1}]}]`:    `no action "go"`,
		`[{"s": 0, "c": [{"index": 1, "labels": ["slow"], "prob": 1},]}]`: "trailing comma",
	} {
		_, err := m.Strategy(write(t, "s.txt", text))
		require.ErrorContains(t, err, want, text)
	}
}

func TestASharedNameNeedsIndicesUnlessTheActionsAgree(t *testing.T) {
	text := strings.NewReplacer("[fast]", "[]", "[slow]", "[]", "[go] x=1", "[] x=1 -> (x'=2); [go] x=1 -> (x'=3); [] x=1 -> (x'=2); [] false").Replace(smallPrism)
	built := load(t, write(t, "m.prism", text), formats.Options{})
	require.Equal(t, map[string]string{"x=1": "#1"}, choices(strategyOf(t, built, write(t, "s.txt", "(1)=")), byValues))
	scheduler := write(t, "s.json", `[{"s": {"x": 0}, "c": [{"index": 1, "labels": [], "prob": 1}]}]`)
	for _, path := range []string{scheduler, write(t, "s.txt", "(0)=")} {
		_, err := built.Strategy(path)
		require.ErrorContains(t, err, "a name cannot tell them apart")
	}
	path := filepath.Join(t.TempDir(), "m.drn")
	require.NoError(t, formats.Save(path, built.Game))
	require.Equal(t, map[string]string{"x=0": "#2"}, choices(strategyOf(t, load(t, path, formats.Options{}), scheduler), byValues))
}

func TestANativeStrategyMayListVariablesInAnyOrder(t *testing.T) {
	const text = `{"format": "brink-strategy/1", "choices": {"hop=0, jammed=1, lost=false": "wire"}}`
	m := load(t, "testdata/storm/courier2.umb", formats.Options{Players: []string{"courier"}})
	require.Equal(t, map[string]string{"hop=0,jammed=1,lost=false": "wire"}, choices(strategyOf(t, m, write(t, "s.json", text)), byValues))
	_, err := m.Strategy(write(t, "s.json", strings.Replace(text, `"wire"`, `"wire", "lost=false,hop=0,jammed=1": "radio"`, 1)))
	require.ErrorContains(t, err, "listed twice")
}

func TestStatesBehindOtherInitialStatesArePassedOver(t *testing.T) {
	var notices []string
	m := load(t, write(t, "m.prism", smallPrism+"init x<2 endinit"), noting(formats.Options{Initial: "x=1"}, &notices))
	strategyOf(t, m, write(t, "s.txt", "(0)=slow\n(1)=go"))
	require.Len(t, notices, 1)
	require.Contains(t, notices[0], "1 of its states")
}

func TestMoveNamesNeverCollide(t *testing.T) {
	var notices []string
	m := load(t, write(t, "m.tra", "1 3 3\n0 0 0 1 go\n0 1 0 1 go\n0 2 0 1 go#1\n", "m.lab", smallLab[:len(smallLab)-5]), noting(formats.Options{}, &notices))
	path := filepath.Join(t.TempDir(), "m.json")
	require.NoError(t, formats.Save(path, m.Game))
	for _, g := range []*model.Game{m.Game, load(t, path, formats.Options{}).Game} {
		for move, name := range []string{"go#1#1", "go#2", "go#1#2"} {
			require.Equal(t, name, g.MoveName(0, model.Move(move)))
			found, err := g.LookupAction(0, name)
			require.NoError(t, err)
			require.EqualValues(t, move, found)
		}
	}
	stored := write(t, "s.json", `{"format": "brink-strategy/1", "choices": {"0": "go#1"}}`)
	require.Equal(t, "go#1#1", choices(strategyOf(t, m, stored), byNumber)["0"])
	require.Len(t, notices, 1)
	require.Contains(t, notices[0], "fits several actions")
}

func TestTheOrderOfPRISMsTupleOnAStormExport(t *testing.T) {
	const text = `// Exported by storm
@type: MDP
@nr_states
2
@model
state 0 init
//[x=1 & g=0]
action l
1 : 1
action r
0 : 1
state 1
//[x=0 & g=1]
action l
0 : 1
action r
1 : 1
`
	for _, c := range []struct{ g, list, want, notice string }{
		{"g=1", "(1,0)=l\n(0,1)=r", "l", "read as (x,g)"},
		{"g=2", "(2,0)=l\n(0,1)=r", "r", "read as (g,x)"},
		{"g=1", "(g,x)\n(1,0)=l\n(0,1)=r", "r", ""},
	} {
		var notices []string
		m := load(t, write(t, "m.drn", strings.Replace(text, "g=1", c.g, 1)), noting(formats.Options{}, &notices))
		require.Equal(t, c.want, choices(strategyOf(t, m, write(t, "s.txt", c.list)), byNumber)["0"], c.list)
		require.Equal(t, c.notice == "", notices == nil)
		require.Contains(t, strings.Join(notices, ""), c.notice)
	}
}
