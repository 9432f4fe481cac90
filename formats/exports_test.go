package formats_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

func TestRealExportsAreTheirSourceModel(t *testing.T) {
	drone7, drone5 := load(t, drone, constants("N=7,SKEW=0")), load(t, drone, constants("N=5,SKEW=0"))
	game := load(t, courier, formats.Options{Constants: []string{"L=2"}, Players: []string{"courier"}})
	alone := strings.NewReplacer("smg", "mdp", "\nplayer", "\n//").Replace(content(t, courier))
	for _, c := range []struct {
		file, player string
		want         *formats.Model
		rounded      bool
	}{
		{"prism/drone7.tra", "", drone7, false},
		{"prism/drone7.umb", "", drone7, true},
		{"prism/drone7-exact.umb", "", drone7, false},
		{"prism/courier2.tra", "0", game, true},
		{"prism/courier2.umb", "courier", game, true},
		{"storm/drone5.drn", "", drone5, false},
		{"storm/drone5-exact.drn", "", drone5, false},
		{"storm/drone5.umb", "", drone5, true},
		{"storm/courier2.umb", "courier", game, true},
		{"storm/courier2-mdp.drn", "", load(t, write(t, "m.prism", alone), constants("L=2")), true},
	} {
		t.Run(c.file, func(t *testing.T) {
			var notices []string
			got := load(t, "testdata/"+c.file, noting(formats.Options{Players: strings.Fields(c.player)}, &notices))
			require.Equal(t, describe(c.want.Game, byValues), describe(got.Game, byValues))
			require.Equal(t, c.rounded, len(notices) == 1, notices)
		})
	}
	require.Equal(t, withoutValues(load(t, "testdata/prism/drone7.tra", formats.Options{}).Game),
		withoutValues(load(t, "testdata/prism/drone7.drn", formats.Options{}).Game))
}

func withoutValues(g *model.Game) []string {
	lines := describe(g, byNumber)
	for i, line := range lines {
		before, rest, _ := strings.Cut(line, "(")
		_, after, _ := strings.Cut(rest, ")")
		lines[i] = before + after
	}
	return lines
}

func TestEveryFormatOfTheRunningExample(t *testing.T) {
	combined := "# Labels\n" + smallLab + "# Transitions (MDP)\n" + smallTra + "# State rewards\n4 1\n0 5\n# States\n" + smallSta
	stormTra := "mdp\n" + smallTra[len("4 5 7\n"):]
	for name, files := range map[string][]string{
		"language":         {"m.nm", smallPrism},
		"explicit":         {"m.tra", smallTra, "m.sta", smallSta, "m.lab", smallLab},
		"headers":          {"m.tra", "# Transitions (MDP)\n" + smallTra, "m.sta", "# States\n" + smallSta, "m.lab", "# Labels\n" + smallLab},
		"combined":         {"m.pexp", combined},
		"rows":             {"m.tra", "4 5 7\n0 1/3:2 2/3:3 fast\n0 1:1 slow \n1 0.75:2 .25:3 go\n2 1:2\n3 1:3\n", "m.sta", smallSta, "m.lab", smallLab},
		"initial row":      {"m.tra", "4 5 7\n- - 0 -\n" + smallTra[6:], "m.sta", smallSta, "m.lab", "0=\"goal\"\n2: 0"},
		"deadlocks":        {"m.tra", "4 3 5" + smallTra[5:strings.Index(smallTra, "2 0 2 1")], "m.sta", smallSta, "m.lab", smallLab},
		"Storm's explicit": {"m.tra", stormTra, "m.sta", smallSta, "m.lab", "#DECLARATION\ninit goal\n#END\n0 init\n2 goal\n"},
		"DRN":              {"m.drn", smallDRN},
		"placeholders":     {"m.drn", strings.NewReplacer("1/3", "$0", "@reward_models", "@placeholders\n$0 : 1/3\n@reward_models").Replace(smallDRN)},
	} {
		t.Run(name, func(t *testing.T) {
			requireSmall(t, write(t, files...), formats.Options{})
			files[0] = "m.txt"
			requireSmall(t, write(t, files...), formats.Options{})
		})
	}
}

func TestAChainAddsUpRowsWithDifferentActions(t *testing.T) {
	var notices []string
	g := load(t, write(t, "m.tra", "2 3\n0 1 0.5 a\n0 1 0.25 b\n0 0 0.25 b\n"), noting(formats.Options{}, &notices)).Game
	require.Contains(t, describe(g, byNumber), `0: "#1" cost 0 [0:1/4 1:3/4]`)
	deadlocks, err := g.Label("deadlock")
	require.NoError(t, err)
	require.True(t, deadlocks.Has(1) && !deadlocks.Has(0))
	require.Contains(t, notices[0], "no .lab file")
}

func TestShortFormsOfAChain(t *testing.T) {
	want := describe(load(t, write(t, "m.tra", "3 3\n0 1 1/4\n0 2 3/4\n2 2 1\n"), formats.Options{}).Game, byNumber)
	for _, text := range []string{"3 3\n0 1/4:1 3/4:2\n1\n2 1:2\n",
		"@type: DTMC\n@nr_states\n3\n@model\nstate 0 init\n1 : 1/4\n2 : 3/4\nstate 1\nstate 2\n2 : 1\n"} {
		require.Equal(t, want, describe(load(t, write(t, "m", text), formats.Options{}).Game, byNumber))
	}
	requireRefusals(t, []refusal{{"1:1", "1:1 a b", `m.tra:3: expected "state probability:target`}, {"1:1", "1 1", "m.tra:3: expected"},
		{"1:1", "1:2", `m.tra:3: there is no state "2"`}}, "m.tra", "2 2\n0 1:0\n1 1:1\n")
}

func TestBadExplicitFiles(t *testing.T) {
	requireRefusals(t, []refusal{
		{"2/3", "1/2", `m.tra:2: state 0, action "fast": the probabilities sum to 5/6`},
		{"0.75", "0,75", "comma"},
		{"0.75", "[0.7,0.8]", "m.tra:5: \"[0.7,0.8]\" is an interval"},
		{"0.75", "-0.75", "negative"},
		{"4 5 7", "4 5 8", "m.tra:1: 8 transitions are announced, but the file has 7"},
		{"4 5 7", "4 6 7", "6 choices are announced"},
		{"4 5 7", "4 5 7 2", "POMDP"},
		{"4 5 7", "4:2 5 7", "concurrent"},
		{"4 5 7", "# Transitions (CTMC)\n4 7", `"CTMC"`},
		{"0 1 1 1", "0 1 4 1", `m.tra:4: there is no state "4"`},
		{"0 1 1 1", "0 2 1 1", "m.tra:4: choice 2 of state 0 is out of turn"},
		{"3 0 3 1", "0 0 3 1", "m.tra:8: state 0 follows state 2"},
		{"2/3 fast", "2/3 slow", `m.tra:3: choice 0 of state 0 is called both "fast" and "slow"`},
		{"2 0 2 1", "2 0 2", `m.tra:7: expected "state choice target probability [action]"`},
		{"4 5 7\n", "4 5 7\n- - 1 -\n", `not those with the label "init"`},
	}, "m.tra", smallTra, "m.lab", smallLab)
	requireRefusals(t, []refusal{
		{"3:(3)\n", "", "m.sta:4: the list ends after 3 states"},
		{"(2)", "(2,0)", "m.sta:4: expected state 2 and 1 values"},
		{"(2)", "(true)", "m.sta:4: the variable \"x\" is a number in one state"},
		{"(x)", "(x,x)", "listed twice"},
	}, "m.sta", smallSta, "m.tra", smallTra)
	requireRefusals(t, []refusal{
		{"2: 2", "2: 3", `m.lab:3: the label "3" is not declared`},
		{"2: 2", "9: 2", `m.lab:3: there is no state "9"`},
		{"0: 0", "", `no state has the label "init"`},
		{"0: 0", "0: 0\n1: 0", "several initial states"},
	}, "m.lab", smallLab, "m.tra", smallTra)
}

func TestBadDRN(t *testing.T) {
	requireRefusals(t, []refusal{
		{"2/3", "0.6", `m.drn:14: state 0, action "fast": the probabilities sum to 14/15`},
		{"3/4", "0,75", "comma"},
		{"MDP", "SMG", "m.drn:1: a DRN file does not say which player"},
		{"MDP", "CTMC", `"CTMC"`},
		{"MDP", "DTMC", "m.drn:17: state 0 has a second action"},
		{"rational", "double-interval", `m.drn:2: the values have the type "double-interval"`},
		{"@parameters\n", "@parameters\np q", `m.drn:4: the model has the parameters "p q"`},
		{"@parameters", "@params", `m.drn:3: unknown header line "@params"`},
		{"@model\n", "", `"@model" before the states`},
		{"@nr_states\n4", "@nr_states\n5", "5 states are announced, but the file has 4"},
		{"@nr_choices\n5", "@nr_choices\n6", "6 choices are announced"},
		{"state 1", "state 2", "m.drn:19: expected state 1"},
		{"1 : 1", "4 : 1", `m.drn:18: there is no state "4"`},
		{"1 : 1", "1 : $7", `"$7" is not defined`},
		{"\taction go [0]\n", "", "m.drn:21: a transition comes before any action"},
		{" init", "", "no state is initial"},
		{"goal", `"goal`, "closing quote"},
	}, "m.drn", smallDRN)
}

func TestDRNCommentsOfAnotherFormGiveNoVariables(t *testing.T) {
	g := load(t, write(t, "m.drn", strings.Replace(smallDRN, "[x=2]", "[see the note]", 1)), formats.Options{}).Game
	require.Empty(t, g.Variables())
	require.Equal(t, "2", g.Name(2))
}

func TestRoundedNumbers(t *testing.T) {
	chain := func(row []string) string {
		text := "@type: DTMC\n@nr_states\n3\n@model\nstate 0 init\naction 0\n"
		for i, p := range row {
			text += string(rune('0'+i)) + " : " + p + "\n"
		}
		return write(t, "m.drn", text+"state 1\nstate 2\n")
	}
	for written, want := range map[string]string{
		"0.1428571428571429 0.8571428571428571":   "1/7 6/7",
		"0.3333333333 0.3333333333 0.3333333333":  "1/3 1/3 1/3",
		"0.08333333333 0.9166666667":              "1/12 11/12",
		"0.619047619 0.1904761905 0.1904761905":   "13/21 4/21 4/21",
		"0.30000000000000004 0.7":                 "3/10 7/10",
		"0.09999999999999998 0.9":                 "1/10 9/10",
		"3.333333333333333e-7 0.9999996666666667": "1/3000000 2999999/3000000",
		"1e-12 0.999999999999":                    "1/1000000000000 999999999999/1000000000000",
		"0.333333333 0.333333333 0.333333333":     "1/3 1/3 1/3",
		"0.3333333333 0.6666666":                  "1/3 2/3",
		"0.97 0.03":                               "97/100 3/100",
		"0.333333333 0.666666667":                 "333333333/1000000000 666666667/1000000000",
	} {
		g := load(t, chain(strings.Fields(written)), formats.Options{}).Game
		var got []string
		for b, end := g.Branches(0); b < end; b++ {
			got = append(got, g.Probability(b).String())
		}
		require.Equal(t, want, strings.Join(got, " "), written)
	}
	for written, want := range map[string]string{
		"2.358982488e-29 1":         "sum to 1 + (2.35",
		"0.333 0.333 0.333":         "sum to 999/1000",
		"1e-12 1":                   "--exact",
		"0.3333333333 0.5555555556": "sum to 0.8888888889",
		"0.3333333333 0.666664":     "sum to 0.9999973333",
	} {
		_, err := formats.Load(t.Context(), chain(strings.Fields(written)), formats.Options{})
		require.ErrorContains(t, err, want)
	}
	_, err := formats.Load(t.Context(), "testdata/prism/courier2.tra", formats.Options{NoRecovery: true})
	require.ErrorContains(t, err, "courier2.tra:6: state 2, action \"radio\": the probabilities sum to 0.9999999999999999")
}

func TestRoundedRowsInBrinksOwnFiles(t *testing.T) {
	var notices []string
	text := strings.NewReplacer(`"1/3"`, "0.333333", `"2/3"`, "0.666666", `"initial": "a"`, `"initial": {"a": 0.9999999999999999}`).Replace(smallJSON)
	path, strategy := write(t, "m.json", text), write(t, "s.json",
		`{"format": "brink-strategy/1", "choices": {"a": {"fast": 0.30000000000000004, "slow": 0.7}}}`)
	requireSmall(t, path, formats.Options{})
	m := load(t, path, noting(formats.Options{}, &notices))
	require.Equal(t, "3/10:fast+7/10:slow", choices(strategyOf(t, m, strategy), byValues)["x=0"])
	require.Len(t, notices, 2)
	require.Contains(t, notices[0], "0.333333 as 1/3")
	require.Contains(t, notices[1], "s.json has rounded")

	strict := formats.Options{NoRecovery: true}
	_, err := formats.Load(t.Context(), path, strict)
	require.ErrorContains(t, err, `m.json:3:29: "fast" in state a: the probabilities sum to 0.999999, not 1; the numbers look rounded`)
	_, err = load(t, write(t, "m.json", smallJSON), strict).Strategy(strategy)
	require.ErrorContains(t, err, "--no-recovery")
	requireRefusals(t, []refusal{{`"2/3"`, "0.6666", "sum to"}, {"0.25", "0.250002", "no simple fractions"}}, "m.json", smallJSON)
}
