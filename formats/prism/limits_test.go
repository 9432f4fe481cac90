package prism

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/brink/brink/model"
)

func TestEndlessModelsMeetEachLimit(t *testing.T) {
	const text = "module m x : int; [] true -> 1/(x+2):(x'=x+1) + 1-1/(x+2):true; endmodule"
	const plenty = 1 << 30
	for cause, small := range map[string]limits{
		"1000 states":             {1000, plenty, plenty},
		"1000 transitions":        {plenty, 1000, plenty},
		"different probabilities": {plenty, plenty, 100_000},
	} {
		p := compile(parseModel("m.prism", text), nil)
		err := explore(t.Context(), newAssembler(p, newWeightTable(small.weightBytes)), []int64{0}, small, nil)
		assert.ErrorIs(t, err, model.ErrLimit)
		assert.ErrorContains(t, err, cause)
	}
}

func TestWideStatesLowerOnlyTheDefaultLimit(t *testing.T) {
	assert.Equal(t, DefaultMaxStates, newLimits(0, 5).states)
	assert.Equal(t, DefaultMaxStates/2, newLimits(0, 10).states)
	assert.Equal(t, DefaultMaxStates, newLimits(DefaultMaxStates, 10).states)
}
