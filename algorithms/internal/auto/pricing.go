package auto

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Pricing is the adversary's MDP for price·violation − charge, when Player 1 has no choice.
type Pricing struct {
	*Problem
	game  *solve.Game
	goal  *trap
	stops *solve.Stops // under the charge Averaged: staying in an end component at its least mean
}

// Priced prepares the MDP for the charge Total or Averaged.
func (p *Problem) Priced(charge Charge) (*Pricing, error) {
	q, rules := &Pricing{Problem: p}, solve.Rules{Roles: p.roles, Leader: arena.Adversary, Charged: charge == Total}
	if charge == Total {
		q.goal = p.freeTrap()
	} else {
		means, err := p.leastMeans()
		if err != nil {
			return nil, err
		}
		q.goal, q.stops = p.lostStates(), p.stopsIn(means.EndComponents, linear.Int(1), means.Rate)
		rules.CanStop, rules.StopOwner = q.stops.Offered, arena.Adversary
	}
	rules.Goal = q.goal.in
	q.game = solve.New(p.arena, rules)
	return q, nil
}

func (q *Pricing) terms(price rational.Number) solve.Terms {
	return solve.Terms{Price: price, Stops: q.stops}
}

// Solve returns an optimal adversary, which [Pricing.Moves] turns into moves.
func (q *Pricing) Solve(price rational.Number) (*solve.Solution, error) {
	return q.solveAt(price, q.precision, nil)
}

func (q *Pricing) solveAt(price rational.Number, precision solve.Precision, seed *solve.Policy) (*solve.Solution, error) {
	sol, err := q.game.Solve(q.ctx, q.terms(price), precision, seed)
	if err != nil {
		return nil, err
	}
	policy := sol.Clone()
	if q.settle(sol, policy.Adversary) {
		return q.game.Evaluate(q.ctx, q.terms(price), precision, policy)
	}
	sol.Policy = policy
	return sol, nil
}

// settle makes the options playable without memory: an adversary that gives up or stops does so
// in every state that it goes on to visit. An optimal one stays optimal, since its payoff is the same
// there. It reports whether the split into gain and cost may have changed.
func (q *Pricing) settle(sol *solve.Solution, options []arena.Move) (changed bool) {
	var pending []arena.State
	var spread []bool
	if q.stops != nil {
		spread = make([]bool, len(q.means.Members))
	}
	set := func(option arena.Move, states []arena.State) {
		for _, s := range states {
			if options[s] != option && !q.goal.in[s] {
				options[s], pending = option, append(pending, s)
				changed = changed || option == solve.GiveUp || !sol.Yields(s, q.stops)
			}
		}
	}
	acrossComponent := func(s arena.State) {
		if spread != nil && q.means.Of[s] >= 0 && !spread[q.means.Of[s]] {
			spread[q.means.Of[s]] = true
			set(options[s], q.means.Members[q.means.Of[s]])
		}
	}
	for s, option := range options {
		if option == solve.GiveUp && !q.goal.in[s] && q.arena.Outcome[s] == arena.Open {
			pending = append(pending, arena.State(s))
		}
	}
	for next := 0; next < len(pending); next++ {
		acrossComponent(pending[next])
		set(solve.GiveUp, q.arena.Targets(q.idle(pending[next])))
	}
	for s, option := range options {
		if option == solve.Stop {
			acrossComponent(arena.State(s))
		}
	}
	return changed
}

// Moves returns the adversary's moves under a solution, or with nil, those of one that never disturbs.
func (q *Pricing) Moves(sol *solve.Solution) []arena.Move {
	if sol == nil {
		return q.played(arena.Filled(q.arena.NumStates(), solve.GiveUp))
	}
	moves := q.goal.shut(q.played(sol.Adversary))
	for s, m := range moves {
		if m == solve.Stop {
			moves[s] = q.means.Moves[s]
		}
	}
	return moves
}
