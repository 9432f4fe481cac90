// Package scc finds strongly connected components without recursion.
package scc

import (
	"math"
	"slices"
)

// Graph is a directed graph in flat arrays: the edges of v lead to To[First[v]:First[v+1]].
type Graph[V ~int32] struct {
	First []int32
	To    []V
}

// Components lists the components so that edges lead only to the same or an earlier one.
type Components[V ~int32] struct {
	Of    []int32 // by vertex
	first []int32
	order []V
}

// Len returns the number of components.
func (c Components[V]) Len() int { return len(c.first) - 1 }

// Members returns the vertices of a component.
func (c Components[V]) Members(component int) []V {
	return c.order[c.first[component]:c.first[component+1]]
}

// Find is Tarjan's algorithm, with a vertex stacked when the search leaves it (as in Pearce's variant).
func Find[V ~int32](g Graph[V]) Components[V] {
	const finished = math.MaxInt32
	type frame struct {
		vertex      V
		edge, index int32
	}
	n := len(g.First) - 1
	c := Components[V]{Of: make([]int32, n), first: []int32{0}, order: make([]V, 0, n)}
	low := make([]int32, n) // 0 until visited
	var path []frame
	var left []V
	visited := int32(0)
	enter := func(v V) {
		visited++
		low[v] = visited
		path = append(path, frame{v, g.First[v], visited})
	}
	for root := range V(n) {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			top := &path[len(path)-1]
			v, end := top.vertex, g.First[top.vertex+1]
			for ; top.edge < end && low[g.To[top.edge]] != 0; top.edge++ {
				low[v] = min(low[v], low[g.To[top.edge]])
			}
			if top.edge < end {
				enter(g.To[top.edge]) // the edge is read again on return, for its low link
				continue
			}
			path, left = path[:len(path)-1], append(left, v)
			if low[v] < top.index {
				continue
			}
			from := len(left) - 1
			for from > 0 && low[left[from-1]] >= top.index {
				from--
			}
			for _, member := range left[from:] {
				c.Of[member], low[member] = int32(c.Len()), finished
			}
			c.order, left = append(c.order, left[from:]...), left[:from]
			c.first = append(c.first, int32(len(c.order)))
		}
	}
	return c
}

// Sort puts the members of each component in ascending order.
func (c Components[V]) Sort() {
	next := slices.Clone(c.first)
	for v, component := range c.Of {
		c.order[next[component]] = V(v)
		next[component]++
	}
}
