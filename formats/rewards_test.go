package formats_test

import (
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
)

// The rewards of smallDRN.
const (
	smallSrew = "# Reward structure \"time\"\n# State rewards\n4 2\n0 1\n1 1\n"
	smallTrew = "# Reward structure \"time\"\n# Transition rewards\n4 5 2\n0 0 2 2\n0 0 3 2\n"
)

var rewardedJSON = strings.NewReplacer(`"vars": {"x": 0}`, `"rewards": {"time": {"": 1, "fast": "4/2"}}`,
	`"vars": {"x": 1}`, `"rewards": {"time": 1.0}`).Replace(smallJSON)

func earningsOf(t *testing.T, files ...string) string {
	t.Helper()
	return strings.Join(earnings(load(t, write(t, files...), formats.Options{}).Game, byNumber), "; ")
}

func TestRewardsInEveryFormat(t *testing.T) {
	for name, files := range map[string][]string{
		"game":     {"m.json", rewardedJSON},
		"DRN":      {"m.drn", smallDRN},
		"explicit": {"m.tra", smallTra, "m.srew", smallSrew, "m.TREW", smallTrew},
		"numbered": {"m.tra", smallTra, "m1.srew", "4 2\n1 1\n0 1", "m1.trew", smallTrew, "m2.tra", smallTra, "m2.srew", smallSrew},
		"rows":     {"m.tra", smallTra, "m.srew", smallSrew, "m.trew", "4 5 2\n0 2:2 2:3\n0\n1\n2\n3\n"},
		"combined": {"m.pexp", smallTra + smallTrew + smallSrew},
		"Storm's":  {"m.tra", "mdp" + smallTra[5:], "m.srew", strings.Replace(smallSrew, "4 2\n", "", 1), "m.trew", "0 0 2 2\n0 0 3 2\n"},
	} {
		require.Equal(t, `1 "time" averaged=false; 1 0 fast: 2; 1 0: 1; 1 1: 1`, earningsOf(t, files...), name)
	}
}

func TestRewardsThatDependOnTheSuccessorAreMarked(t *testing.T) {
	require.Equal(t, `1 "" averaged=true; 1 0 fast: 2`, earningsOf(t, "m.tra", smallTra, "m.trew", "4 5 1\n0 0 2 6\n"))
	const twice = "1 2\n0 0 1/4 a\n0 0 3/4 b\n"
	require.Equal(t, `1 "" averaged=true; 1 0 #1: 7`, earningsOf(t, "m.tra", twice, "m.trew", "1 2\n0 0 4\n0 0 8\n"))
	var notices []string
	require.Empty(t, load(t, write(t, "m.tra", twice, "m.trew", "1 1\n0 0 4\n"), noting(formats.Options{}, &notices)).Game.Rewards())
	require.Contains(t, notices[0], "m.trew:2: several transitions lead from state 0 to state 0")

	members := maps.Clone(sparseUMB)
	members["./index.json"] = strings.NewReplacer(`"#branches": 2`, `"#branches": 3, "branch-probability-type": {"type": "rational"}`,
		`"aps"`, `"rewards": {"z": {"type": {"type": "double"}}, "a": {"alias": "A", "type": {"type": "rational"}}}, "aps"`).Replace(members["./index.json"])
	members["choice-to-branches.bin"], members["branch-to-probability.bin"] = words(0, 2, 3), words(1, 4, 3, 4, 1, 1)
	members["annotations/rewards/z/states/values.bin"] = words(math.Float64bits(0.1), math.Float64bits(-70.0/3))
	members["annotations/rewards/a/branches/values.bin"] = words(4, 1, 0, 1, math.MaxUint64, 2)
	members["annotations/rewards/a/choices/values.bin"] = words(10, 1, 0, 1)
	require.Equal(t, `1 "z" averaged=false; 1 0: 1/10; 1 1: -70/3; 2 "A" averaged=true; 2 0 #1: 11; 2 1 #1: -1/2`,
		earningsOf(t, "m.umb", archive(t, members)))
}

func TestTheOrderOfRewardsInDRN(t *testing.T) {
	const text = "@type: DTMC\n@reward_models\nb \n@nr_states\n1\n@model\nstate 0 [2, 0.3333333333] init\n"
	require.Equal(t, `1 "b" averaged=false; 1 0: 2; 2 "" averaged=false; 2 0: 1/3`, earningsOf(t, "m.drn", text))
	require.Equal(t, `1 "" averaged=false; 1 0: 1/3; 2 "b" averaged=false; 2 0: 2`, earningsOf(t, "m.drn", "// Exported by prism\n"+text))
}

func TestBadRewards(t *testing.T) {
	requireRefusals(t, []refusal{
		{`"fast": "4/2"`, `"fats": 2`, `m.json:3:97: state a has no move "fats" (the moves are "fast", "slow"); did you mean "fast"?`},
		{`1.0`, `[1]`, "a reward must be a number"},
	}, "m.json", rewardedJSON)
	requireRefusals(t, []refusal{{"[2]", "[2,5]", "m.drn:14: \"2,5\" lists 2 rewards for the 1"}, {"[2]", "[inf]", "not a number"}}, "m.drn", smallDRN)
	requireRefusals(t, []refusal{
		{"4 2\n", "5 2\n", "m.pexp:11: expected the model's counts [4]"},
		{"4 2\n", "4 3\n", "3 rewards are announced"},
		{"\n1 1\n#", "\n0 1\n#", "m.pexp:13: state 0 has a second reward"},
		{"\n1 1\n#", "\n4 1\n#", "m.pexp:13: the model has no such state"},
		{"\n1 1\n#", "\n1 1 1\n#", `expected "state reward"`},
		{"0 0 3 2\n", "0 0 1 2\n", "m.pexp:18: the model has no such transition"},
		{"0 0 3 2\n", "0 2 1 2\n", "m.pexp:18: the model has no such transition"},
		{"0 0 3 2\n", "0 0 3 2,5\n", "decimal comma"},
	}, "m.pexp", smallTra+smallSrew+smallTrew)
}

func TestSavingLeavesTheRewardsOfAnotherModelAlone(t *testing.T) {
	other := write(t, "m1.tra", smallTra, "m1.srew", smallSrew)
	path := filepath.Join(filepath.Dir(other), "m.tra")
	require.NoError(t, formats.Save(path, load(t, smallExplicit(t), formats.Options{}).Game))
	require.Len(t, load(t, other, formats.Options{}).Game.Rewards(), 1)
	two := load(t, write(t, "m.pexp", smallTra+smallSrew+"# State rewards\n4 0\n"), formats.Options{}).Game
	require.ErrorContains(t, formats.Save(path, two), "choose another name")
}

func TestNamesakesThatEarnDifferentlyNeedIndices(t *testing.T) {
	m := load(t, write(t, "m.tra", "1 2 2\n0 0 0 1 go\n0 1 0 1 go\n", "m.trew", "1 2 1\n0 1 0 5\n"), formats.Options{})
	_, err := m.Strategy(write(t, "s.txt", "0=go"))
	require.ErrorContains(t, err, "a name cannot tell them apart")
}

func TestAGameFileKeepsThatRewardsAreMeans(t *testing.T) {
	const game = `{"format": "brink-game/1", "initial": "s", "averaged": [%q], "states": {"s": {"rewards": {"r": 2}}}}`
	path := write(t, "m.json", fmt.Sprintf(game, "r"))
	require.NoError(t, formats.Save(path, load(t, path, formats.Options{}).Game))
	require.True(t, load(t, path, formats.Options{}).Game.Rewards()[0].Averaged())
	_, err := formats.Load(t.Context(), write(t, "m.json", fmt.Sprintf(game, "q")), formats.Options{})
	require.ErrorContains(t, err, `there is no reward structure "q"`)
}
