package formats_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// traits are what a generated game has beyond a chain.
type traits struct{ choices, opponent, disturbances, spread, optional bool }

func (k traits) fits(extension string) bool {
	switch extension {
	case ".json":
		return true
	case ".drn":
		k.optional = false
	case ".umb":
		k.optional, k.opponent = false, false
	default:
		k.opponent = false
	}
	return k == traits{choices: k.choices}
}

func pick[T any](random *rand.Rand, items ...T) T { return items[random.IntN(len(items))] }

// generate returns a game with awkward names, values and probabilities, which has each trait for certain.
func generate(t *testing.T, random *rand.Rand, k traits) *model.Game {
	n, b := 2+random.IntN(pick(random, 4, 70)), model.NewBuilder("robot", "nature")
	row := func() (entries []model.Entry) {
		left := rational.One()
		for range random.IntN(4) {
			p := left.Mul(pick(random, rational.New(1, 2), rational.New(97, 100), rational.New(1, 7), rational.New(1, 1e9),
				rational.New(1428571428571429, 1e16), rational.PowerOfTwo(-63), rational.PowerOfTwo(-200)))
			entries, left = append(entries, model.Entry{Target: model.State(random.IntN(n)), Probability: b.Probability(p)}), left.Sub(p)
		}
		return append(entries, model.Entry{Target: model.State(random.IntN(n)), Probability: b.Probability(left)})
	}
	var rewards []*model.RewardsBuilder
	for _, name := range pick(random, nil, []string{""}, []string{"time"}, []string{"", "z", "", "größe"}, []string{"b", "a", ""}) {
		rewards = append(rewards, b.AddRewards(name))
	}
	earn := func(set func(*model.RewardsBuilder, rational.Number)) {
		for _, r := range rewards[:max(len(rewards)-n%2, 0)] {
			set(r, pick(random, rational.Number{}, rational.Int(3), rational.New(-1, 3), rational.New(1234567891, 1000), rational.PowerOfTwo(n).Neg()))
		}
	}
	for s := range n {
		if k.opponent && (s == 1 || s > 1 && random.IntN(2) == 0) {
			b.AddState(1)
		} else if b.AddState(0); k.disturbances {
			require.NoError(t, b.AddMove(b.Action("gust", pick[int64](random, 1, 5)), row()))
			earn((*model.RewardsBuilder).SetMove)
		}
		earn((*model.RewardsBuilder).SetState)
		for range random.IntN(map[bool]int{false: 2, true: 4}[k.choices]) {
			require.NoError(t, b.AddMove(b.Action(pick(random, "", "go", "go", "7", "größe", "state", "a:b"), 0), row()))
			earn((*model.RewardsBuilder).SetMove)
		}
	}
	for _, name := range []string{"goal", "Goal", "two words", "[x]", "label-1", "nowhere"}[:random.IntN(7)] {
		b.SetLabel(name, model.SetOf(n, func(model.State) bool { return name != "nowhere" && random.IntN(3) == 0 }))
	}
	if k.optional || random.IntN(2) == 0 {
		b.SetValuations(generateValuations(random, n, k.optional))
	}
	start := []model.Entry{{Target: model.State(random.IntN(n)), Probability: b.Probability(rational.One())}}
	if half := b.Probability(rational.New(1, 2)); k.spread {
		start = []model.Entry{{Target: 0, Probability: half}, {Target: 1, Probability: half}}
	}
	require.NoError(t, b.SetInitial(start))
	g, err := b.Build()
	require.NoError(t, err)
	g, err = g.Configure(model.Options{Players: []string{"robot"}})
	require.NoError(t, err)
	return g
}

func generateValuations(random *rand.Rand, n int, optional bool) *model.Valuations {
	v := model.NewValuations([]model.Variable{{Name: "id", Low: -3, High: int64(n)}, {Name: "on", High: 1, Boolean: true, Optional: optional},
		{Name: "wide", Low: -math.MaxInt64, High: math.MaxInt64}})
	for s := range n {
		on := random.Int64N(2)
		if optional && s == 0 {
			on = model.Unset
		}
		v.Append([]int64{int64(s - 3), on, pick[int64](random, 0, -1, math.MaxInt64, -math.MaxInt64)})
	}
	return v
}

var extensions = []string{".json", ".tra", ".pexp", ".drn", ".umb"}

// reload returns a game as it comes back from a file, with the same Player 1.
func reload(t testing.TB, path string, g *model.Game) *model.Game {
	t.Helper()
	back := load(t, path, formats.Options{Notice: func(text string) { t.Errorf("a notice: %s", text) }}).Game
	var players []string
	for s := range model.State(g.NumStates()) {
		if g.Controlled(s) && !back.HasController() {
			players = append(players, back.Players()[back.Owner(s)])
		}
	}
	back, err := back.Configure(model.Options{Players: players})
	require.NoError(t, err)
	return back
}

func TestWritingThenReadingGivesTheSameGame(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(7, 7)), t.TempDir()
	for round := range 150 {
		rarely := func() bool { return random.IntN(6) == 0 }
		k := traits{!rarely(), random.IntN(3) == 0, rarely(), rarely(), rarely()}
		g := generate(t, random, k)
		for _, extension := range extensions {
			path := filepath.Join(dir, "game"+extension) // over the files of the round before
			if err := formats.Save(path, g); k.fits(extension) {
				require.NoError(t, err, "round %d", round)
				back := reload(t, path, g)
				require.Equal(t, describe(g, byNumber), describe(back, byNumber), "round %d, %s", round, extension)
				require.Equal(t, earnings(g, byNumber), earnings(back, byNumber), "round %d, %s", round, extension)
			} else {
				require.Error(t, err, "round %d, %s, %+v", round, extension, k)
			}
		}
	}
}

func TestSaveSaysWhatAFormatCannotHoldAndWritesNothing(t *testing.T) {
	for _, c := range []struct {
		file string
		refusal
	}{
		{"m.umb", refusal{`"b": {"actions"`, `"b": {"disturbances"`, `has no disturbances, and "go"`}},
		{"m.drn", refusal{`"b": {`, `"b": {"player": 2, `, "holds no game"}},
		{"m.tra", refusal{`"initial": "a"`, `"initial": {"a": 0.5, "b": 0.5}`, "no initial distribution"}},
		{"m.tra", refusal{`"slow"`, `"very slow"`, `"very slow" holds ' '`}},
		{"m.tra", refusal{`"vars": {"x": 3}`, "", `some have none for "x"`}},
		{"m.drn", refusal{`"goal"`, `"init"`, `the label "init"`}},
		{"m.prism", refusal{"", "", "the extension names the format"}},
	} {
		dir := t.TempDir()
		g := load(t, write(t, "m.json", c.apply(t, smallJSON)), formats.Options{}).Game
		require.ErrorContains(t, formats.Save(filepath.Join(dir, c.file), g), c.want)
		left, err := os.ReadDir(dir)
		require.NoError(t, err)
		require.Empty(t, left)
	}
}

func TestAWrittenTraIsWhatPRISMWrites(t *testing.T) {
	path := filepath.Join(t.TempDir(), "m.tra")
	require.NoError(t, formats.Save(path, load(t, "testdata/prism/drone7.umb", formats.Options{}).Game))
	for _, extension := range []string{".tra", ".sta"} {
		_, want, _ := strings.Cut(content(t, "testdata/prism/drone7"+extension), "\n")
		require.Equal(t, want, content(t, strings.TrimSuffix(path, ".tra")+extension))
	}
}

func TestLosses(t *testing.T) {
	named := load(t, write(t, "m.json", smallJSON), formats.Options{}).Game
	game := load(t, courier, formats.Options{Constants: []string{"L=2"}, Players: []string{"courier"}}).Game
	numbered := load(t, "testdata/prism/courier2.tra", formats.Options{Players: []string{"1"}}).Game
	averaged := load(t, write(t, "m.tra", smallTra, "m.trew", "4 5 1\n0 0 2 6\n"), formats.Options{}).Game
	for _, c := range []struct {
		game       *model.Game
		path, want string
	}{
		{named, "m.json", ""}, {named, "m.drn", `m.drn drops the names of the states, such as "a"`},
		{game, "m.json", ""}, {game, "m.umb", ""}, {game, "m.TRA", "are now 0, 1"},
		{numbered, "m.tra", ""}, {numbered, "m.json", "Player 1 is now 1"},
		{averaged, "m.umb", "depend on the successor"},
	} {
		losses := formats.Losses(c.path, c.game)
		require.Len(t, losses, min(1, len(c.want)), c.path)
		require.Contains(t, strings.Join(losses, ""), c.want)
	}
}
