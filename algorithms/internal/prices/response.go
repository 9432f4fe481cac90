package prices

import (
	"cmp"
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// tame stops an adversary wherever it could be made to pay for ever, and earn nothing. An optimal one never is.
func tame(p *problem.Problem, adversary []arena.Move) []arena.Move {
	for changed := true; changed; {
		roles := p.Facing(adversary).Roles
		inside := p.Arena.EndComponents(func(m arena.Move) bool { return roles[m] != arena.Off && !p.Arena.Earns(m) }).Inside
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
	precision ladder.Precision

	game  *solve.Game
	seed  *solve.Solution // for the first multiplier
	stops *solve.Stops
	bias  []float64
	// The first solution, and the newest on each side of it. The two sides may be solved at once.
	first *solve.Solution
	sides [2]*solve.Solution
	tail  *problem.Decision
	// Under a cap there is a best response only from this multiplier on: below it, she has a loop in
	// which the adversary pays more than it earns.
	least rational.Number
}

// respond prepares the response. Under the charge Total, the adversary's cost must be finite.
//
// Player 1 leads, so an endless run counts as a violation at no cost. Where staying in an end
// component is worth more than that, she may stop there instead.
func respond(ctx context.Context, p *problem.Problem, adversary []arena.Move, charge problem.Terms, precision ladder.Precision) (*response, error) {
	r := &response{facing: p.Facing(adversary), adversary: adversary, charge: charge, precision: precision}
	payoff := p.Reaching(arena.Controller, p.Arena.Having(arena.Won))
	if p.Arena.Reward != nil {
		payoff = p.Violation()
	}
	payoff.Charged = charge == problem.Total
	switch {
	case p.Arena.Cap():
		loops, err := r.facing.Ratios(ctx, arena.Controller, precision)
		if err != nil {
			return nil, err
		}
		for _, ratio := range loops.Rate {
			r.least = ladder.Max(r.least, beside(ratio, 1, precision))
		}
	case p.Arena.Floor():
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

func (r *response) start() rational.Number { return r.least }

// at returns what the response that minimises λ·violation − charge yields.
func (r *response) at(ctx context.Context, multiplier rational.Number) (solve.Point, error) {
	switch boundless := r.game.Boundless(); {
	case multiplier.Cmp(r.least) < 0, boundless && r.game.Infinity < 0:
		return solve.Point{}, ladder.ErrImprecise
	case boundless: // it has at least this, in the long run
		return solve.Point{Gain: r.facing.Threshold.Level}, nil
	}
	v, err := vertexOf(r.solveAt(ctx, multiplier))
	return v.Point, err
}

func (r *response) solveAt(ctx context.Context, multiplier rational.Number) (sol *solve.Solution, err error) {
	kept, game, seed := &r.first, r.game, r.seed
	if r.first != nil && !multiplier.Equal(r.first.Terms.Price) {
		kept, seed = &r.sides[max(0, multiplier.Cmp(r.first.Terms.Price))], r.first
		if game = game.Twin(); *kept != nil {
			game, seed = (*kept).Game, *kept
		}
	}
	if *kept != nil && multiplier.Equal((*kept).Terms.Price) {
		return *kept, nil
	}
	if sol, err = game.Solve(ctx, solve.Terms{Price: multiplier, Stops: r.stops}, r.precision, seed); err == nil {
		*kept = sol
	}
	return sol, err
}

// witness returns what the adversary is sure to earn at a multiplier, or if anyBound is set, just some bound.
func (r *response) witness(ctx context.Context, multiplier rational.Number, anyBound bool) (problem.Witness, error) {
	point, err := r.at(ctx, multiplier)
	var sol *solve.Solution
	if err == nil && (r.game.Infinity <= 0 || r.game.InfiniteStates() == nil) {
		sol, err = r.solveAt(ctx, multiplier)
	} else if err == nil {
		sol, err = r.resigning(ctx, multiplier, func(p solve.Point) bool {
			shortfall := point.Payoff(multiplier).Sub(p.Payoff(multiplier))
			return anyBound || shortfall.Cmp(r.precision.Noise().Mul(multiplier.Mul(point.Gain).Add(point.Cost))) <= 0
		})
	}
	if err != nil {
		return problem.Witness{}, err
	}
	bound, err := sol.Bound(ctx, solve.Below)
	if err != nil {
		return problem.Witness{}, err
	}
	return r.kept(bound, r.charge), nil
}

// resigning replaces the infinite states by ones in which Player 1 may stop, for a fine that rises until
// the result is enough. Only finite bounds show that no loop there costs more than it earns.
func (r *response) resigning(ctx context.Context, multiplier rational.Number, enough func(solve.Point) bool) (*solve.Solution, error) {
	a, payoff := r.facing.Arena, r.game.Payoff
	payoff.CanStop, payoff.StopOwner = r.game.InfiniteStates(), arena.Controller
	game := solve.New(a, r.facing.Roles, payoff)
	for fine := (rational.Number{}); r.precision.Allows(0, fine); fine = farBeyond(fine) {
		stops := solve.NewStops(a.NumStates(), r.precision)
		for s, infinite := range payoff.CanStop {
			if infinite {
				stops.Offer(arena.State(s), linear.Value{}, linear.Of(fine.Neg()))
			}
		}
		v, err := vertexOf(game.Solve(ctx, solve.Terms{Price: multiplier, Stops: stops}, r.precision, nil))
		if err = cmp.Or(err, context.Cause(ctx)); err != nil || enough(v.Point) {
			return v.solution, err
		}
	}
	return nil, ladder.ErrImprecise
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
	if s.endless {
		d, err := r.breaksAll(ctx)
		if err != nil || !d.Breaks {
			return piece, cmp.Or(err, ladder.ErrImprecise)
		}
		piece.Right = r.kept(d.Bound, problem.Unlimited)
		piece.Left, err = r.witness(ctx, s.from, piece.Right.Boundless)
		return piece, err
	}
	left := func() (problem.Witness, error) { return r.witness(ctx, s.from, false) }
	right := func() (problem.Witness, error) { return r.witness(ctx, s.to, false) }
	if r.first != nil && s.contains(r.first.Terms.Price) {
		piece.Left, piece.Right, err = solve.Both(r.facing.Arena, left, right)
	} else if piece.Right, err = right(); err == nil {
		piece.Left, err = left()
	}
	return piece, err
}
