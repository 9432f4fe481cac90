package main

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/cases"
)

// headline is the README's job, without its command and to be run in a folder that has the examples.
var headline = []string{
	"examples/drone.prism", "--const", "N=14,SKEW=0", "--disturb", "gust_*",
	"-s", "examples/along-the-fence.json", "-p", `P>0.1 [F "home"]`,
}

// BenchmarkHeadline times the README's job from the files to the printed answer, on the exact
// engine and on floats.
func BenchmarkHeadline(b *testing.B) {
	b.Chdir(cases.Root(b))
	for _, engine := range []string{"auto", "float"} {
		b.Run(engine, func(b *testing.B) {
			for b.Loop() {
				answer := answerOf(b, append([]string{"eval", "--engine", engine}, headline...)...)
				require.Equal(b, "(5, 0)", pointAt(answer, "worst"))
			}
		})
	}
}
