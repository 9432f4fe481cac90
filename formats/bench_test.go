package formats_test

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats"
)

// BenchmarkFormats writes and reads a drone of 40,000 states, beside the time to build it from its source.
func BenchmarkFormats(b *testing.B) {
	options := constants("N=200,SKEW=0")
	game := load(b, drone, options).Game
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			load(b, drone, options)
		}
	})
	for _, extension := range extensions {
		path := filepath.Join(b.TempDir(), "drone"+extension)
		require.NoError(b, formats.Save(path, game))
		b.Run("write"+extension, func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, formats.Save(path, game))
			}
		})
		b.Run("read"+extension, func(b *testing.B) {
			for b.Loop() {
				load(b, path, formats.Options{})
			}
		})
	}
}
