package auto

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
)

// polish refines a discounted game's policies by strategy iteration for mean cost, within the end
// components that they stay in. Options there can differ by a bit for each state, which a discount
// resolves only once it is far too near 1 to compute with. The result is still only a proposal.
func (p *Problem) polish(policy solve.Policy) error {
	precisions := []solve.Precision{solve.Floats}
	if p.exact() {
		precisions = append(precisions, solve.Grids(p.arena.NumStates())...)
	}
	staying := p.arena.EndComponents(func(m arena.Move) bool { return policy.Played(p.arena.Reverse().Owner[m]) == m })
	var means *solve.Means
	for _, precision := range precisions {
		const mostRounds = 50
		for round, switched := 0, true; switched && round < mostRounds; round++ {
			var err error
			if means, err = p.Against(policy.Controller).meansAt(precision); err != nil {
				if imprecise(err) {
					return nil
				}
				return err
			}
			switched = p.raiseBias(means, policy.Controller)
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
	p.passing(policy.Adversary)
	return nil
}

// passing turns an adversary against a fixed strategy into one of this game, which passes to Player 1.
func (p *Problem) passing(adversary []arena.Move) []arena.Move {
	for s, m := range adversary {
		if m >= 0 && p.roles[m] == arena.Controller {
			adversary[s] = solve.Pass
		}
	}
	return adversary
}

// raiseBias switches Player 1 between moves that stay in an end component, to those dearest for the adversary.
func (p *Problem) raiseBias(means *solve.Means, controller []arena.Move) (switched bool) {
	for c, members := range means.Members {
		compare := means.Compare(c)
		outside := func(t arena.State) bool { return int(means.Of[t]) != c }
		for _, s := range members {
			if controller[s] == arena.NoMove || !means.Inside[controller[s]] {
				continue
			}
			for m, end := p.arena.Moves(s); m < end; m++ {
				if p.roles[m] == arena.Controller && m != controller[s] &&
					!slices.ContainsFunc(p.arena.Targets(m), outside) && compare(s, m, controller[s]) < 0 {
					controller[s], switched = m, true
				}
			}
		}
	}
	return switched
}
