package auto

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

// leastSeen is the probability below which floats may miss what a branch changes in one step.
const leastSeen = 1e-8

// repeatsRareBranch reports whether a run can repeat a move until a branch that rare is taken:
// whether it has one in an end component of the other branches. A loop on one state does not count,
// since the solver takes that to its limit.
func repeatsRareBranch(a *arena.Arena) bool {
	rare := make([]bool, len(a.Probabilities))
	for i, p := range a.Probabilities {
		rare[i] = p.Sign() > 0 && p.Float64() < leastSeen
	}
	if !slices.Contains(rare, true) {
		return false
	}
	likely := &arena.Arena{FirstMove: a.FirstMove, FirstBranch: []int32{0}, Cost: a.Cost, Outcome: a.Outcome}
	for m := range arena.Move(a.NumMoves()) {
		for b, end := a.Branches(m); b < end; b++ {
			if !rare[a.Weight[b]] {
				likely.Target = append(likely.Target, a.Target[b])
			}
		}
		likely.FirstBranch = append(likely.FirstBranch, int32(len(likely.Target)))
	}
	for m, inside := range likely.EndComponents(func(arena.Move) bool { return true }).Inside {
		targets := likely.Targets(arena.Move(m))
		if inside && len(targets) < len(a.Targets(arena.Move(m))) && !slices.Equal(targets, a.Reverse().Owner[m:m+1]) {
			return true
		}
	}
	return false
}
