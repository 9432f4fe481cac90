package proofs_test

import (
	"bytes"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// BenchmarkDrone times, in turn, a run that writes a certificate, and its check. Each starts from the model's file.
func BenchmarkDrone(b *testing.B) {
	dir := filepath.Join(cases.Root(b), "examples")
	eval := []string{"eval", "drone.prism", "--const", "N=301,SKEW=0", "-s", "along-the-fence.json"}
	synth := []string{"synth", "drone.prism", "--const", "N=301,SKEW=3"}
	for _, run := range []struct {
		name      string
		args      []string
		measure   model.Measure
		precision rational.Number
	}{
		{"eval/worst", eval, model.Worst, exact},
		{"synth/worst", synth, model.Worst, exact},
		{"eval/bounds", eval, model.Expected, rational.New(1, 1e6)},
		{"synth/bounds", synth, model.Expected, rational.New(1, 1e6)},
		{"synth/exact", []string{"synth", "drone.prism", "--const", "N=28,SKEW=3"}, model.Both, exact},
	} {
		b.Run(run.name, func(b *testing.B) {
			var solving, checking time.Duration
			var file []byte
			timed := func(total *time.Duration, work func(question)) {
				runtime.GC()
				start := time.Now()
				q := load(b, dir, append(run.args, "--disturb", "gust_*", "-p", `P>0.1 [F "home"]`)...)
				q.measure = run.measure
				work(q)
				*total += time.Since(start)
			}
			for b.Loop() {
				timed(&solving, func(q question) {
					_, c := q.solve(b, algorithms.Options{Certificate: true, Precision: run.precision})
					file = written(b, c)
				})
				timed(&checking, func(q question) {
					c, err := proofs.Read(bytes.NewReader(file))
					require.NoError(b, err)
					q.Strategy = nil
					_, err = proofs.Check(b.Context(), c, q.Subject)
					require.NoError(b, err)
				})
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(checking.Seconds()/float64(b.N), "s/check")
			b.ReportMetric(checking.Seconds()/solving.Seconds(), "check/run")
			b.ReportMetric(float64(len(file))/1e6, "MB")
		})
	}
}
