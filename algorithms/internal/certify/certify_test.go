package certify_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/arenatest"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

func TestFindingsBecomeCertificatesThatTheCheckerAccepts(t *testing.T) {
	for _, c := range []struct{ game, bound string }{
		{arenatest.Gusts, ">2/5"},
		{"s: go G | d 1/4 B 1/4 G 1/2 s", ">0.5"},               // a short set
		{"s: long t | short u\nt: on u\nu: go G | d s", ">0.5"}, // a bias
		{"s: go G | wait s | d 1/2 G 1/2 B\nt: on B", ">=0.5"},  // levels
	} {
		for epsilon, format := range map[string]string{"0": proofs.Format, "1e-6": proofs.Format2} {
			e, objective := arenatest.Reach(t, c.game), arenatest.Objective(c.bound)
			only := func(name string) model.StateSet {
				return model.SetOf(e.Game.NumStates(), func(s model.State) bool { return e.Game.Name(s) == name })
			}
			objective.Path = model.Path{Won: only("G"), Lost: only("B")}
			solver := auto.New(problem.Options{Proof: true, Hooks: engine.Silent(), Accuracy: ladder.Accuracy{Epsilon: arenatest.Number(epsilon)}})
			worst, err := solver.Worst(t.Context(), e.Arena, objective)
			require.NoError(t, err)
			expected, err := solver.Expected(t.Context(), e.Arena, objective)
			require.NoError(t, err)

			b := certify.New(proofs.Synth, e.Arena, nil)
			require.NoError(t, b.Worst(t.Context(), solver.Proofs[worst]))
			require.NoError(t, b.Expected(t.Context(), solver.Proofs[expected]))
			_, err = proofs.Check(t.Context(), b.Certificate(), proofs.Subject{Game: e.Game, Objective: &objective})
			require.NoError(t, err, c)
			if worst.Point.Regime != model.Unbreakable {
				assert.Equal(t, format, b.Certificate().Format)
			}
		}
	}
}

func TestAGuardThatWaitsForEverIsRefused(t *testing.T) {
	e := arenatest.Reach(t, "s: wait s | go G")
	waiting := &solve.Bound{Direction: solve.Above, Moves: []arena.Move{0, arena.NoMove}, Price: arenatest.Number("1"), Floats: []float64{0, 0}}
	err := certify.New(proofs.Synth, e.Arena, nil).Worst(t.Context(), &problem.Finding{Guard: problem.Half{Layers: []problem.Layer{{Bound: waiting}}}})
	require.ErrorContains(t, err, "stay for ever")
}
