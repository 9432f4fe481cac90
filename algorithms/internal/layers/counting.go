package layers

import (
	"context"
	"slices"
	"sort"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
)

// greedyWork bounds the transitions, times layers, that are spent on making single choices memoryless.
const greedyWork = 5_000_000

// countLittle returns a strategy that withstands every budget below k, and counts in few states,
// with its layers. It holds Player 1 to one move in a state if she withstands as much that way:
// first in all states at once, and then in one after another.
func countLittle(ctx context.Context, p *problem.Problem, guard problem.Half, k int64, height int) (problem.Half, []engine.Phase, error) {
	plan := trimmed(p, phases(guard, k-1), k)
	if len(plan) == 1 {
		return guard, plan, nil
	}
	p.Hooks.Stage("simplifying the strategy")
	hold := func(moves []arena.Move) (bool, error) {
		l, broken, err := search{problem: p.Holding(moves), limit: k - 1}.run(ctx)
		if err != nil || broken {
			return false, err
		}
		guard = l.Half(solve.Above, k-1)
		plan = trimmed(p, phases(guard, k-1), k)
		return true, nil
	}
	if plain, err := hold(plan[0].Moves); plain || err != nil {
		return guard, plan, err
	}
	held, tried := arena.Filled(p.Arena.NumStates(), arena.NoMove), map[arena.Move]bool{}
	for trials := greedyWork / (height * len(p.Arena.Target)); trials > 0; trials-- {
		s, m := untriedChoice(plan, tried)
		if m == arena.NoMove {
			break
		}
		tried[m], held[s] = true, m
		if ok, err := hold(held); err != nil {
			return guard, nil, err
		} else if !ok {
			held[s] = arena.NoMove
		}
	}
	return guard, plan, nil
}

// untriedChoice returns a state in which the plan counts, and one of its moves there.
func untriedChoice(plan []engine.Phase, tried map[arena.Move]bool) (arena.State, arena.Move) {
	for _, phase := range plan[1:] {
		for s, m := range phase.Moves {
			if first := plan[0].Moves[s]; m != first && !tried[first] {
				return arena.State(s), first
			} else if m != first && !tried[m] {
				return arena.State(s), m
			}
		}
	}
	return 0, arena.NoMove
}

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
