package problem

import (
	"cmp"
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Ratios returns the best cost per reward of each end component that earns, for the one side that has
// moves, as [Problem.Means] does per step. If that is Player 1, no loop may cost without earning.
// In floats they are mere estimates.
func (p *Problem) Ratios(ctx context.Context, side arena.Role, precision ladder.Precision) (*solve.Means, error) {
	const smallestLarge = 256
	ends, owner := p.EndComponents(), p.Arena.Reverse().Owner
	earning := make([]bool, len(ends.Members))
	for m, inside := range ends.Inside {
		if inside && p.Arena.Earns(arena.Move(m)) {
			earning[ends.Of[owner[m]]] = true
		}
	}
	if slices.Contains(earning, false) {
		all := ends
		ends = p.Arena.EndComponents(func(m arena.Move) bool { return all.Inside[m] && earning[all.Of[owner[m]]] })
	}
	loops, err := solve.CostsPer(ctx, p.Arena, p.reward.Earnings, ends, side, precision)
	for c := 0; c < len(ends.Members) && err == nil; c++ {
		if side == arena.Adversary && precision.Method != ladder.Exact && precision.Bits == 0 && len(ends.Members[c]) >= smallestLarge && loops.Rate[c].Sign() > 0 {
			err = p.relocate(ctx, loops, c)
		}
	}
	return loops, err
}

// relocate estimates the least ratio of a large component anew. A policy may hold the run in several
// places, for so long that floats cannot compare them. So it finds the best place first, and then the
// cheapest way back there, at prices just so low that no other place holds the run.
func (p *Problem) relocate(ctx context.Context, loops *solve.Means, c int) error {
	a, members, roles := p.Arena, loops.Members[c], make([]arena.Role, len(p.Roles))
	for m, s := range a.Reverse().Owner {
		if loops.Inside[m] && int(loops.Of[s]) == c {
			roles[m] = arena.Adversary
		}
	}
	home, ratio, err := p.bestPlace(ctx, roles, members, loops.Rate[c].Float64())
	if err != nil || ratio == 0 {
		return err
	}
	payoff := p.Earning(nil)
	payoff.Goal[home], payoff.Infinity, payoff.Charged = true, -1, true // the adversary must get there
	game, least := solve.New(a, roles, payoff), loops.Rate[c].Float64()*(1+ladder.Margin/100)
	var back *solve.Solution
	for _, margin := range []float64{1e-3, 1e-4, 1e-5, 1e-6, 1e-7} {
		if back, err = game.Solve(ctx, solve.Terms{Price: rational.FromFloat(ratio * (1 - margin))}, ladder.Floats, back); err != nil {
			return err
		}
		for m, end := a.Moves(home); m < end; m++ {
			gain, cost := a.Earned(m).Float64(), float64(a.Cost[m])
			for b, end := a.Branches(m); b < end; b++ {
				chance, after := a.Probability(b).Float64(), back.Floats[a.Target[b]]
				gain, cost = gain+chance*after[0], cost+chance*after[1]
			}
			if roles[m] != arena.Off && cost/gain < least {
				ratio, least, loops.Rate[c] = cost/gain, cost/gain*(1-ladder.Margin/100), rational.FromFloat(cost/gain)
				for _, s := range members {
					loops.Moves[s] = back.Adversary[s]
				}
				loops.Moves[home] = m
			}
		}
	}
	return nil
}

// bestPlace returns a much visited state of the best loop, and about its ratio, or 0 if it found none.
// Under a discount, places compare by what they are worth at a price just above the best ratio known.
func (p *Problem) bestPlace(ctx context.Context, roles []arena.Role, members []arena.State, known float64) (home arena.State, ratio float64, err error) {
	const margin, mostRounds, discountBits = 1e-3, 12, 26
	payoff := p.Earning(nil)
	payoff.Goal, payoff.Charged = append(payoff.Goal, false), true
	game := solve.New(p.Arena.Leaking(rational.PowerOfTwo(-discountBits)), roles, payoff)
	var sol *solve.Solution
	for range mostRounds {
		price := known * (1 + margin)
		if sol, err = game.Solve(ctx, solve.Terms{Price: rational.FromFloat(price)}, ladder.Floats, sol); err != nil {
			return 0, 0, err
		}
		worth := func(s arena.State) float64 { return price*sol.Floats[s][0] - sol.Floats[s][1] }
		home = slices.MaxFunc(members, func(s, t arena.State) int { return cmp.Compare(worth(s), worth(t)) })
		if ratio = sol.Floats[home][1] / sol.Floats[home][0]; !(ratio > 0 && ratio < price) {
			return 0, 0, nil
		}
		if ratio > known*(1-margin) {
			break
		}
		known = ratio
	}
	return likelyReturn(p.Arena, sol.Adversary, home), ratio, nil
}

// likelyReturn follows the likeliest successors from s, until a state repeats or has no move.
func likelyReturn(a *arena.Arena, moves []arena.Move, s arena.State) arena.State {
	for seen := (map[arena.State]bool{}); !seen[s] && moves[s] >= 0; {
		seen[s] = true
		best, end := a.Branches(moves[s])
		for b := best; b < end; b++ {
			if a.Probability(b).Cmp(a.Probability(best)) > 0 {
				best = b
			}
		}
		s = a.Target[best]
	}
	return s
}
