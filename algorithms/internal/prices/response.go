package prices

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// tame stops an adversary wherever it could be made to pay for ever. An optimal one never is.
func tame(p *problem.Problem, adversary []arena.Move) []arena.Move {
	for changed := true; changed; {
		inside := p.Facing(adversary).EndComponents().Inside
		changed = false
		for s, m := range adversary {
			if m >= 0 && inside[m] && !p.Arena.Free(m) {
				adversary[s], changed = p.Arena.Idle(p.Roles, arena.State(s)), true
			}
		}
	}
	return adversary
}

// response is Player 1's best answer to one memoryless adversary, at any multiplier.
type response struct {
	facing    *problem.Problem
	adversary []arena.Move
	charge    problem.Terms
	precision solve.Precision

	game  *solve.Game
	stops *solve.Stops
	bias  []float64
	last  *solve.Solution
	tail  *problem.Decision
}

// respond prepares the response. Under the charge Total, the adversary's cost must be finite.
//
// Player 1 leads, so an endless run counts as a violation at no cost. Where staying in an end
// component is worth more than that, she may stop there instead.
func respond(ctx context.Context, p *problem.Problem, adversary []arena.Move, charge problem.Terms, precision solve.Precision) (*response, error) {
	r := &response{facing: p.Facing(adversary), adversary: adversary, charge: charge, precision: precision}
	payoff := p.Reaching(arena.Controller, p.Arena.Having(arena.Won))
	payoff.Charged = charge == problem.Total
	switch {
	case charge == problem.Averaged:
		means, err := r.facing.Means(ctx, arena.Controller, precision)
		if err != nil {
			return nil, err
		}
		r.stops, r.bias = stopsIn(means, 1-payoff.Base, precision), means.Bias
	case p.Arena.EndlessWins:
		ends := r.facing.EndComponents()
		r.stops = stopsIn(&solve.Means{EndComponents: ends, Rate: make([]rational.Number, len(ends.Members))}, -payoff.Base, precision)
	}
	if r.stops != nil {
		payoff.CanStop, payoff.StopOwner = r.stops.Offered, arena.Controller
	}
	r.game = solve.New(p.Arena, r.facing.Roles, payoff)
	return r, nil
}

// at returns what the response that minimises λ·violation − charge yields.
func (r *response) at(ctx context.Context, multiplier rational.Number) (solve.Point, error) {
	if r.last == nil || !r.last.Terms.Price.Equal(multiplier) {
		sol, err := r.game.Solve(ctx, solve.Terms{Price: multiplier, Stops: r.stops}, r.precision, r.last)
		if err != nil {
			return solve.Point{}, err
		}
		r.last = sol
	}
	return r.last.Initial()
}

// witness returns what the adversary is sure to earn at a multiplier.
func (r *response) witness(ctx context.Context, multiplier rational.Number) (problem.Witness, error) {
	if _, err := r.at(ctx, multiplier); err != nil {
		return problem.Witness{}, err
	}
	bound, err := r.last.Bound(ctx, solve.Below)
	if err != nil {
		return problem.Witness{}, err
	}
	return r.kept(bound, r.charge), nil
}

// kept drops the vector of a bound, unless a certificate needs it.
func (r *response) kept(bound *solve.Bound, terms problem.Terms) problem.Witness {
	if bound.Moves = r.adversary; !r.facing.Proof {
		bound.Exact, bound.Floats = nil, nil
	}
	return problem.Witness{Bound: bound, Terms: terms, Bias: r.bias}
}

// breaksAll compares the adversary's violation, against the best response to that alone, with the threshold.
func (r *response) breaksAll(ctx context.Context) (*problem.Decision, error) {
	if p := r.facing; r.tail == nil {
		d, err := p.Decide(ctx, solve.New(p.Arena, p.Roles, p.Violation()))
		if err != nil {
			return nil, err
		}
		r.tail = &d
	}
	return r.tail, nil
}

// piece bounds the adversary's payoff at both ends of a span.
func (r *response) piece(ctx context.Context, s span) (piece problem.Piece, err error) {
	if !s.endless {
		piece.Right, err = r.witness(ctx, s.to)
	} else if d, tailErr := r.breaksAll(ctx); tailErr != nil {
		err = tailErr
	} else if piece.Right = r.kept(d.Bound, problem.Unlimited); !d.Breaks {
		err = solve.ErrImprecise
	}
	if err == nil {
		piece.Left, err = r.witness(ctx, s.from)
	}
	return piece, err
}
