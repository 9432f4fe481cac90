package layers

import (
	"slices"
	"sort"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
)

// trimmed lets a state keep its move through the phases in which no run that spends less than k
// visits it.
func trimmed(p *problem.Problem, plan []engine.Phase, k int64) []engine.Phase {
	if len(plan) == 1 {
		return plan
	}
	visited := visitedByPhase(p, plan, k)
	moves := slices.Clone(plan[0].Moves)
	adopt := func(i int) {
		for s, seen := range visited[i] {
			if seen {
				moves[s] = plan[i].Moves[s]
			}
		}
	}
	for i := range slices.Backward(plan) {
		adopt(i)
	}
	var short []engine.Phase
	for i, phase := range plan {
		if adopt(i); i == 0 || !slices.Equal(moves, short[len(short)-1].Moves) {
			short = append(short, engine.Phase{From: phase.From, Moves: slices.Clone(moves)})
		}
	}
	return short
}

// visitedByPhase errs on the side of visits: it takes a run to have spent anything within its phase.
func visitedByPhase(p *problem.Problem, plan []engine.Phase, k int64) [][]bool {
	a := p.Arena
	visited, pending := make([][]bool, len(plan)), make([][]arena.State, len(plan))
	for i := range visited {
		visited[i] = make([]bool, a.NumStates())
	}
	visit := func(phase int, targets ...arena.State) {
		for _, t := range targets {
			if !visited[phase][t] {
				visited[phase][t], pending[phase] = true, append(pending[phase], t)
			}
		}
	}
	last := func(phase int) int64 {
		if phase+1 < len(plan) {
			return plan[phase+1].From - 1
		}
		return k - 1
	}
	for _, start := range a.Initial {
		visit(0, start.State)
	}
	for i, phase := range plan {
		for next := 0; next < len(pending[i]); next++ {
			s := pending[i][next]
			for m, end := a.Moves(s); m < end; m++ {
				if p.Roles[m] == arena.Controller && m != phase.Moves[s] {
					continue
				}
				cost := int64(a.Cost[m])
				j := i + sort.Search(len(plan)-i, func(ahead int) bool { return last(i+ahead) >= phase.From+cost })
				for ; j < len(plan) && plan[j].From <= last(i)+cost; j++ {
					visit(j, a.Targets(m)...)
				}
			}
		}
		pending[i] = nil
	}
	return visited
}
