package prices

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/rates"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// proposeEarning returns both sides' moves under a cap, where Player 1 must also keep the loops from
// paying. A discounted game finds where she can; strategy iteration does the rest.
func (c *cover) proposeEarning(ctx context.Context, multiplier rational.Number, attempt int) (policy rules.Policy, err error) {
	const mostRoundedRounds = 20
	p := c.problem
	if attempt == 0 && c.hull != nil && multiplier.Cmp(c.peak) < 0 {
		policy = rules.Policy{Adversary: idling(p), Controller: slices.Clone(c.leading.Controller)}
	} else if policy, err = c.discounts.Propose(ctx, multiplier, attempt); err != nil || attempt >= rates.PolishedAttempts {
		return policy, err
	}
	for round := 0; ; round++ {
		against := p.Against(policy.Controller)
		paying, _ := against.FreeLoops()
		loops, err := against.Ratios(ctx, arena.Adversary, c.precision)
		if err != nil {
			return policy, err
		}
		for s, loop := range loops.Of {
			paying.In[s] = paying.In[s] || loop >= 0 && beside(loops.Rate[loop], -1, c.precision).Cmp(multiplier) <= 0
		}
		payoff := p.Earning(paying)
		payoff.Charged = true
		sol, err := solve.New(p.Arena, against.Roles, payoff).Solve(ctx, solve.Terms{Price: multiplier}, c.precision, nil)
		if err != nil {
			return policy, err
		}
		if c.precision.Method != ladder.Exact && round == mostRoundedRounds || !rates.SwitchToLower(p, sol, policy.Controller) {
			for s, m := range p.Passing(sol.Attack()) {
				if !sol.Game.Infinite(arena.State(s)) {
					policy.Adversary[s] = m
				}
			}
			return policy, nil
		}
	}
}
