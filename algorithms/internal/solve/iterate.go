package solve

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
)

// These end an iteration that rounding errors keep alive.
const mostInexactRounds, mostRepairs = 500, 20

// iterate is strategy iteration (Hoffman and Karp) in rounded numbers, on one component whose successors
// are solved. It repairs its policy if it runs into a loop, and before it ends.
func (r *run) iterate(ctx context.Context, members []arena.State) error {
	r.makeProper(members)
	for round, repairs := 0, 0; ; round++ {
		err := r.evaluate(ctx, members)
		if errors.Is(err, chain.ErrEndless) {
			r.chain.MakeProper(members)
			repairs, err = repairs+1, r.evaluate(ctx, members)
		}
		if err != nil {
			return err
		}
		spent := round > mostInexactRounds || repairs > mostRepairs
		if !spent && r.improveEither(members, repairs == 0) {
			continue
		}
		if round == 0 || r.makeProper(members) == 0 {
			return nil
		}
		if repairs++; spent {
			return r.evaluate(ctx, members)
		}
	}
}

// makeProper saves the search where the leader still has its first policy, which is proper.
func (r *run) makeProper(members []arena.State) (changes int) {
	own, first := r.Of(r.Leader), r.Start.Of(r.Leader)
	if slices.ContainsFunc(members, func(s arena.State) bool { return own[s] != first[s] }) {
		return r.chain.MakeProper(members)
	}
	return 0
}

// improveEither improves the follower or, if it has its best response, the leader.
func (r *run) improveEither(members []arena.State, lookAhead bool) (switched bool) {
	held, sweeps := r.Leader, lookAhead && r.numbers == inFloats && r.sweeper.Payoffs != nil
	if sweeps && r.sweeper.Pairs == nil && len(members) >= smallestLarge { // no gain and cost cancel, so sweeps compare as well
		if r.chooses(held.Opponent(), members) {
			_, switched = r.lookAhead(members, held)
		}
		if !switched {
			_, switched = r.lookAhead(members, arena.Off)
		}
		return switched
	}
	if switched = len(r.improve(held.Opponent(), members)) > 0; !switched {
		held, switched = arena.Off, len(r.improve(held, members)) > 0
	}
	if switched && sweeps {
		r.lookAhead(members, held)
	}
	return switched
}

// iterateExactly is the same in fractions. Every round is a strict improvement, so it ends, and the policy
// stays proper. Each step leaves out the states that no switch has affected since that step was last done.
func (r *run) iterateExactly(ctx context.Context, members []arena.State) error {
	r.makeProper(members)
	var evaluated chain.Snapshot
	var improved [arena.Controller + 1]chain.Snapshot
	switches := func(side arena.Role) bool {
		_, open := r.chain.Affected(members, improved[side])
		improved[side] = evaluated
		return len(r.improve(side, open)) > 0
	}
	for {
		stale := members // long values share one denominator, so they are renewed together
		if !r.patient {
			stale, _ = r.chain.Affected(members, evaluated)
		}
		if err := r.evaluate(ctx, stale); err != nil {
			return err
		}
		if evaluated = r.chain.Snapshot(members); !switches(r.Leader.Opponent()) && !switches(r.Leader) {
			return nil
		}
	}
}

// solveInFractions tries for a short solution first. If it is long, grids find the policy.
func (r *run) solveInFractions(ctx context.Context, members []arena.State) error {
	for _, s := range members {
		if !r.legal(s) { // floats only propose, and an overflow may leave them with anything
			r.Adversary[s], r.Controller[s] = r.Start.Adversary[s], r.Start.Controller[s]
		}
	}
	if s := members[0]; len(members) == 1 && !r.loops(s) {
		r.improveController(s)
		r.improveAdversary(s)
		r.evaluateState(s)
		return r.cancelled(ctx, 1)
	}
	iterate := r.iterateExactly
	if r.numbers != exactly {
		iterate = r.iterate
	}
	err := iterate(ctx, members)
	if !errors.Is(err, linear.ErrLong) {
		return err
	}
	if r.precision.OnlyShort {
		return ladder.ErrImprecise
	}
	price, final := r.exactPrice.Number(), r.precision
	r.undecided = !r.leftToChance(members)
	for _, grid := range ladder.Fractions.Estimates(len(members))[1:] {
		if !r.undecided {
			break
		}
		r.setPrecision(grid, price)
		r.undecided = false
		if err := r.iterate(ctx, members); err != nil {
			return err
		}
	}
	r.setPrecision(final, price)
	return r.patiently(ctx, iterate, members)
}

// legal reports whether both sides have the options that the policy gives them in s.
func (r *run) legal(s arena.State) bool {
	first, end := r.Arena.Moves(s)
	has := func(side arena.Role, option arena.Move) bool {
		return option == rules.Stop && r.chain.Offered(side, s) || option >= first && option < end && r.Roles[option] == side
	}
	plays := r.Start.Controller[s] != arena.NoMove
	if own := r.Controller[s]; plays && !has(arena.Controller, own) || !plays && own != arena.NoMove {
		return false
	}
	option := r.Adversary[s]
	return option == rules.Pass && plays || option == rules.GiveUp && r.MayGiveUp() || has(arena.Adversary, option)
}

func (r *run) loops(s arena.State) bool {
	first, end := r.Arena.Moves(s)
	return slices.Contains(r.Arena.Target[r.Arena.FirstBranch[first]:r.Arena.FirstBranch[end]], s)
}

func (r *run) patiently(ctx context.Context, work func(context.Context, []arena.State) error, members []arena.State) error {
	r.patient = true
	defer func() { r.patient = false }()
	return work(ctx, members)
}
