package horizon

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// In retry, each try succeeds with probability 1/2, and a jam wastes it. The long way is sure, but takes three steps.
const retry = `{"format": "brink-game/1", "initial": "s", "states": {
	"s": {"player": 1, "actions": {"try": {"goal": "1/2", "s": "1/2"}, "walk": {"t": 1}}, "disturbances": {"jam": {"s": 1}}},
	"t": {"player": 1, "actions": {"walk": {"u": 1}}}, "u": {"player": 1, "actions": {"walk": {"goal": 1}}},
	"goal": {"labels": ["goal"]}}}`

// deadline returns the engine for reaching the goal in time, by the best strategy or by trying.
func deadline(t *testing.T, steps int64, trying bool, accuracy ladder.Accuracy) *Engine {
	t.Helper()
	game, err := native.ReadGame("retry", []byte(retry))
	require.NoError(t, err)
	var strategy *model.Strategy
	if trying {
		strategy, err = native.ReadStrategy("try", []byte(`{"format": "brink-strategy/1", "choices": {"s": "try"}}`), game, nil)
		require.NoError(t, err)
	}
	goal, err := game.Label("goal")
	require.NoError(t, err)
	f := model.Eventually.Of(model.NewAtom("goal", goal)).Within(model.Bound{Limit: rational.Int(steps), Upper: true})
	g, err := New(t.Context(), game, model.Query{Formula: f}, strategy, 0)
	require.NoError(t, err)
	return NewEngine(g, problem.Options{Accuracy: accuracy, Strategy: !trying, Hooks: engine.Silent()})
}

func TestEachJamCostsOneTry(t *testing.T) {
	e := deadline(t, 900, true, ladder.Accuracy{})
	verdicts, err := e.Guarantee(t.Context(), e.Arena, model.Query{}, model.Worst, []rational.Number{{}, rational.Int(7), rational.Int(900)})
	require.NoError(t, err)
	for i, tries := range []int{900, 893, 0} {
		require.Equal(t, rational.One().Sub(rational.PowerOfTwo(-tries)).String(), verdicts[i].Point.Value.String())
	}
}

func TestATieBreaksOnlyAStrictBound(t *testing.T) {
	e := deadline(t, 10, true, ladder.Accuracy{})
	for strict, want := range map[bool]string{true: "8", false: "9"} {
		worst, err := e.Worst(t.Context(), e.Arena, model.Objective{Bound: rational.New(3, 4), Strict: strict})
		require.NoError(t, err)
		require.Equal(t, want, worst.Point.Transient())
	}
}

func TestTheExpectedPriceOfTwoTries(t *testing.T) {
	// Undisturbed, both tries fail with 1/4. To jam the second after a failure adds 1/4, at a mean cost of 1/2.
	e := deadline(t, 2, true, ladder.Accuracy{})
	expected, err := e.Expected(t.Context(), e.Arena, model.Objective{Bound: rational.New(5, 8), Strict: true})
	require.NoError(t, err)
	require.Equal(t, "1/4", expected.Point.Transient())
}

func TestTheBestStrategyWalksWhileThereIsTime(t *testing.T) {
	e := deadline(t, 2000, false, ladder.Accuracy{})
	verdict, err := engine.Value(t.Context(), e, e.Arena, model.Query{})
	require.NoError(t, err)
	require.True(t, verdict.Point.Value.IsOne())
	strategy := e.Controllers[verdict]
	for time, want := range map[int64]string{0: "walk", 1997: "walk", 1998: "try"} {
		require.Equal(t, want, strategy.Game().Action(strategy.AppendChoice(nil, model.Memory{Ticks: time}, 0)[0].Move))
	}
	require.Len(t, strategy.Periods(0, 0), 2)
}

func TestMemoryDoesNotGrowWithTheDeadline(t *testing.T) {
	e := deadline(t, 1_000_000, true, ladder.Accuracy{Epsilon: rational.New(1, 1000)})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	verdict, err := engine.Value(t.Context(), e, e.Arena, model.Query{})
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	require.Greater(t, verdict.Bounds.Lower.Float64(), 0.999)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(100_000))
}
