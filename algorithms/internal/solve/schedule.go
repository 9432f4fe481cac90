package solve

import (
	"cmp"
	"context"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/brink/brink/algorithms/internal/arena"
)

// solveEach solves every live component after its successors, on several cores where that pays.
func (r *run) solveEach(ctx context.Context, solve func(*run, context.Context, []arena.State) error) error {
	const mostWorkers, batchesPerStage = 4, 32 // each worker has scratch space for the whole game
	if r.Stages == nil {
		return r.EachComponent(func(members []arena.State) error { return solve(r, ctx, members) })
	}
	workers := []*run{r}
	for len(workers) < min(runtime.GOMAXPROCS(0), mostWorkers) {
		worker := *r
		worker.game, worker.chain = &Game{Analysis: r.Analysis, compiled: r.game.compiled}, r.newChain()
		workers = append(workers, &worker)
	}
	for _, stage := range r.Stages {
		var taken atomic.Int64
		batch, count := 1+len(stage.Components)/batchesPerStage, len(stage.Components)
		work := func(worker *run) (err error) {
			for err == nil {
				from := int(taken.Add(int64(batch))) - batch
				if from >= count {
					break
				}
				for i := from; i < min(from+batch, count) && err == nil; i++ {
					err = solve(worker, ctx, r.Components.Members(int(stage.Components[i])))
				}
			}
			return err
		}
		var group errgroup.Group
		for i := 1; i < len(workers) && stage.Shared; i++ {
			group.Go(func() error { return work(workers[i]) })
		}
		if err := cmp.Or(work(r), group.Wait()); err != nil {
			return err
		}
	}
	return nil
}
