package problem_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
)

func TestOnlyATieTakesFractionsOrIsACloseCall(t *testing.T) {
	e := arenatest.Reach(t, "s: go 1/3 B 2/3 G")
	for bound, want := range map[string]string{">0.7": "1 true false", ">0.6": "-1 false false", ">2/3": "0 true true", ">=2/3": "0 false true"} {
		for _, floats := range []bool{false, true} {
			p := e.Problem(bound, problem.Options{Accuracy: ladder.Accuracy{FloatsOnly: floats}})
			d, err := p.Decide(t.Context(), p.Undisturbed())
			require.NoError(t, err)
			assert.Equal(t, want, fmt.Sprint(d.Order, d.Breaks, d.Bound.Exact != nil || p.CloseCall), bound)
			assert.False(t, floats && d.Bound.Exact != nil)
		}
	}
}

func TestATinyThresholdIsDecidedInFloats(t *testing.T) {
	p := arenatest.Reach(t, "s: go 1e-30 B 0.5 s 0.499999999999999999999999999999 G").Problem(">0.999999999999999999999999999997", problem.Options{})
	d, err := p.Decide(t.Context(), p.Undisturbed())
	require.NoError(t, err)
	assert.False(t, d.Breaks)
	assert.NotNil(t, d.Bound.Floats)
}

func TestTheFreeTargetHoldsLoopsThatCostNothing(t *testing.T) {
	e := arenatest.Reach(t, `
		s: go G | d p
		p: stay p | leave G`)
	target := e.Problem(">0.5", problem.Options{}).FreeTarget()
	assert.Equal(t, "p", e.Named(target.In))
	assert.Equal(t, "p:stay", e.Played(target.Stay))
}

func TestShorteningRoundsOutwards(t *testing.T) {
	for number, want := range map[string]string{"1/3": "0.333333 0.333333 0.333334", "2": "2 2 2", "0": "0 0 0"} {
		v := engine.Verdict{Point: model.BreakingPoint{Value: arenatest.Number(number)}}
		problem.Shorten(&v, arenatest.Number("1e-3"))
		assert.Equal(t, want, fmt.Sprintf("%s %s %s", v.Bounds.Lower.Decimal(9), v.Point.Value.Decimal(9), v.Bounds.Upper.Decimal(9)))
	}
}
