package algorithms_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
)

// drone loads the example with its objective and its strategy.
func drone(t testing.TB, n, skew int) (*model.Game, model.Objective, *model.Strategy) {
	t.Helper()
	loaded, err := formats.Load(t.Context(), "../examples/drone.prism", formats.Options{
		Constants: []string{fmt.Sprintf("N=%d,SKEW=%d", n, skew)}, Disturb: []string{"gust_*"}, Property: `P>0.1 [F "home"]`,
	})
	require.NoError(t, err)
	objective, err := loaded.Objective()
	require.NoError(t, err)
	strategy, err := loaded.Strategy("../examples/along-the-fence.json")
	require.NoError(t, err)
	return loaded.Game, objective, strategy
}
