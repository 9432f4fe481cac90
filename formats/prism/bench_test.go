package prism_test

import (
	"path/filepath"
	"testing"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

func BenchmarkBuild(b *testing.B) {
	for _, row := range [][2]string{
		{"drone/drone.prism", "N=1001,SKEW=0"},
		{"public/consensus.6.prism", "K=2"},
		{"public/csma.4-2.prism", ""},
		{"public/zeroconf.prism", "N=1000,K=4,reset=false"},
		{"public/firewire_dl.prism", "delay=36,deadline=800"},
		{"public/crowds.prism", "TotalRuns=5,CrowdSize=10"},
		{"public/avoid.prism", "X_MAX=10,Y_MAX=10"},
	} {
		b.Run(filepath.Base(row[0]), func(b *testing.B) {
			text := sharedText(b, "models/"+row[0])
			options := constants(row[1])
			options.Properties = []*prism.Property{{}} // which reads no rewards
			var game *model.Game
			b.ReportAllocs()
			for b.Loop() {
				game, _ = build(b, text, options)
			}
			b.ReportMetric(float64(game.NumStates()), "states")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*game.NumBranches()), "ns/transition")
		})
	}
}

// The frontier of a counter is one state wide, so nothing is shared out.
func BenchmarkBuildCounter(b *testing.B) {
	for b.Loop() {
		build(b, "module m x : [0..4000000]; [] x<4000000 -> (x'=x+1); endmodule", constants(""))
	}
}
