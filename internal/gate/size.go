package gate

import (
	"github.com/brink/brink/internal/scc"
	"github.com/brink/brink/model"
)

// largestExactComponent is about the size beyond which exact values, with a digit for each state, outgrow a machine.
const largestExactComponent = 20_000

// PrefersBounds reports whether a gate on this game should not wait for exact numbers.
func PrefersBounds(g *model.Game) bool {
	if g.NumStates() <= largestExactComponent {
		return false
	}
	graph := scc.Graph[model.State]{First: make([]int32, 1, g.NumStates()+1), To: make([]model.State, 0, g.NumBranches())}
	for s := range model.State(g.NumStates()) {
		for m, end := g.Moves(s); m < end; m++ {
			for b, end := g.Branches(m); b < end; b++ {
				graph.To = append(graph.To, g.Target(b))
			}
		}
		graph.First = append(graph.First, int32(len(graph.To)))
	}
	components := scc.Find(graph)
	for c := range components.Len() {
		if len(components.Members(c)) > largestExactComponent {
			return true
		}
	}
	return false
}
