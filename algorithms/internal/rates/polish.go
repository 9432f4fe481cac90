package rates

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// polish refines a discounted game's policies by strategy iteration for mean cost, per step or per reward, within the end
// components that they stay in. Options there can differ by a bit for each state, which a discount
// resolves only once it is far too near 1 to compute with. The result is still only a proposal.
func polish(ctx context.Context, p *problem.Problem, policy rules.Policy, final ladder.Precision, perReward bool) error {
	staying := p.Arena.EndComponents(func(m arena.Move) bool { return policy.Played(p.Arena.Reverse().Owner[m]) == m })
	measure := (*problem.Problem).Means
	if perReward {
		if measure = (*problem.Problem).Ratios; len(staying.Members) == 0 {
			return nil
		}
	}
	var means *solve.Means
	for _, precision := range final.Estimates(p.Arena.NumStates()) {
		const mostRounds, mostIdle = 50, 4
		for round, idle, switched := 0, 0, true; switched && round < mostRounds && idle < mostIdle; round++ {
			next, err := measure(p.Against(policy.Controller), ctx, arena.Adversary, precision)
			if errors.Is(err, ladder.ErrImprecise) {
				return nil
			} else if err != nil {
				return err
			}
			// In a game that needs sweeps, a better bias spreads for longer than is worth waiting for.
			if idle++; precision.Tolerance == 0 || means == nil || !slices.EqualFunc(means.Rate, next.Rate, near) {
				idle = 0
			}
			means, switched = next, raiseBias(p, next, policy.Controller)
		}
	}
	for _, members := range means.Members {
		if !slices.ContainsFunc(members, func(s arena.State) bool { return staying.Of[s] >= 0 }) {
			continue
		}
		for _, s := range members {
			policy.Adversary[s] = means.Moves[s]
		}
	}
	p.Passing(policy.Adversary)
	return nil
}

func near(x, y rational.Number) bool { return ladder.Near(x, y, ladder.Margin) }

// raiseBias switches Player 1 between moves that stay in an end component, to those dearest for the adversary.
func raiseBias(p *problem.Problem, means *solve.Means, controller []arena.Move) (switched bool) {
	for c, members := range means.Members {
		compare := means.Compare(c)
		outside := func(t arena.State) bool { return int(means.Of[t]) != c }
		for _, s := range members {
			if controller[s] == arena.NoMove || !means.Inside[controller[s]] {
				continue
			}
			for m, end := p.Arena.Moves(s); m < end; m++ {
				if p.Roles[m] == arena.Controller && m != controller[s] &&
					!slices.ContainsFunc(p.Arena.Targets(m), outside) && compare(s, m, controller[s]) < 0 {
					controller[s], switched = m, true
				}
			}
		}
	}
	return switched
}
