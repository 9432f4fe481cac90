package solve

import (
	"cmp"
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/sweep"
)

// iterateAfresh drops a seed whose sweeps have stalled. Where its values are too good for the leader, that
// side lingers in loops that hardly leak, and the error fades only as fast as they do.
func (r *run) iterateAfresh(ctx context.Context, members []arena.State) (converged bool, err error) {
	defer func(seed *Solution) { r.seed = seed }(r.seed)
	r.seed = nil
	for _, s := range members {
		r.Floats[s] = linear.Pair{float64(r.EndlessGain())}
		r.Adversary[s], r.Controller[s] = r.Start.Adversary[s], r.Start.Controller[s]
	}
	r.toSweeper(members)
	return r.iterateValues(ctx, members, true)
}

// calmRestless solves the game among the restless members, if the last round has found any, for the values that
// the others have now. It sweeps those states alone, and eliminates them where that gains little. Its work counts
// towards the progress, so that a bound on that also bounds all levels below.
func (r *run) calmRestless(ctx context.Context, members []arena.State, held arena.Role, tolerance float64, outer *sweep.Progress) (err error) {
	const firstReview, longWork, mostWork, timesOver, gained = 64, 500, 1000, 4, 1e-4
	restless := outer.Restless
	if restless == nil {
		return nil
	}
	var rows sweep.Rows
	rows.Compile(r.sweepGame(), restless)
	r.fromSweeper(members)
	tolerance = max(tolerance, gained*outer.Change)
	p := sweep.Progress{Hasty: true}
	for review := firstReview; p.Work < mostWork && err == nil; {
		if r.sweeper.Round(&rows, held, tolerance, &p); p.Change <= tolerance {
			break
		}
		if err = cmp.Or(r.calmRestless(ctx, restless, held, tolerance, &p), context.Cause(ctx)); p.Work <= review || err != nil {
			continue
		}
		spent := p.Work
		if review = 2 * p.Work; p.Work > longWork { // the same states may have been restless in every round so far
			spent += timesOver * outer.Local
		}
		if r.prefersElimination(ctx, restless, spent) {
			r.fromSweeper(restless)
			review, err = p.Work, r.respond(ctx, restless)
			r.toSweeper(restless)
		}
	}
	outer.Work += p.Work * len(restless) / len(members)
	outer.Local += p.Sweeps + p.Local
	return err
}

// respond gives the follower its best response in some states, and so values that the leader can ensure.
func (r *run) respond(ctx context.Context, states []arena.State) error {
	const mostRounds = 8
	for round := 1; ; round++ {
		if err := r.evaluateProperly(ctx, states); err != nil || round == mostRounds || len(r.improve(r.Leader.Opponent(), states)) == 0 {
			return err
		}
	}
}

// evaluateProperly is [run.evaluate] for a policy that sweeps may have led into a loop.
func (r *run) evaluateProperly(ctx context.Context, states []arena.State) error {
	err := r.evaluate(ctx, states)
	if errors.Is(err, chain.ErrEndless) {
		r.chain.MakeProper(states)
		err = r.evaluate(ctx, states)
	}
	return err
}

// prefersElimination reports whether some rounds of strategy iteration would cost less than so many
// sweeps of the policy's chain. After very many it does in any case, since they may never end.
func (r *run) prefersElimination(ctx context.Context, members []arena.State, sweeps int) bool {
	const mostSweeps, sweepsPerOperation = 20_000, 8
	defer r.chain.Number(members)()
	return sweeps > mostSweeps || r.chain.System(members, &r.game.systems).Eliminates(ctx, int64(sweeps*len(members)/sweepsPerOperation))
}
