package rates

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Discounts proposes policies for a mean-payoff game, in which Player 1 earns the cost of each move
// and the price for each step in a goal. As the discount nears 1 they become optimal (Blackwell).
type Discounts struct {
	problem   *problem.Problem
	precision ladder.Precision
	goal      []bool
	games     map[int]*solve.Game
	last      *solve.Solution
	earning   bool
}

// NewDiscounts prepares proposals for a search at the given precision.
func NewDiscounts(p *problem.Problem, goal []bool, precision ladder.Precision) *Discounts {
	return &Discounts{problem: p, precision: precision, goal: append(slices.Clone(goal), false), games: map[int]*solve.Game{}}
}

// NewEarningDiscounts is for the payoff price·reward − cost under a cap. Every step earns a little more,
// by a share that vanishes more slowly than the discount, so that a free loop is worth staying in.
func NewEarningDiscounts(p *problem.Problem, precision ladder.Precision) *Discounts {
	d := NewDiscounts(p, p.Arena.Having(arena.Won), precision)
	d.earning, d.goal[len(d.goal)-1] = true, true
	return d
}

// game returns the game in which each step ends the run with probability 2^-bits.
func (d *Discounts) game(bits int) *solve.Game {
	if p := d.problem; d.games[bits] == nil {
		payoff := rules.Reaching(arena.Controller, d.goal)
		if d.earning {
			rewards := slices.Clone(p.Arena.Rewards)
			bonus := ladder.Max(slices.MaxFunc(rewards, rational.Number.Cmp), rational.PowerOfTwo(-64)).Mul(rational.PowerOfTwo(-bits / 2))
			for i, reward := range rewards {
				rewards[i] = reward.Add(bonus)
			}
			payoff = p.Violation()
			payoff.Goal, payoff.Earnings = d.goal, &rules.Earnings{Of: p.Arena.Reward, Table: linear.NewTable(rewards)}
		}
		payoff.Charged = true
		d.games[bits] = solve.New(p.Arena.Leaking(rational.PowerOfTwo(-bits)), p.Roles, payoff)
	}
	return d.games[bits]
}

// PolishedAttempts are made in floats, and polished. Later ones are left as they are, and so end every exact search.
const PolishedAttempts = 3

// Up to so many states, a first attempt is solved as well as floats can, and not by sweeps.
const largestEliminated = 1000 / ladder.Shrink

// Propose solves a game whose discount is the nearer 1, the later the attempt.
func (d *Discounts) Propose(ctx context.Context, price rational.Number, attempt int) (rules.Policy, error) {
	sol, err := d.solve(ctx, price, attempt)
	if err != nil {
		return rules.Policy{}, err
	}
	p, n := d.problem, d.problem.Arena.NumStates()
	policy := rules.Policy{Adversary: sol.Adversary[:n], Controller: sol.Controller[:n]}.Clone()
	if p.MeanSeed.Moves[arena.Controller] = policy.Controller; attempt < PolishedAttempts {
		err = polish(ctx, p, policy, d.precision, d.earning)
	}
	return policy, err
}

func (d *Discounts) solve(ctx context.Context, price rational.Number, attempt int) (_ *solve.Solution, err error) {
	const roundedAttempts, roughly = 5, 1e-4
	p, exact := d.problem, d.precision.Method == ladder.Exact
	bits, precision := 8*(attempt+1), ladder.Floats
	switch {
	case attempt == 0 && p.Arena.NumStates() > largestEliminated && !d.earning:
		bits, precision.Tolerance = 6, roughly
	case attempt >= roundedAttempts && !exact:
		return nil, ladder.ErrImprecise
	case attempt >= roundedAttempts:
		bits, precision = 64<<(attempt-roundedAttempts), ladder.Fractions
	case attempt >= PolishedAttempts && exact:
		precision.Bits = 256
	}
	terms := solve.Terms{Price: price.Mul(rational.PowerOfTwo(bits))}
	if d.earning {
		bits, terms.Price = 2*bits, price
	}
	if d.last != nil {
		d.last.Terms = terms // floats would lose what its policy knows of a discount so near 1
	}
	d.last, err = d.game(bits).Solve(ctx, terms, precision, d.last)
	return d.last, err
}
