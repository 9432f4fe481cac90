package layout_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/report/visual/layout"
)

func TestNodesOfALayerKeepApartAndEdgesUncross(t *testing.T) {
	var g layout.Graph
	a, b := g.Add(0, 40, 30), g.Add(0, 40, 30)
	belowB, belowA := g.Add(2, 40, 30), g.Add(2, 40, 30)
	require.Len(t, g.Connect(a, belowA), 3, "an edge bends in the layer that it crosses")
	g.Connect(b, belowB)
	width, height := g.Arrange()

	require.Greater(t, math.Abs(a.X-b.X), 40.0)
	require.Equal(t, a.X < b.X, belowA.X < belowB.X)
	for _, n := range []*layout.Node{a, b, belowA, belowB} {
		require.True(t, n.X >= 20 && n.X <= width-20 && n.Y >= 15 && n.Y <= height-15, n)
	}
}
