package solve

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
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

// solveEddies evaluates the policy where it keeps a run circling, since sweeps get on there only as fast as runs leak out.
func (r *run) solveEddies(ctx context.Context, members []arena.State) error {
	const statesPerEddy = max(1, 16/ladder.Shrink)
	eddies := r.chain.Eddies(members, len(members)/statesPerEddy)
	if len(eddies) == 0 {
		return nil
	}
	r.fromSweeper(members)
	err := r.evaluate(ctx, eddies)
	if r.toSweeper(eddies); errors.Is(err, chain.ErrEndless) {
		return nil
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
