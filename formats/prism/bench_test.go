package prism_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

// sharedText returns a file of the shared folder, or skips the test.
func sharedText(tb testing.TB, path string) string {
	tb.Helper()
	text, err := os.ReadFile(filepath.Join("..", "..", "..", "shared", path))
	if os.IsNotExist(err) {
		tb.Skipf("skipped: ../shared/%s is absent", path)
	}
	require.NoError(tb, err)
	return string(text)
}

func constants(list string) map[string]string {
	values := map[string]string{}
	for entry := range strings.FieldsFuncSeq(list, func(r rune) bool { return r == ',' }) {
		name, value, _ := strings.Cut(entry, "=")
		values[name] = value
	}
	return values
}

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
			var game *model.Game
			b.ReportAllocs()
			for b.Loop() {
				var err error
				game, _, err = prism.Build(b.Context(), row[0], text, prism.Options{Constants: constants(row[1])})
				require.NoError(b, err)
			}
			b.ReportMetric(float64(game.NumStates()), "states")
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*game.NumBranches()), "ns/transition")
		})
	}
}

func TestPublishedStateCounts(t *testing.T) {
	for _, row := range []struct {
		file, constants string
		states          int
	}{
		{"consensus.4.prism", "K=2", 22656},
		{"dice.prism", "N=10", 5755},
		{"zeroconf.prism", "N=1000,K=2,reset=true", 670},
		{"avoid.prism", "X_MAX=10,Y_MAX=10", 106524},
	} {
		text := sharedText(t, "models/public/"+row.file)
		game, _, err := prism.Build(t.Context(), row.file, text, prism.Options{Constants: constants(row.constants)})
		require.NoError(t, err)
		assert.Equal(t, row.states, game.NumStates(), row.file)
	}
}
