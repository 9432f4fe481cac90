package solve

import (
	"context"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/brink/brink/algorithms/internal/arena"
)

// stage is a list of small components, successors first, and then large ones that do not depend on
// one another.
type stage struct{ small, large []int32 }

// schedule returns stages in which to solve the live components, or nil if no two could overlap.
func (g *Game) schedule() []stage {
	large := func(c int32) bool { return len(g.components.Members(int(c))) >= smallestLarge }
	count := 0
	for c := range int32(g.components.Len()) {
		if large(c) {
			count++
		}
	}
	if count < 2 {
		return nil
	}
	var stages []stage
	readyAt := make([]int32, g.components.Len()) // the first stage that can use a component's values
	for c := range int32(len(readyAt)) {
		members, at := g.components.Members(int(c)), int32(0)
		if g.status[members[0]] != live {
			continue
		}
		for _, s := range members {
			for m, end := g.arena.Moves(s); m < end; m++ {
				for _, t := range g.arena.Targets(m) {
					if g.Roles[m] != arena.Off {
						at = max(at, readyAt[g.components.Of[t]])
					}
				}
			}
		}
		if int(at) == len(stages) {
			stages = append(stages, stage{})
		}
		if readyAt[c] = at; large(c) {
			stages[at].large, readyAt[c] = append(stages[at].large, c), at+1
		} else {
			stages[at].small = append(stages[at].small, c)
		}
	}
	return stages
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

// solveEach solves every live component after its successors, large ones on several cores.
func (r *run) solveEach(ctx context.Context, solve func(*run, context.Context, []arena.State) error) error {
	const mostWorkers = 4 // each has scratch space for the whole game
	if r.stages == nil {
		return r.eachComponent(func(members []arena.State) error { return solve(r, ctx, members) })
	}
	idle := make(chan *run, min(runtime.GOMAXPROCS(0), mostWorkers))
	for range cap(idle) {
		worker := *r
		worker.Game = r.Twin()
		idle <- &worker
	}
	for _, stage := range r.stages {
		for _, c := range stage.small {
			if err := solve(r, ctx, r.components.Members(int(c))); err != nil {
				return err
			}
		}
		var group errgroup.Group
		for _, c := range stage.large {
			worker := <-idle
			group.Go(func() error {
				defer func() { idle <- worker }()
				return solve(worker, ctx, r.components.Members(int(c)))
			})
		}
		if err := group.Wait(); err != nil {
			return err
		}
	}
	return nil
}
