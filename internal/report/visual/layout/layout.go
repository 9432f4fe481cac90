// Package layout places the nodes of a graph in layers, after Sugiyama: the caller assigns the layers, an edge
// bends at a node of its own in each layer that it crosses, and nodes move to the mean of their neighbours.
package layout

import (
	"cmp"
	"slices"
)

const (
	sweeps      = 24
	nodeGap     = 16.0
	layerHeight = 62.0
)

// Graph holds nodes, by layer from the top. The zero value has none.
type Graph struct{ layers [][]*Node }

// Node is a box, whose centre [Graph.Arrange] sets.
type Node struct {
	Layer               int
	Width, Height, X, Y float64
	neighbours          []*Node
}

// Add returns a new node.
func (g *Graph) Add(layer int, width, height float64) *Node {
	for len(g.layers) <= layer {
		g.layers = append(g.layers, nil)
	}
	n := &Node{Layer: layer, Width: width, Height: height}
	g.layers[layer] = append(g.layers[layer], n)
	return n
}

// Connect returns the nodes along an edge between different layers, both ends included.
func (g *Graph) Connect(from, to *Node) []*Node {
	chain, step := []*Node{from}, cmp.Compare(to.Layer, from.Layer)
	for layer := from.Layer + step; layer != to.Layer; layer += step {
		chain = append(chain, g.Add(layer, 0, 0))
	}
	chain = append(chain, to)
	for i, n := range chain[1:] {
		n.neighbours, chain[i].neighbours = append(n.neighbours, chain[i]), append(chain[i].neighbours, n)
	}
	return chain
}

// Arrange places the nodes to the right of x = 0 and below y = 0, and returns the size they take.
func (g *Graph) Arrange() (width, height float64) {
	for _, layer := range g.layers {
		spread(layer)
	}
	for sweep := range sweeps {
		for i := range g.layers {
			// Early sweeps look only where they come from, which untangles; later ones straighten.
			towards := -1
			if sweep%2 == 1 {
				i, towards = len(g.layers)-1-i, 1
			}
			if sweep >= sweeps/2 {
				towards = 0
			}
			for _, n := range g.layers[i] {
				n.approach(towards)
			}
			spread(g.layers[i])
		}
	}
	all := slices.Concat(g.layers...)
	left, right := all[0].X, all[0].X
	for _, n := range all {
		left, right = min(left, n.X-n.Width/2), max(right, n.X+n.Width/2)
	}
	for _, n := range all {
		n.X, n.Y = n.X-left, (float64(n.Layer)+0.5)*layerHeight
	}
	return right - left, float64(len(g.layers)) * layerHeight
}

// approach moves n to the mean of its neighbours above (-1), below (1) or both (0).
func (n *Node) approach(towards int) {
	var sum, count float64
	for _, other := range n.neighbours {
		if towards == 0 || other.Layer-n.Layer == towards {
			sum, count = sum+other.X, count+1
		}
	}
	if count > 0 {
		n.X = sum / count
	}
}

// spread sorts a layer and removes its overlaps, by the mean of pushing right and pushing left.
func spread(layer []*Node) {
	slices.SortStableFunc(layer, func(a, b *Node) int { return cmp.Compare(a.X, b.X) })
	distance := func(i int) float64 { return (layer[i-1].Width+layer[i].Width)/2 + nodeGap }
	pushed := make([]float64, len(layer))
	for i, n := range layer {
		if pushed[i] = n.X; i > 0 {
			pushed[i] = max(pushed[i], pushed[i-1]+distance(i))
		}
	}
	for i := len(layer) - 1; i > 0; i-- {
		layer[i-1].X = min(layer[i-1].X, layer[i].X-distance(i))
	}
	for i, n := range layer {
		n.X = (n.X + pushed[i]) / 2
	}
}
