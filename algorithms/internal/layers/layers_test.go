package layers_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/layers"
	"github.com/brink/brink/algorithms/internal/problem"
)

func noDoubt() error { return nil }

func TestLayersAreSolvedOnlyWhereACostLeads(t *testing.T) {
	e := arenatest.Reach(t, `
		s0: go s1 | d=1000 1/2 B 1/2 s1
		s1: go G  | d=7 1/4 B 3/4 G`)
	l, seen := layers.New(e.Problem(">0", problem.Options{}), ladder.Fractions), ""
	for {
		more, err := l.Next(t.Context(), math.MaxInt64)
		require.NoError(t, err)
		if !more {
			break
		}
		seen += fmt.Sprintf("%d:%s ", l.Last().Budget, l.Last().Upper.Initial)
	}
	assert.Equal(t, "0:0 7:1/4 1000:1/2 1007:5/8 ", seen)
}

func TestTheTransientComesWithItsAttack(t *testing.T) {
	e := arenatest.Reach(t, arenatest.Gusts)
	for bound, want := range map[string]string{">2/5": "2 5/8 s0:d s1:d", ">1/2": "1 1/2 s0:d s1:d", ">=1/2": "2 5/8 s0:d s1:d"} {
		found, err := layers.Transient(t.Context(), e.Problem(bound, problem.Options{Attack: true}), noDoubt)
		require.NoError(t, err)
		attack := found.Verdict.Attack
		assert.Equal(t, want, fmt.Sprint(found.Point.Value, " ", attack.Violation, " ", e.Played(attack.Plans[0].Phases[0].Moves)))
	}
}

func TestATieIsAttainedOnlyIfSomeBudgetReachesTheLimit(t *testing.T) {
	for game, attained := range map[string]bool{"s: go G | d 1/2 B 1/2 G": true, "s: go G | d 1/4 B 1/4 G 1/2 s": false} {
		p := arenatest.Reach(t, game).Problem(">1/2", problem.Options{})
		limit, err := p.Finite().Value(t.Context(), ladder.Fractions)
		require.NoError(t, err)
		avoiding, err := layers.AvoidTie(t.Context(), p, limit, limit.Controller)
		require.NoError(t, err)
		assert.Equal(t, attained, avoiding == nil, game)
	}
}

// The least k with (1 − 10⁻⁹)ᵏ ≤ 1/2 is ⌈ln 2 · (10⁹ − 1/2)⌉.
func TestAJumpGoesAlmostABillionLayersAhead(t *testing.T) {
	p := arenatest.Reach(t, "s: go G | d=3 1e-9 B 0.999999999 s").Problem(">1/2", problem.Options{})
	found, err := layers.Transient(t.Context(), p, noDoubt)
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprint(3*693147181), found.Point.Transient())
}

// A proof lists every layer, and so does not jump.
func TestJumpsAgreeWithSolvingEveryLayer(t *testing.T) {
	for name, game := range map[string]string{
		"the policy changes": `
			s: go G | dSure 1/5 B 4/5 G | dSlow 1/20000 B 1/80000 G 15999/16000 s`,
		"costs make a period": `
			s: go G | d=2 1/9000 B 8999/9000 t | dDear=3 1/8000 B 7999/8000 s
			t: go G | d=3 s`,
		"both sides choose": `
			s: wait s | left l | right 1/100 B 99/100 r
			l: go G | d 1/20000 B 19999/20000 p
			r: go G | d 1/21000 B 20999/21000 r
			p: again l | over s`,
	} {
		for _, build := range []func(testing.TB, string) arenatest.Example{arenatest.Reach, arenatest.Avoid} {
			e := build(t, game)
			if e.EndlessWins && name == "both sides choose" {
				continue // she may wait for ever
			}
			every, err := layers.Transient(t.Context(), e.Problem(">1/2", problem.Options{Proof: true}), noDoubt)
			require.NoError(t, err)
			jumped, err := layers.Transient(t.Context(), e.Problem(">1/2", problem.Options{Attack: true}), noDoubt)
			require.NoError(t, err)
			assert.Equal(t, every.Point.String(), jumped.Point.String(), name)
			assert.Less(t, 2*len(jumped.Guard.Layers), len(every.Guard.Layers), name)
			assert.InDelta(t, every.Attack.Layers[len(every.Attack.Layers)-1].Initial.Float64(), jumped.Attack.Layers[len(jumped.Attack.Layers)-1].Initial.Float64(), 1e-8)
		}
	}
}
