package certify

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
)

// shortSet returns positive ranks for the states in which no finite budget attains the values of an
// upper bound. It starts from all open states in which the adversary has something to gain, and
// drops those that break a rule until none does.
func shortSet(ctx context.Context, v bound) ([]int32, error) {
	a, inPlay, limit := v.arena, v.inPlay(everywhere, true), v.exact
	owner := a.Reverse().Owner
	conserving := make([]bool, len(inPlay))
	for m, played := range inPlay {
		sum := expectation(a, arena.Move(m), limit)
		if a.Reward != nil {
			sum.Add(a.Earned(arena.Move(m)), linear.Int(int64(v.Infinity)))
		}
		conserving[m] = played && !a.Enters(arena.Move(m), v.Infinite) && sum.Value().Cmp(limit[owner[m]]) == 0
	}
	short := make([]bool, a.NumStates())
	for s := range short {
		short[s] = a.Outcome[s] == arena.Open && !v.IsInfinite(arena.State(s)) && (a.Floor() || limit[s].Sign() > 0)
	}
	isShort := func(s arena.State) bool { return short[s] }
	for ctx.Err() == nil {
		dropDisturbed(a, conserving, short)
		free := make([]bool, len(conserving))
		for m := range free {
			free[m] = conserving[m] && a.Cost[m] == 0 && short[owner[m]]
		}
		var harmless *arena.EndComponents
		if a.EndlessWins {
			harmless = endComponents(a, free)
		}
		ranks, stable := rank(a, isShort, free, harmless, nil), true
		for s := range ranks {
			if ranks[s]++; ranks[s] == 0 && short[s] {
				short[s], stable = false, false
			}
		}
		if stable {
			return ranks, nil
		}
	}
	return nil, context.Cause(ctx)
}

// dropDisturbed drops states until each conserving disturbance in the set has a successor in it.
func dropDisturbed(a *arena.Arena, conserving, short []bool) {
	reverse := a.Reverse()
	var dropped []arena.State
	try := func(m arena.Move) {
		s := reverse.Owner[m]
		if short[s] && conserving[m] && !a.Free(m) && !slices.ContainsFunc(a.Targets(m), func(t arena.State) bool { return short[t] }) {
			short[s], dropped = false, append(dropped, s)
		}
	}
	for m := range arena.Move(a.NumMoves()) {
		try(m)
	}
	for next := 0; next < len(dropped); next++ {
		for _, m := range reverse.Into(dropped[next]) {
			try(m)
		}
	}
}

func expectation(a *arena.Arena, m arena.Move, values []linear.Value) *linear.Sum {
	var sum linear.Sum
	for b, end := a.Branches(m); b < end; b++ {
		sum.Add(a.Probability(b), values[a.Target[b]])
	}
	return &sum
}
