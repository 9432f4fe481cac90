package reduce_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// From s a run waits, or goes through a to the goal, or straight there. A push sends it through a.
const fork = `{"format": "brink-game/1", "initial": "s", "states": {
	"s": {"player": 1, "actions": {"wait": {"s": 1}, "go": {"goal": 1}}, "disturbances": {"push": {"a": 1}},
	      "rewards": {"gain": {"wait": -1, "go": 3}}},
	"a": {"player": 1, "labels": ["a"], "actions": {"on": {"goal": 1}}},
	"goal": {"labels": ["goal"]}}}`

func reduced(t *testing.T, text string, options reduce.Options) (*reduce.Reduction, error) {
	t.Helper()
	game, objective := cases.Game(t, "fork", fork, text)
	return reduce.Objective(t.Context(), game, objective, nil, options)
}

func names(r *reduce.Reduction, set model.StateSet) (list []string) {
	for s := range model.State(r.Game.NumStates()) {
		if set.Has(s) {
			list = append(list, r.Name(s))
		}
	}
	return list
}

func TestAGoalThatIsNeverLeftDecidesAMixedFormula(t *testing.T) {
	r, err := reduced(t, `P>0.5 [(F "goal") & (G !"a")]`, reduce.Options{})
	require.NoError(t, err)
	require.Equal(t, []string{"1[];0;0,0,0;goal"}, names(r, r.Objective.Path.Won))
	require.Equal(t, []string{"lost;a"}, names(r, r.Objective.Path.Lost))
	require.False(t, r.Objective.Path.EndlessWins, "to wait for ever loses")
}

func TestADiscountBecomesACoin(t *testing.T) {
	// A step earns from −1 to 3, so the total lies between −2 and 6, and a cap of 0 is a quarter of the way.
	r, err := reduced(t, `R{"gain"}<=0 [Cdiscount=0.5]`, reduce.Options{})
	require.NoError(t, err)
	require.Equal(t, "3/4", r.Objective.Bound.String())
	require.Equal(t, []string{"tails"}, names(r, r.Objective.Path.Won))
	require.Equal(t, "6", r.Value(rational.One()).String())
}

func TestAHorizonRaisesItsRewards(t *testing.T) {
	r, err := reduced(t, `R{"gain"}>=1 [C<=4]`, reduce.Options{})
	require.NoError(t, err)
	require.Equal(t, "5", r.Objective.Bound.String())
	require.Equal(t, []string{"won;s", "won;goal", "won;a"}, names(r, r.Objective.Reward.Goal))

	_, err = reduced(t, `R{"gain"}>=1 [C<=4]`, reduce.Options{MaxStates: 10})
	require.ErrorIs(t, err, model.ErrLimit)
}

func BenchmarkProduct(b *testing.B) {
	m, err := formats.Load(b.Context(), filepath.Join(cases.Root(b), "examples", "drone.prism"),
		formats.Options{Constants: []string{"N=49,SKEW=3"}, Disturb: []string{"gust_*"}, Property: `P>0.5 [F<=108 "home"]`})
	require.NoError(b, err)
	objective, err := m.Objective()
	require.NoError(b, err)
	for b.Loop() {
		r, err := reduce.Objective(b.Context(), m.Game, objective, nil, reduce.Options{})
		require.NoError(b, err)
		b.ReportMetric(float64(r.Game.NumBranches()), "branches")
	}
}

func TestAProductBeyondTheLimitIsRefusedWithItsSize(t *testing.T) {
	// Each step of the window has a copy of s, of a and of the goal that is reached too early.
	_, err := reduced(t, `P>0.5 [F[300000,300001] "goal"]`, reduce.Options{MaxStates: 3000})
	require.ErrorIs(t, err, model.ErrLimit)
	require.Regexp(t, `about 9[01]0000 states, over the limit of 3000; raise --max-states`, err)
}
