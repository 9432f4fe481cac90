package auto

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// discounts proposes policies for a mean-payoff game, in which Player 1 earns the cost of each move
// and the price for each step in a goal. As the discount nears 1 they become optimal (Blackwell).
type discounts struct {
	*Problem
	goal  []bool
	games map[int]*solve.Game
	last  *solve.Policy
}

func (p *Problem) newDiscounts(goal []bool) *discounts {
	return &discounts{Problem: p, goal: append(slices.Clone(goal), false), games: map[int]*solve.Game{}}
}

// The first rungs are in floats, and polished. The later ones are left as they are, and so end every search.
const floatRungs, roundedRungs = 3, 5

// rung returns the arithmetic of a rung, on which each step ends the run with probability 2^-bits.
func (d *discounts) rung(rung int) (bits int, precision solve.Precision) {
	const grid = 256
	switch {
	case rung >= roundedRungs:
		return 64 << (rung - roundedRungs), solve.Exact
	case rung >= floatRungs && d.exact():
		return 8 * (rung + 1), grid
	}
	return 8 * (rung + 1), solve.Floats
}

func (d *discounts) propose(price rational.Number, rung int) (solve.Policy, error) {
	bits, precision := d.rung(rung)
	if precision == solve.Exact && !d.exact() {
		return solve.Policy{}, errImprecise
	}
	if d.games[bits] == nil {
		leaky := d.arena.Leaking(rational.PowerOfTwo(-bits))
		d.games[bits] = solve.New(leaky, solve.Rules{Roles: d.roles, Leader: arena.Controller, Goal: d.goal, Charged: true})
	}
	sol, err := d.games[bits].Solve(d.ctx, solve.Terms{Price: price.Mul(rational.PowerOfTwo(bits))}, precision, d.last)
	if err != nil {
		return solve.Policy{}, err
	}
	d.last = &sol.Policy
	n := d.arena.NumStates()
	policy := solve.Policy{Adversary: sol.Adversary[:n], Controller: sol.Controller[:n]}.Clone()
	if d.dearMoves = policy.Controller; rung < floatRungs {
		err = d.polish(policy)
	}
	return policy, err
}
