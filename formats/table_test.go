package formats_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

const smallTable = "x,action,probability,disturbances\n0,fast,0.25,0\n0,slow,0.75,0\n0,slow,1,2\n"

func plans(strategy *model.Strategy) (lines []string) {
	for s := range model.State(strategy.Game().NumStates()) {
		if strategy.Game().NumActions(s) > 1 {
			lines = append(lines, fmt.Sprint(strategy.Steps(0, s)))
		}
	}
	return lines
}

func saved(t *testing.T, strategy *model.Strategy) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "s.CSV")
	require.NoError(t, formats.SaveStrategy(path, strategy))
	return path
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	m := load(t, smallExplicit(t), formats.Options{})
	for _, text := range []string{
		smallTable,
		"state,action,probability,disturbances\n0,fast,0.25\n0,slow,0.75\nstate,action,probability,disturbances\n0,slow,1,2\n",
		"sep=;\r\nMy plan, action by action;;;\r\n;;;\r\nDisturbances;ACTION;X;Probability\r\n2;Slow;0;\r\n\r\n;fast;0;0,25\r\n0;slow;0,0;0,75;;\r\n",
		"\tstate\taction\tprobability\tdisturbances\n0\tx=0\tfast\t25%\t0\n1\tx=0\tslow\t'3/4\t0\n2\tx=0\tslow\t1.0\t2.0\n3\tx=2\t\t\t\n",
		"\"state\", \"x\", \"action\", \"note\", \"probability\", \"disturbances\"\n# first\n\"x=0\", 0, fast , \"a, b\", \"0,25\", \"0\" \nx=0,0,slow,,.75\nx=0,0,slow,,1,2",
		strings.Replace(smallTable, "0.75", "0.7500000000000001", 1),
	} {
		require.Equal(t, smallTable, content(t, saved(t, strategyOf(t, m, write(t, "s.txt", text)))), text)
	}
	game := load(t, courier, formats.Options{Constants: []string{"L=2"}, Players: []string{"courier"}})
	require.Equal(t, "hop,jammed,lost,action\n0,1,false,wire\n1,1,false,radio\n",
		content(t, saved(t, strategyOf(t, game, write(t, "s", "lost,hop,jammed,action\nFALSE,0,1,wire\n0,1,1,radio")))))
}

func TestBadTables(t *testing.T) {
	m := load(t, smallExplicit(t), formats.Options{})
	for _, r := range []refusal{
		{"x,action,probability,disturbances\n", "", "s.csv: no line names the columns"},
		{"probability", "probabilty", `s.csv:1: unknown column "probabilty"; did you mean "probability"?`},
		{"x,", "place,", `needs a column "state", or one for each variable (the variables are "x")`},
		{"disturbances", "X", `two columns are called "X"`},
		{"probability", "value", `s.csv:3: state x=0: line 2 has a row for it too`},
		{"0.25", "0,25", "s.csv:2: the row has more cells"},
		{"0.25", "0.2", "s.csv:3: state x=0: the probabilities sum to 19/20"},
		{"0.25", "04-Jan", "makes a date"},
		{"0,fast", "9,fast", `s.csv:2: unknown state "x=9"`},
		{"0,fast", ",fast", `x is a whole number, not ""`},
		{"fast", "fsat", `has no action "fsat"`},
		{"fast", "", "is empty"},
		{"fast", "slow", `names "slow" twice`},
		{"fast", `"fast`, "s.csv:2: extraneous or missing"},
		{"1,2", "1,2.000", "may be 2 or 2000"},
		{"1,2", "1,-2", "whole number from 0"},
		{"0,slow,1,2", "1,go,1,2", "s.csv:4: state x=1 needs a choice for when nothing has been spent"},
		{smallTable, "state,x,action\nx=0,1,fast", `in state x=0, x is not "1"`},
	} {
		_, err := m.Strategy(write(t, "s.csv", r.apply(t, smallTable)))
		require.ErrorContains(t, err, r.want)
	}
}

func TestNamesStayTextAndComeBack(t *testing.T) {
	for name, cell := range map[string]string{
		"=1+1": "'=1+1", "+a": "'+a", "-1": "'-1", "@x": "'@x", "007": "'007", "1e3": "'1e3", "1/2": "'1/2", "TRUE": "'TRUE", "mar1": "'mar1",
		"'a": "''a", "  a  ": "'  a  ", "NA": "'NA", "(1,2)": `"'(1,2)"`, "7": "7", "march": "march", `a"b`: `"a""b"`, "action": "action", "größe": "größe",
	} {
		quoted, err := json.Marshal(name)
		require.NoError(t, err)
		m := load(t, write(t, "m.json", strings.NewReplacer(`"a"`, string(quoted), `"slow"`, string(quoted)).Replace(smallJSON)), formats.Options{})
		b := model.NewStrategyBuilder(m.Game)
		require.NoError(t, b.Choose(0, 0, model.Pure(1)))
		path := saved(t, b.Build())
		require.Equal(t, "state,action\n"+cell+","+cell+"\n", strings.TrimPrefix(content(t, path), "\uFEFF"))
		require.Equal(t, name, choices(strategyOf(t, m, path), byNumber)["0"])
	}
}

func TestAccentsMayBeStoredApart(t *testing.T) {
	m := load(t, write(t, "m.json", strings.Replace(smallJSON, "slow", "zurück", 1)), formats.Options{})
	require.Equal(t, "zurück", choices(strategyOf(t, m, write(t, "s.csv", "state,action\nA,zuru\u0308ck")), byNumber)["0"])
}

func TestAVariableMayBeCalledLikeAColumn(t *testing.T) {
	for _, name := range []string{"state", "action", "probability", "Disturbances"} {
		m := load(t, write(t, "m.tra", smallTra, "m.sta", strings.Replace(smallSta, "x", name, 1)), formats.Options{})
		strategy := strategyOf(t, m, write(t, "s.txt", "(0)=0.5:slow+0.5:fast"))
		require.Equal(t, plans(strategy), plans(strategyOf(t, m, saved(t, strategy))))
		if name != "action" {
			require.Equal(t, "slow", choices(strategyOf(t, m, write(t, "s.csv", name+",action\n0,slow")), byNumber)["0"])
		}
	}
}

func TestWritingThenReadingGivesTheSameStrategy(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for round := range 40 {
		path := filepath.Join(t.TempDir(), "m.json")
		require.NoError(t, formats.Save(path, generate(t, random, traits{choices: true, optional: round%4 == 0})))
		m := load(t, path, formats.Options{Notice: func(text string) { t.Errorf("a notice: %s", text) }})
		b := model.NewStrategyBuilder(m.Game)
		for s := range model.State(m.Game.NumStates()) {
			if first, end := m.Game.Moves(s); end-first > 1 {
				p := pick(random, rational.One(), rational.New(1, 3), rational.New(1, 8), rational.New(1, 1e12))
				mixed := model.Choice{{Move: first, Probability: p}, {Move: end - 1, Probability: rational.One().Sub(p)}}
				require.NoError(t, b.Count(0, s, []model.Step{{Choice: mixed}, {From: pick[int64](random, 1, 1e17), Choice: model.Pure(first)}}))
			}
		}
		require.Equal(t, plans(b.Build()), plans(strategyOf(t, m, saved(t, b.Build()))))
	}
}

func TestATableHoldsNoModes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "s.csv")
	strategy := model.NewStrategyBuilder(load(t, smallExplicit(t), formats.Options{}).Game, "calm", "wary").Build()
	require.ErrorContains(t, formats.SaveStrategy(path, strategy), "write a .json file")
	require.NoFileExists(t, path)
}
