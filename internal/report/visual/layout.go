package visual

import (
	"cmp"
	"slices"
)

const (
	layoutSweeps = 24
	nodeGap      = 16.0
	layerHeight  = 62.0
)

// layout is a layered drawing after Sugiyama: the caller assigns the layers, an edge bends at a
// node of its own in each layer that it crosses, and nodes move to the mean of their neighbours.
type layout struct {
	layers [][]*node
}

type node struct {
	layer      int
	size, at   xy // at is the centre
	neighbours []*node
}

func (l *layout) add(layer int, size xy) *node {
	for len(l.layers) <= layer {
		l.layers = append(l.layers, nil)
	}
	n := &node{layer: layer, size: size}
	l.layers[layer] = append(l.layers[layer], n)
	return n
}

// connect returns the nodes along an edge between different layers, both ends included.
func (l *layout) connect(from, to *node) []*node {
	chain, step := []*node{from}, cmp.Compare(to.layer, from.layer)
	for layer := from.layer + step; layer != to.layer; layer += step {
		chain = append(chain, l.add(layer, xy{}))
	}
	chain = append(chain, to)
	for i, n := range chain[1:] {
		n.neighbours, chain[i].neighbours = append(n.neighbours, chain[i]), append(chain[i].neighbours, n)
	}
	return chain
}

// arrange places the nodes to the right of x = 0 and below y = 0, and returns the size they take.
func (l *layout) arrange() xy {
	for _, layer := range l.layers {
		spread(layer)
	}
	for sweep := range layoutSweeps {
		for i := range l.layers {
			// Early sweeps look only where they come from, which untangles; later ones straighten.
			towards := -1
			if sweep%2 == 1 {
				i, towards = len(l.layers)-1-i, 1
			}
			if sweep >= layoutSweeps/2 {
				towards = 0
			}
			for _, n := range l.layers[i] {
				n.approach(towards)
			}
			spread(l.layers[i])
		}
	}
	all := slices.Concat(l.layers...)
	left, right := all[0].at.x, all[0].at.x
	for _, n := range all {
		left, right = min(left, n.at.x-n.size.x/2), max(right, n.at.x+n.size.x/2)
	}
	for _, n := range all {
		n.at = xy{n.at.x - left, (float64(n.layer) + 0.5) * layerHeight}
	}
	return xy{right - left, float64(len(l.layers)) * layerHeight}
}

// approach moves n to the mean of its neighbours above (-1), below (1) or both (0).
func (n *node) approach(towards int) {
	var sum, count float64
	for _, other := range n.neighbours {
		if towards == 0 || other.layer-n.layer == towards {
			sum, count = sum+other.at.x, count+1
		}
	}
	if count > 0 {
		n.at.x = sum / count
	}
}

// spread sorts a layer and removes its overlaps, by the mean of pushing right and pushing left.
func spread(layer []*node) {
	slices.SortStableFunc(layer, func(a, b *node) int { return cmp.Compare(a.at.x, b.at.x) })
	distance := func(i int) float64 { return (layer[i-1].size.x+layer[i].size.x)/2 + nodeGap }
	pushed := make([]float64, len(layer))
	for i, n := range layer {
		if pushed[i] = n.at.x; i > 0 {
			pushed[i] = max(pushed[i], pushed[i-1]+distance(i))
		}
	}
	for i := len(layer) - 1; i > 0; i-- {
		layer[i-1].at.x = min(layer[i-1].at.x, layer[i].at.x-distance(i))
	}
	for i, n := range layer {
		n.at.x = (n.at.x + pushed[i]) / 2
	}
}
