package scc_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/scc"
)

func TestComponentsAreMutualReachabilitySuccessorsFirst(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		const n = 9
		var reaches [n][n]bool
		g := scc.Graph[int32]{First: []int32{0}}
		for v := range n {
			reaches[v][v] = true
			for range random.IntN(3) {
				w := random.Int32N(n)
				g.To, reaches[v][w] = append(g.To, w), true
			}
			g.First = append(g.First, int32(len(g.To)))
		}
		for via := range n {
			for pair := range n * n {
				v, w := pair/n, pair%n
				reaches[v][w] = reaches[v][w] || reaches[v][via] && reaches[via][w]
			}
		}
		components := scc.Find(g)
		for pair := range n * n {
			v, w := pair/n, pair%n
			require.Equal(t, reaches[v][w] && reaches[w][v], components.Of[v] == components.Of[w])
			require.True(t, !reaches[v][w] || components.Of[w] <= components.Of[v])
			require.Contains(t, components.Members(int(components.Of[v])), int32(v))
		}
	}
}

func TestDownstreamPutsEachVertexAfterItsNext(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		const n = 12
		next, rank := make([]int32, n), random.Perm(n)
		for i, v := range rank {
			if next[v] = -1; i > 0 {
				next[v] = int32(rank[random.IntN(i)])
			}
		}
		order := scc.Downstream(n, func(v int32) int32 { return next[v] })
		for v := range int32(n) {
			require.Less(t, slices.Index(order, next[v]), slices.Index(order, v))
		}
	}
}
