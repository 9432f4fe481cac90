package prices_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/rational"
)

func TestTheCheapestAttackMixesTwoCornersOfTheHull(t *testing.T) {
	e := arenatest.Reach(t, arenatest.Gusts)
	found, err := prices.Expected(t.Context(), e.Problem(">2/5", problem.Options{Attack: true, Proof: true}), problem.Total, nil)
	require.NoError(t, err)
	assert.Equal(t, "(7/5, 0)", found.Point.String())
	assert.Equal(t, "4", found.Guard.Witness.Price.String())
	var plans []string
	for _, plan := range found.Verdict.Attack.Plans {
		plans = append(plans, fmt.Sprint(plan.Weight, " ", e.Played(plan.Phases[0].Moves)))
	}
	assert.Equal(t, []string{"1/5 s0:d", "4/5 s0:d s1:d"}, plans)
}

func TestATraceListsTheCorners(t *testing.T) {
	p := arenatest.Reach(t, arenatest.Gusts).Problem(">2/5", problem.Options{})
	curve, err := prices.Trace(t.Context(), p, problem.Total, ladder.Floats, []rational.Number{arenatest.Number("1/4")}, true)
	require.NoError(t, err)
	assert.Equal(t, "[{0 0} {1/2 1} {5/8 3/2}]", fmt.Sprint(curve.Corners))
}

// Left costs 4 for each unit of violation. Right gives 1/2 away, but then costs 10.
func TestTheCoverFindsTheHigherOfTwoPeaks(t *testing.T) {
	e := arenatest.Reach(t, `
		s: left l | right 1/2 B 1/2 r
		l: go G | d=4 B
		r: go G | d=10 B`)
	left := arena.Filled(e.NumStates(), arena.NoMove)
	left[0] = 0
	for bound, want := range map[string][2]string{">0.4": {"12/5", "s:left"}, ">0.1": {"4", "s:right"}} {
		for _, epsilon := range []string{"0", "1e-6"} {
			accuracy := ladder.Accuracy{Epsilon: arenatest.Number(epsilon)}
			found, err := prices.Expected(t.Context(), e.Problem(bound, problem.Options{Accuracy: accuracy}), problem.Total, left)
			require.NoError(t, err)
			assert.Equal(t, want[1], e.Played(found.Controller[0].Moves))
			if price := arenatest.Number(want[0]); epsilon == "0" {
				assert.Equal(t, want[0], found.Point.Value.String())
			} else {
				assert.True(t, found.Bounds.Lower.Cmp(price) <= 0 && price.Cmp(found.Bounds.Upper) <= 0, found.Bounds)
				assert.True(t, ladder.Near(found.Bounds.Lower, found.Bounds.Upper, 1e-6), found.Bounds)
			}
		}
	}
}

func TestAnAveragedPriceIsTheMeanCostOfTheRunsThatStay(t *testing.T) {
	p := arenatest.Reach(t, "s: go G | d t\nt: back s").Problem(">0.25", problem.Options{})
	found, err := prices.Expected(t.Context(), p, problem.Averaged, nil)
	require.NoError(t, err)
	assert.Equal(t, "(omega, 3/8)", found.Point.String())
}
