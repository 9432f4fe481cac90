package native_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/model"
)

const fuelled = `{"format": "brink-game/1", "initial": "s", "states": {
	"s": {"player": 1, "actions": {"a": {"s": 1}, "b": {"s": 1}}, "rewards": {"fuel": {"a": "1/2", "b": 2}, "debt": -1}}}}`

const clocked = `{"format": "brink-strategy/2",
 "clock": {"reward": "fuel"},
 "initial": "early",
 "modes": {
  "early": {"choices": {
   "s": {"clock": [[0, "a"], ["3/2", "b"]]}}},
  "late": {"choices": {
   "s": "a"}}},
 "updates": [
  {"from": "early", "clock_from": 4, "earned": [{"reward": "fuel", "amount": 2}], "to": "late"}]}
`

func TestAStrategyReadsItsClock(t *testing.T) {
	game, err := native.ReadGame("game", []byte(fuelled))
	require.NoError(t, err)
	strategy, err := native.ReadStrategy("strategy", []byte(clocked), game, nil)
	require.NoError(t, err)
	played, memory := "", strategy.Start(0)
	for range 7 {
		m := strategy.AppendChoice(model.Choice{}, memory, 0)[0].Move
		played, memory = played+game.Action(m), strategy.After(memory, 0, m, 0)
	}
	require.Equal(t, "aaabbaa", played)
	var written strings.Builder
	require.NoError(t, native.WriteStrategy(&written, strategy))
	require.Equal(t, clocked, written.String())

	for _, c := range [][3]string{
		{`"clock": {"reward": "fuel"},`, ``, "a reading of a clock, but there is none"},
		{`{"reward": "fuel"},`, `"seconds",`, `a clock is "steps"`},
		{`{"reward": "fuel"},`, `{"reward": "debt"},`, "negative in state s"},
		{`{"reward": "fuel"},`, `{"reward": 3},`, "the number of a reward structure"},
		{`[0, "a"]`, `[1, "a"]`, "must start at 0 and ascend"},
		{`"3/2"`, `-1`, "never shows -1"},
		{`"3/2"`, `1e30`, "2^60"},
		{`"amount": 2`, `"amount": "1/3"`, "no step earns 1/3"},
		{`"clock_from": 4`, `"clock_from": 4, "clock_before": 4`, "no reading in this interval"},
	} {
		_, err := native.ReadStrategy("strategy", []byte(strings.Replace(clocked, c[0], c[1], 1)), game, nil)
		require.ErrorContains(t, err, c[2])
		require.Regexp(t, `^strategy:\d+:\d+`, err.Error())
		require.NotContains(t, err.Error(), ": strategy:", "one place is enough")
	}
}
