package native_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

const (
	gameText = `{"format": "brink-game/1",
 "initial": "s0",
 "states": {
  "s0": {"actions": {"a": "G", "b": "s1"}, "disturbances": {"d": {"s1": "010/20", "B": 0.5}}, "costs": {"d": 2}, "vars": {"x": 0}},
  "s1": {"player": 2, "actions": {"left": "s2", "right": {"s0": 0.1, "G": "9/10"}}},
  "s2": {"actions": {"a": "B", "c": "G"}, "vars": {"x": 2}},
  "G": {"labels": ["goal"]},
  "B": {"labels": ["bad"]}}}`
	strategyText = `{"format": "brink-strategy/1",
 "initial": "calm",
 "modes": {"wary": {"choices": {"s0": [[0, "a"], [100, {"a": "1/3", "b": "2/3"}]]}}, "calm": {}},
 "updates": [{"from": "calm", "on": "disturbed", "entered": "!\"bad\"", "to": "wary"}],
 "choices": {"s0": ["a", "b"]},
 "rules": [{"when": "x=0", "do": "a"}, {"do": "b"}, {"do": "c"}]}`
	attackText = `{"format": "brink-attack/1",
 "measure": "expected", "transient": "1", "frequency": "0", "attained": true,
 "violation": "1/4",
 "plans": [
  {"weight": "1/2", "decisions": []},
  {"weight": "1/2", "decisions": [
   {"state": "s0", "mode": "calm", "disturbance": "d"},
   {"state": "s0", "mode": "calm", "from": 2},
   {"state": "s1", "mode": "wary", "counted": 2, "action": "left"}]}]}
`
)

func readGame(text string) (*model.Game, error) { return native.ReadGame("f.json", []byte(text)) }

func readStrategy(g *model.Game, text string) (*model.Strategy, error) {
	return native.ReadStrategy("f.json", []byte(text), g, prism.NewScope(g).States)
}

func fixtures(t testing.TB) (*model.Game, *model.Strategy) {
	t.Helper()
	g, err := readGame(gameText)
	require.NoError(t, err)
	strategy, err := readStrategy(g, strategyText)
	require.NoError(t, err)
	return g, strategy
}

func written(t testing.TB, write func(*bytes.Buffer) error) string {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, write(&out))
	return out.String()
}

func TestAGameIsReadFromItsText(t *testing.T) {
	g, _ := fixtures(t)
	require.Equal(t, `{"format": "brink-game/1",
 "initial": "s0",
 "states": {
  "s0": {"actions": {"a": "G", "b": "s1"}, "disturbances": {"d": {"s1": "1/2", "B": "1/2"}}, "costs": {"d": 2}, "vars": {"x": 0}},
  "s1": {"player": 2, "actions": {"left": "s2", "right": {"s0": "1/10", "G": "9/10"}}},
  "s2": {"actions": {"a": "B", "c": "G"}, "vars": {"x": 2}},
  "G": {"labels": ["goal"]},
  "B": {"labels": ["bad"]}}}
`, written(t, func(w *bytes.Buffer) error { return native.WriteGame(w, g) }))
	require.Equal(t, 1, g.NumActions(3))
}

func TestAStrategyTakesItsModeThenItsChoicesThenItsRules(t *testing.T) {
	g, strategy := fixtures(t)
	const want = `{"format": "brink-strategy/1",
 "initial": "calm",
 "modes": {
  "calm": {"choices": {
   "s0": ["a", "b"],
   "s2": "c"}},
  "wary": {"choices": {
   "s0": [[0, "a"], [100, {"a": "1/3", "b": "2/3"}]],
   "s2": "c"}}},
 "updates": [
  {"from": "calm", "on": "disturbed", "entered": ["s0", "s1", "s2", "G"], "to": "wary"}]}
`
	again, err := readStrategy(g, want)
	require.NoError(t, err)
	for _, s := range []*model.Strategy{strategy, again} {
		require.Equal(t, want, written(t, func(w *bytes.Buffer) error { return native.WriteStrategy(w, s) }))
	}
}

func TestAnAttackIsWrittenAsItWasRead(t *testing.T) {
	g, strategy := fixtures(t)
	attack, err := native.ReadAttack("f.json", []byte(attackText), g, strategy)
	require.NoError(t, err)
	require.Equal(t, model.Decision{State: 1, Memory: model.Memory{Mode: 1, Spent: 2}, Move: 3}, attack.Plans[1].Decisions[2])
	require.Equal(t, attackText, written(t, func(w *bytes.Buffer) error { return native.WriteAttack(w, g, strategy, attack) }))
}

// requireRefusals takes triples: a piece of the text, its replacement, and words of the error.
func requireRefusals(t *testing.T, text string, read func(string) error, refusals [][3]string) {
	t.Helper()
	for _, r := range refusals {
		require.Contains(t, text, r[0])
		err := read(strings.Replace(text, r[0], r[1], 1))
		require.ErrorContains(t, err, r[2])
		require.Regexp(t, `^f\.json:\d+:\d+: `, err.Error())
		require.NotRegexp(t, `: f\.json:\d`, err.Error(), "one place is enough")
	}
}

func TestBadGames(t *testing.T) {
	requireRefusals(t, gameText, func(text string) error { _, err := readGame(text); return err }, [][3]string{
		{"0.1", "0.2", `f.json:5:58: "right" in state s1: the probabilities sum to 11/10`},
		{"0.1", "-0.1", "negative"},
		{"0.1", "0,1", `"0,1" has a decimal comma`},
		{"0.1", `"0,1"`, "comma"},
		{"0.1", "1/10", "a fraction needs quotes"},
		{"0.1", `"1/0"`, "zero"},
		{`"s2", "right"`, `"s3", "right"`, `f.json:5:43: unknown state "s3"`},
		{`"initial": "s0"`, `"initial": "S0"`, `did you mean "s0"`},
		{`"initial": "s0",`, "", `needs the key "initial"`},
		{`"b": "s1"`, `"a": "s1"`, `f.json:4:32: duplicate key "a"`},
		{`"b": "s1"`, `"b": "s1",`, "trailing comma"},
		{`"labels"`, `"lables"`, `unknown key "lables" in a state`},
		{`"labels"`, "“labels”", "straight double quotes"},
		{`["goal"]`, `"goal"`, `"labels" must be a list`},
		{`"player": 2`, `"player": 3`, "from 1 to 2"},
		{`"player": 2, "actions"`, `"player": 2, "disturbances"`, "only Player 1 can be disturbed"},
		{`{"d": 2}`, `{"e": 2}`, `no disturbance "e"`},
		{`{"d": 2}`, `{"d": 0}`, "a cost must be a whole number from 1"},
		{`"x": 2`, `"x": true`, "a number in one state"},
		{"game/1", "strategy/1", `"brink-game/1" is needed here`},
		{`["bad"]}}}`, `["bad"]}}`, "the file ends"},
	})
}

func TestBadStrategies(t *testing.T) {
	g, _ := fixtures(t)
	requireRefusals(t, strategyText, func(text string) error { _, err := readStrategy(g, text); return err }, [][3]string{
		{`"s0": ["a"`, `"s9": ["a"`, `f.json:5:14: unknown state "s9"`},
		{`["a", "b"]`, `"z"`, `state s0 has no action "z"`},
		{`["a", "b"]`, `"d"`, "is a disturbance"},
		{`["a", "b"]`, "[]", "cannot be empty"},
		{`"s0": ["a", "b"]`, `"s1": "left"`, "does not belong to Player 1"},
		{"2/3", "1/3", "sum to 2/3"},
		{"[100,", "[0,", "start at 0 and ascend"},
		{`"do": "c"`, `"do": "left"`, `Player 1 has no action "left"`},
		{"x=0", "y=0", `"y"`},
		{`\"bad\"`, `\"worse\"`, `"bad", "goal"`},
		{`"to": "wary"`, `"to": "weary"`, `did you mean "wary"`},
		{"disturbed", "gust", "unknown kind of move"},
	})
}

func TestBadAttacks(t *testing.T) {
	g, strategy := fixtures(t)
	requireRefusals(t, attackText, func(text string) error { _, err := native.ReadAttack("f.json", []byte(text), g, strategy); return err }, [][3]string{
		{"1/2", "1/3", "the weights sum to 5/6"},
		{"1/4", "5/4", "between 0 and 1"},
		{"expected", "both", `"worst" or "expected"`},
		{`"from": 2`, `"from": 0`, "ascending"},
		{`"disturbance": "d"`, `"disturbance": "a"`, `no disturbance "a"`},
		{`"disturbance": "d"`, `"disturbance": "d", "action": "a"`, "not both"},
	})
}

// requireStable checks that whatever is accepted is written as a file that reads back the same.
func requireStable[T any](t *testing.T, text string, read func(string) (T, error), write func(*bytes.Buffer, T) error) {
	first, err := read(text)
	var out bytes.Buffer
	if err != nil || write(&out, first) != nil {
		return
	}
	second, err := read(out.String())
	require.NoError(t, err)
	require.Equal(t, out.String(), written(t, func(w *bytes.Buffer) error { return write(w, second) }))
}

func FuzzGame(f *testing.F) {
	f.Add(gameText)
	f.Add(`{"format":"brink-game/1","players":["a","b"],"labels":["l"],"initial":{"s":1},"states":{"s":{"actions":{"#1":"s","\u00e9#1":"s"}}}}`)
	f.Fuzz(func(t *testing.T, text string) {
		requireStable(t, text, readGame, func(w *bytes.Buffer, g *model.Game) error { return native.WriteGame(w, g) })
	})
}

func FuzzStrategy(f *testing.F) {
	g, _ := fixtures(f)
	f.Add(strategyText)
	f.Fuzz(func(t *testing.T, text string) {
		requireStable(t, text, func(text string) (*model.Strategy, error) { return readStrategy(g, text) },
			func(w *bytes.Buffer, s *model.Strategy) error { return native.WriteStrategy(w, s) })
	})
}

func FuzzAttack(f *testing.F) {
	g, strategy := fixtures(f)
	f.Add(attackText)
	f.Fuzz(func(t *testing.T, text string) {
		requireStable(t, text, func(text string) (*model.Attack, error) {
			return native.ReadAttack("f.json", []byte(text), g, strategy)
		},
			func(w *bytes.Buffer, a *model.Attack) error { return native.WriteAttack(w, g, strategy, a) })
	})
}
