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
)

// BenchmarkDrone times, in turn, a run without a certificate, one that writes it, and its check.
// Each starts from the model's file.
func BenchmarkDrone(b *testing.B) {
	dir := filepath.Join(cases.Root(b), "examples")
	for _, task := range [][]string{
		{"eval", "drone.prism", "--const", "N=98,SKEW=0", "-s", "along-the-fence.json"},
		{"synth", "drone.prism", "--const", "N=98,SKEW=3"},
	} {
		b.Run(task[0], func(b *testing.B) {
			var plain, writing, checking time.Duration
			var file []byte
			timed := func(total *time.Duration, work func(question)) {
				runtime.GC()
				start := time.Now()
				q, _ := load(b, dir, append(task, "--disturb", "gust_*", "-p", `P>0.1 [F "home"]`)...)
				work(q)
				*total += time.Since(start)
			}
			for b.Loop() {
				timed(&plain, func(q question) { q.solve(b, algorithms.Options{Measure: model.Worst}) })
				timed(&writing, func(q question) {
					_, c := q.solve(b, algorithms.Options{Measure: model.Worst, Certificate: true})
					file = written(b, c)
				})
				timed(&checking, func(q question) {
					c, err := proofs.Read(bytes.NewReader(file))
					require.NoError(b, err)
					_, err = proofs.Check(b.Context(), c, q.Subject)
					require.NoError(b, err)
				})
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(plain.Seconds()/float64(b.N), "s/run")
			b.ReportMetric(writing.Seconds()/plain.Seconds(), "written/plain")
			b.ReportMetric(checking.Seconds()/float64(b.N), "s/check")
			b.ReportMetric(float64(len(file))/1e6, "MB")
		})
	}
}
