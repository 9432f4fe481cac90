package solve

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/rational"
)

// evaluate sets what the policy yields on the members, given what it yields elsewhere. In exact
// arithmetic it may give up with linear.ErrLong, unless the run is patient.
func (r *run) evaluate(ctx context.Context, members []arena.State) error {
	if err := r.cancelled(ctx, len(members)); err != nil {
		return err
	}
	if s := members[0]; len(members) == 1 && (r.Played(s) < 0 || !slices.Equal(r.Arena.Targets(r.Played(s)), members)) {
		r.evaluateState(s)
		return nil
	}
	blocks, err := r.chain.AbsorbingBlocks(members)
	if err != nil {
		return err
	} else if r.patient {
		blocks = slices.Values([][]arena.State{members}) // one shared denominator saves a long GCD in every row
	}
	for block := range blocks {
		switch {
		case len(block) == 1:
			r.evaluateState(block[0])
		case r.numbers == inFloats:
			err = r.evaluateInFloats(ctx, block)
		default:
			err = r.evaluateInFractions(ctx, block)
		}
		if err != nil {
			break
		}
	}
	return err
}

func (r *run) evaluateState(s arena.State) {
	m, self := r.Played(s), func(t arena.State) bool { return t == s }
	if r.numbers == inFloats {
		gain, cost, leaving := r.floatYield(s, m, self)
		r.Floats[s][0], r.Floats[s][1] = gain/leaving, cost/leaving
		return
	}
	repeats := rational.One()
	if m >= 0 {
		if at := slices.Index(r.Arena.Targets(m), s); at >= 0 {
			repeats = repeats.Sub(r.Arena.Probability(r.Arena.FirstBranch[m] + int32(at))).Inv()
		}
	}
	if r.numbers == exactly && r.gainsOnly && repeats.IsOne() {
		r.set(s, r.exactGain(s, m), linear.Value{})
		return
	}
	gain, cost := r.exactYield(s, m, self, repeats)
	if r.numbers != exactly {
		gain, _ = r.grid.Round(gain, false)
		cost, _ = r.grid.Round(cost, false)
	}
	r.set(s, gain, cost)
}

// floatYield returns what an option yields by the successors that are not skipped, and their probability.
func (r *run) floatYield(s arena.State, option arena.Move, skip func(arena.State) bool) (gain, cost, leaving float64) {
	if option < 0 {
		gain, cost = r.endYield(s, option)
		return gain, cost, 1
	}
	gain, cost = r.StepYield(option)
	for b, end := r.Arena.Branches(option); b < end; b++ {
		if t, p := r.Arena.Target[b], r.Table.Float[r.Arena.Weight[b]]; skip == nil || !skip(t) {
			gain, cost, leaving = gain+p*r.Floats[t][0], cost+p*r.Floats[t][1], leaving+p
		}
	}
	return gain, cost, leaving
}

func (r *run) exactYield(s arena.State, option arena.Move, skip func(arena.State) bool, factor rational.Number) (gain, cost linear.Value) {
	r.sums[0].Reset()
	r.sums[1].Reset()
	r.accumulate(s, option, rational.One(), skip)
	return r.sums[0].Times(factor), r.sums[1].Times(factor)
}

func (r *run) evaluateInFloats(ctx context.Context, block []arena.State) error {
	defer r.chain.Number(block)()
	b, x := make([]linear.Pair, len(block)), make([]linear.Pair, len(block))
	for i, s := range block {
		b[i][0], b[i][1], _ = r.floatYield(s, r.Played(s), r.chain.Numbered)
		x[i] = r.Floats[s]
	}
	err := r.game.systems.Series.Solve(ctx, r.chain.System(block, &r.game.systems), b, x)
	for i, s := range block {
		r.Floats[s] = x[i]
	}
	return err
}

func (r *run) evaluateInFractions(ctx context.Context, block []arena.State) (err error) {
	defer r.chain.Number(block)()
	gains, costs := make([]linear.Value, len(block)), make([]linear.Value, len(block))
	for i, s := range block {
		gains[i], costs[i] = r.exactYield(s, r.Played(s), r.chain.Numbered, rational.One())
	}
	if r.numbers == exactly {
		onlyShort := !r.patient && len(ladder.Fractions.Estimates(len(block))) > 1
		err = r.chain.System(block, &r.game.systems).SolveExact(ctx, onlyShort, gains, costs)
	} else {
		err = r.chain.System(block, &r.game.systems).SolveOnGrid(ctx, r.grid, gains, costs)
	}
	for i := 0; i < len(block) && err == nil; i++ {
		r.set(block[i], gains[i], costs[i])
	}
	return err
}
