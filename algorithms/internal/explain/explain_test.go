package explain_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/explain"
	"github.com/brink/brink/model"
)

func TestTheExampleOfTheManualIsExplained(t *testing.T) {
	e, objective := arenatest.Reach(t, arenatest.Gusts), arenatest.Objective(">2/5")
	objective.Path.Won = model.SetOf(4, func(s model.State) bool { return s == 2 })
	subject := explain.Subject{
		Objective: objective, Progress: func(string) {},
		Strategy: model.NewStrategyBuilder(e.Game).Build(), Answer: model.Answer{Worst: &model.BreakingPoint{Value: arenatest.Number("2")}},
	}
	var x explain.Details
	margins, err := subject.Describe(t.Context(), &x)
	require.NoError(t, err)

	assert.Equal(t, []explain.Margin{{Kind: explain.Within, Budget: 2}, {Kind: explain.Unbreakable}, {Kind: explain.Won}, {Kind: explain.Lost}}, margins)
	require.Len(t, x.Gains, 3)
	assert.InDeltaSlice(t, []float64{0, 0.5, 0.625}, []float64{x.Gains[0].Violation, x.Gains[1].Violation, x.Gains[2].Violation}, 1e-12)
	assert.Equal(t, []explain.Price{{Violation: 0, Price: 0}, {Violation: 0.5, Price: 1}, {Violation: 0.625, Price: 1.5}}, x.Prices)
	require.Len(t, x.Hotspots, 2)
	assert.InDeltaSlice(t, []float64{1, 0.4}, []float64{x.Hotspots[0].Uses, x.Hotspots[1].Uses}, 1e-12)
}
