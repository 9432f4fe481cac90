package rates

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Discounts proposes policies for a mean-payoff game, in which Player 1 earns the cost of each move
// and the price for each step in a goal. As the discount nears 1 they become optimal (Blackwell).
type Discounts struct {
	problem   *problem.Problem
	precision solve.Precision
	goal      []bool
	games     map[int]*solve.Game
	last      *solve.Solution
}

// NewDiscounts prepares proposals for a search at the given precision.
func NewDiscounts(p *problem.Problem, goal []bool, precision solve.Precision) *Discounts {
	return &Discounts{problem: p, precision: precision, goal: append(slices.Clone(goal), false), games: map[int]*solve.Game{}}
}

// PolishedAttempts are made in floats, and polished. Later ones are left as they are, and so end every exact search.
const PolishedAttempts = 3

// Propose solves a game whose discount is the nearer 1, the later the attempt.
func (d *Discounts) Propose(ctx context.Context, price rational.Number, attempt int) (solve.Policy, error) {
	const roundedAttempts = 5
	p, exact := d.problem, d.precision.Method == solve.Exact
	bits, precision := 8*(attempt+1), solve.Floats // each step ends the run with probability 2^-bits
	switch {
	case attempt >= roundedAttempts && !exact:
		return solve.Policy{}, solve.ErrImprecise
	case attempt >= roundedAttempts:
		bits, precision = 64<<(attempt-roundedAttempts), solve.Fractions
	case attempt >= PolishedAttempts && exact:
		precision.Bits = 256
	}
	if d.games[bits] == nil {
		payoff := solve.Reaching(arena.Controller, d.goal)
		payoff.Charged = true
		d.games[bits] = solve.New(p.Arena.Leaking(rational.PowerOfTwo(-bits)), p.Roles, payoff)
	}
	terms := solve.Terms{Price: price.Mul(rational.PowerOfTwo(bits))}
	if d.last != nil {
		d.last.Terms = terms // floats would lose what its policy knows of a discount so near 1
	}
	sol, err := d.games[bits].Solve(ctx, terms, precision, d.last)
	if err != nil {
		return solve.Policy{}, err
	}
	d.last = sol
	n := p.Arena.NumStates()
	policy := solve.Policy{Adversary: sol.Adversary[:n], Controller: sol.Controller[:n]}.Clone()
	if p.MeanSeeds[arena.Controller] = policy.Controller; attempt < PolishedAttempts {
		err = polish(ctx, p, policy, d.precision)
	}
	return policy, err
}
