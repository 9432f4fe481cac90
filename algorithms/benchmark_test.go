package algorithms_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/model"
)

// BenchmarkDrone times the solvers alone. The command in bench/ times whole processes.
func BenchmarkDrone(b *testing.B) {
	rows := []struct {
		task    string
		measure model.Measure
		n, skew int
	}{
		{"eval", model.Both, 14, 0}, {"eval", model.Worst, 301, 0}, {"eval", model.Expected, 98, 0},
		{"synth", model.Both, 14, 3}, {"synth", model.Worst, 301, 0}, {"synth", model.Expected, 28, 3},
	}
	for _, row := range rows {
		for _, engine := range []algorithms.Engine{algorithms.Auto, algorithms.Float} {
			b.Run(fmt.Sprintf("%s/%s/N=%d/%s", row.task, row.measure, row.n, engine), func(b *testing.B) {
				game, objective, strategy := drone(b, row.n, row.skew)
				opts := algorithms.Options{Engine: engine, Measure: row.measure}
				for b.Loop() {
					var err error
					if row.task == "eval" {
						_, err = algorithms.Evaluate(b.Context(), game, objective, strategy, opts)
					} else {
						_, err = algorithms.Synthesize(b.Context(), game, objective, opts)
					}
					require.NoError(b, err)
				}
			})
		}
	}
}
