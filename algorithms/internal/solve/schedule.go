package solve

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/brink/brink/algorithms/internal/arena"
)

// stage lists live components, each after its successors. If it is shared, none depends on another.
type stage struct {
	components []int32
	shared     bool
}

// schedule sorts the live components by the longest chain of components that follows them. Where
// many states have the same, they are worth sharing among cores.
func (g *Game) schedule() (stages []stage) {
	const smallestShared = 128
	a, count := g.arena, g.components.Len()
	if a.NumStates() < 2*smallestShared {
		return nil
	}
	height, first, states := make([]int32, count), []int32{0, 0}, []int32{0} // the height is 0 unless live
	for c := range count {
		members, below := g.components.Members(c), int32(0)
		if g.status[members[0]] != live {
			continue
		}
		for _, s := range members {
			for m, end := a.Moves(s); m < end; m++ {
				for i := 0; g.Roles[m] != arena.Off && i < len(a.Targets(m)); i++ {
					below = max(below, height[g.components.Of[a.Targets(m)[i]]])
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
		if from, to := first[h-1], first[h]; to-from > 1 && states[h] >= smallestShared {
			stages, done = append(stages, stage{order[done:from], false}, stage{order[from:to], true}), to
		}
	}
	if stages == nil {
		return nil
	}
	return append(stages, stage{order[done:], false})
}

// eachComponent visits the components of live states, successors first.
func (g *Game) eachComponent(visit func(members []arena.State) error) error {
	for c := range g.components.Len() {
		if members := g.components.Members(c); g.status[members[0]] == live {
			if err := visit(members); err != nil {
				return err
			}
		}
	}
	return nil
}

// solveEach solves every live component after its successors, on several cores where that pays.
func (r *run) solveEach(ctx context.Context, solve func(*run, context.Context, []arena.State) error) error {
	const mostWorkers, batchesPerStage = 4, 32 // each worker has scratch space for the whole game
	if r.stages == nil {
		return r.eachComponent(func(members []arena.State) error { return solve(r, ctx, members) })
	}
	workers := []*run{r}
	for len(workers) < min(runtime.GOMAXPROCS(0), mostWorkers) {
		worker := *r
		worker.Game = r.Twin()
		workers = append(workers, &worker)
	}
	for _, stage := range r.stages {
		var taken atomic.Int64
		batch, count := 1+len(stage.components)/batchesPerStage, len(stage.components)
		work := func(worker *run) (err error) {
			for err == nil {
				from := int(taken.Add(int64(batch))) - batch
				if from >= count {
					break
				}
				for i := from; i < min(from+batch, count) && err == nil; i++ {
					err = solve(worker, ctx, r.components.Members(int(stage.components[i])))
				}
			}
			return err
		}
		var group errgroup.Group
		for i := 1; i < len(workers) && stage.shared; i++ {
			group.Go(func() error { return work(workers[i]) })
		}
		if err := cmp.Or(work(r), group.Wait()); err != nil {
			return err
		}
	}
	return nil
}
