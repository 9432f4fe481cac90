package prices

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// priced is the adversary's MDP for λ·violation − charge, when Player 1 has no choice. Under a cap, no
// run may get to a free loop.
type priced struct {
	problem *problem.Problem
	charge  problem.Terms
	game    *solve.Game
	// Under the charge Averaged, a stop is to stay in an end component at its least mean cost.
	means *solve.Means
	stops *solve.Stops
	ray   *ray // under a cap, if a loop earns
}

func newPriced(ctx context.Context, p *problem.Problem, charge problem.Terms, precision ladder.Precision) (q priced, err error) {
	q = priced{problem: p, charge: charge}
	var payoff rules.Payoff
	switch {
	case p.Arena.Floor():
		payoff = p.Violation()
	case p.Arena.Cap(): // a loop that no run gets to must not limit the multiplier
		var unvisited *problem.Target
		p, unvisited = p.Reachable()
		if q.ray, err = findRay(ctx, p, precision); err != nil {
			return q, err
		}
		payoff = p.Earning(unvisited)
	case charge == problem.Total:
		payoff = p.Entering(p.FreeTarget())
	default:
		if q.means, err = p.Means(ctx, arena.Adversary, precision); err != nil {
			return q, err
		}
		payoff = p.Entering(p.LostStates())
		q.stops = stopsIn(q.means, 1-payoff.Base, precision)
		payoff.CanStop, payoff.StopOwner = q.stops.Offered, arena.Adversary
	}
	payoff.Charged = charge == problem.Total
	q.game = solve.New(p.Arena, p.Roles, payoff)
	return q, nil
}

// stopsIn offers to stay in each end component, at its mean cost.
func stopsIn(means *solve.Means, gain int64, precision ladder.Precision) *solve.Stops {
	stops := solve.NewStops(len(means.Of), precision)
	stops.Moves = means.Moves
	for c, members := range means.Members {
		rate := linear.Of(means.Rate[c])
		for _, s := range members {
			stops.Offer(s, linear.Int(gain), rate)
		}
	}
	return stops
}

func (q priced) terms(multiplier rational.Number) solve.Terms {
	return solve.Terms{Price: multiplier, Stops: q.stops}
}

func (q priced) bias() []float64 {
	if q.means == nil {
		return nil
	}
	return q.means.Bias
}

// solveAt returns an optimal adversary that can be played without memory.
func (q priced) solveAt(ctx context.Context, multiplier rational.Number, precision ladder.Precision, seed *solve.Solution) (*solve.Solution, error) {
	sol, err := q.game.Solve(ctx, q.terms(multiplier), precision, seed)
	if err != nil {
		return nil, err
	}
	if q.spread(sol) && precision.Tolerance == 0 {
		return q.game.Evaluate(ctx, sol.Terms, precision, sol.Policy)
	}
	return sol, nil
}

// spread makes an adversary that gives up or stops do so in every state that it goes on to visit.
// An optimal one stays optimal, since its payoff is the same there. It reports whether the split
// into gain and cost may have changed. Sweeps give up where the payoff is merely tiny, so their
// adversary is left to idle there.
func (q priced) spread(sol *solve.Solution) (changed bool) {
	a, options, goal := q.problem.Arena, sol.Adversary, q.game.Goal
	var pending []arena.State
	done := map[int32]bool{}
	set := func(option arena.Move, states []arena.State) {
		for _, s := range states {
			if options[s] != option && !goal[s] {
				options[s], pending = option, append(pending, s)
				changed = changed || option == rules.GiveUp || !sol.YieldsStop(s)
			}
		}
	}
	acrossComponent := func(s arena.State) {
		if q.means != nil && q.means.Of[s] >= 0 && !done[q.means.Of[s]] {
			done[q.means.Of[s]] = true
			set(options[s], q.means.Members[q.means.Of[s]])
		}
	}
	for s, option := range options {
		if option == rules.GiveUp && !goal[s] && a.Outcome[s] == arena.Open && sol.Precision.Tolerance == 0 {
			pending = append(pending, arena.State(s))
		}
	}
	for next := 0; next < len(pending); next++ {
		acrossComponent(pending[next])
		set(rules.GiveUp, a.Targets(a.Idle(q.problem.Roles, pending[next])))
	}
	for s, option := range options {
		if option == rules.Stop {
			acrossComponent(arena.State(s))
		}
	}
	return changed
}

// moves returns those of a vertex. The origin never disturbs.
func (q priced) moves(v vertex) []arena.Move {
	switch {
	case v.solution != nil:
		return v.solution.Attack()
	case v.moves != nil:
		return v.moves
	}
	return idling(q.problem)
}

func idling(p *problem.Problem) []arena.Move {
	moves := make([]arena.Move, p.Arena.NumStates())
	for s := range moves {
		moves[s] = p.Arena.Idle(p.Roles, arena.State(s))
	}
	return moves
}
