package layers_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/layers"
	"github.com/brink/brink/algorithms/internal/problem"
)

func TestInfiniteRewardsChangeFromLayerToLayer(t *testing.T) {
	for _, c := range []struct {
		game string
		low  bool
		want []string // at the budgets 0, 1, 2, 4 and 10¹⁸
	}{
		{"s: go$1 G | d$2 u\nu: go$1 G | d B", true, []string{"1", "3", "infinite", "infinite", "infinite"}},
		{"s: wait s | d$5 u\nu: wait u | d$1 G | dear=3 G", false, []string{"infinite", "infinite", "6", "5", "5"}},
	} {
		e, got := arenatest.Earn(t, c.game, c.low), []string(nil)
		guarantees := layers.NewGuarantees(problem.ForQuery(e.Arena, c.low, problem.Options{Hooks: engine.Silent()}))
		for _, budget := range []int64{0, 1, 2, 4, 1e18} {
			found, err := guarantees.Within(t.Context(), budget)
			require.NoError(t, err)
			if got = append(got, found.Point.Value.String()); found.Infinite {
				got[len(got)-1] = "infinite"
			}
		}
		assert.Equal(t, c.want, got)
	}
}
