package algorithms_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// holdsIn reports whether Player 1 can meet the objective of a case in a game made from the case's.
func holdsIn(t *testing.T, c cases.Case, game *model.Game) bool {
	property, err := prism.ParseProperty(c.ObjectiveText)
	require.NoError(t, err)
	objective, err := prism.NewScope(game).Objective(property)
	require.NoError(t, err)
	optimum, err := algorithms.Probability(t.Context(), game, model.Query{Path: objective.Path}, algorithms.Options{})
	require.NoError(t, err)
	return !objective.BrokenBy(rational.One().Sub(optimum.Value))
}

func TestTheUnfoldedGameIsLostFromTheBreakingPointOn(t *testing.T) {
	eachCase(t, func(t *testing.T, c cases.Case) {
		for k := range 6 {
			game, err := algorithms.Unfold(c.Game, k)
			require.NoError(t, err)
			budget := model.BreakingPoint{Value: rational.Int(int64(k))}
			require.Equal(t, budget.Cmp(*c.Synth.Worst) < 0, holdsIn(t, c, game), "budget %d", k)
		}
	})
}

func TestTheGadgetGameIsWonExactlyIfNothingBreaks(t *testing.T) {
	eachCase(t, func(t *testing.T, c cases.Case) {
		game, err := algorithms.Gadget(c.Game)
		require.NoError(t, err)
		require.Equal(t, c.Synth.Worst.Regime == model.Unbreakable, holdsIn(t, c, game))
	})
}
