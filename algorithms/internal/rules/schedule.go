package rules

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
)

// Stage lists live components, each after its successors. If it is shared, none depends on another.
type Stage struct {
	Components []int32
	Shared     bool
}

// schedule sorts the live components by the longest chain of components that follows them. Where
// many states have the same, they are worth sharing among cores.
func (g *Analysis) schedule() (stages []Stage) {
	const smallestStage = 128 / ladder.Shrink
	a, count := g.Arena, g.Components.Len()
	if a.NumStates() < 2*smallestStage {
		return nil
	}
	height, first, states := make([]int32, count), []int32{0, 0}, []int32{0} // the height is 0 unless live
	for c := range count {
		members, below := g.Components.Members(c), int32(0)
		if g.status[members[0]] != live {
			continue
		}
		for _, s := range members {
			for m, end := a.Moves(s); m < end; m++ {
				for i := 0; g.Roles[m] != arena.Off && i < len(a.Targets(m)); i++ {
					below = max(below, height[g.Components.Of[a.Targets(m)[i]]])
				}
			}
		}
		if height[c] = below + 1; int(height[c]) == len(states) {
			first, states = append(first, 0), append(states, 0)
		}
		first[height[c]+1]++
		states[height[c]] += int32(len(members))
	}
	for h := 1; h < len(first); h++ {
		first[h] += first[h-1]
	}
	order := make([]int32, first[len(first)-1])
	for c, h := range height {
		if h > 0 {
			order[first[h]] = int32(c)
			first[h]++
		}
	}
	done := int32(0)
	for h := 1; h < len(states); h++ {
		if from, to := first[h-1], first[h]; to-from > 1 && states[h] >= smallestStage {
			stages, done = append(stages, Stage{order[done:from], false}, Stage{order[from:to], true}), to
		}
	}
	if stages == nil {
		return nil
	}
	return append(stages, Stage{order[done:], false})
}

// EachComponent visits the components of live states, successors first.
func (g *Analysis) EachComponent(visit func(members []arena.State) error) error {
	for c := range g.Components.Len() {
		if members := g.Components.Members(c); g.status[members[0]] == live {
			if err := visit(members); err != nil {
				return err
			}
		}
	}
	return nil
}
