package algorithms_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// The models of the benchmarks, at sizes that are just large enough for sweeps. The checker is the oracle.
func TestBoundsAreProvedOnModelsOfManyShapes(t *testing.T) {
	for name, c := range map[string]struct{ constants, disturb, property, player string }{
		"backlog":   {"N=40", "burst", `P>0.5 [F done]`, ""},
		"gambler":   {"N=3000", "cheat", `P>0.5 [F "rich"]`, ""},
		"queues":    {"N=46", "burst", `P>0.5 [F "empty"]`, ""},
		"scattered": {"N=2503", "glitch", `P>0.3 [F "good"]`, ""},
		"tag":       {"N=6", "slip", `P>0.3 [F "hole"]`, "mouse"},
		"tank":      {"N=60", "surge", `P>0.5 [G "ok"]`, ""},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			loaded, err := formats.Load(t.Context(), "../bench/models/"+name+".prism", formats.Options{
				Constants: []string{c.constants}, Disturb: []string{c.disturb}, Property: c.property, Players: strings.Fields(c.player),
			})
			require.NoError(t, err)
			objective, err := loaded.Objective()
			require.NoError(t, err)
			var early model.BreakingPoint // the first positive lower bound on the expected price
			options := algorithms.Options{Certificate: true, Precision: rational.New(1, 1e6), Proved: func(soFar algorithms.StoppedError) {
				if soFar.Measure == model.Expected && soFar.AtMost == nil && early.Value.IsZero() {
					early = soFar.AtLeast
				}
			}}
			best, err := algorithms.Synthesize(t.Context(), loaded.Game, objective, options)
			require.NoError(t, err)
			_, err = proofs.Check(t.Context(), best.Certificate, proofs.Subject{Game: loaded.Game, Objective: &objective})
			require.NoError(t, err)

			bounds := best.ExpectedBounds
			assert.Positive(t, bounds.Lower.Sign())
			assert.LessOrEqual(t, bounds.Upper.Float64(), bounds.Lower.Float64()*(1+1e-6))
			assert.Positive(t, early.Value.Sign(), "a stopped run has a bound to show")
			assert.LessOrEqual(t, early.Value.Cmp(bounds.Upper), 0)
			if name == "backlog" { // the queues shrink by 3/5 in a step, and a burst adds 5 in its place
				assert.InDelta(t, 0.6/5.6, best.Worst.Value.Float64(), 1e-6)
			}
		})
	}
}
