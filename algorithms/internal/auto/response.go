package auto

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Charge says what the adversary pays for.
type Charge uint8

// The charges.
const (
	Unpriced Charge = iota
	Total           // the cost of all its disturbances
	Averaged        // their mean cost per step
)

// facing returns Player 1's MDP once the adversary keeps to the given moves, which become hers.
func (p *Problem) facing(adversary []arena.Move) *Problem {
	roles, owner := make([]arena.Role, len(p.roles)), p.arena.Reverse().Owner
	for m, role := range p.roles {
		if chosen := adversary[owner[m]]; chosen == arena.Move(m) || chosen == solve.Pass && role == arena.Controller {
			roles[m] = arena.Controller
		}
	}
	return p.withRoles(roles)
}

func (p *Problem) endComponents() arena.EndComponents { return p.arena.EndComponents(p.inPlay) }

// tame stops an adversary wherever it could be made to pay for ever. An optimal one never is.
func (p *Problem) tame(adversary []arena.Move) []arena.Move {
	for changed := true; changed; {
		inside := p.facing(adversary).endComponents().Inside
		changed = false
		for s, m := range adversary {
			if m >= 0 && inside[m] && !p.arena.Free(m) {
				adversary[s], changed = p.idle(arena.State(s)), true
			}
		}
	}
	return adversary
}

// Response is Player 1's best answer to one memoryless adversary, at any price of violation.
type Response struct {
	*Problem
	game  *solve.Game
	stops *solve.Stops
	last  *solve.Policy
}

// Respond prepares the response. Under the charge Total, the adversary's cost must be finite.
//
// Player 1 leads, so an endless run counts as a violation at no cost. Where staying in an end
// component is worth more than that, she may stop there instead.
func (p *Problem) Respond(adversary []arena.Move, charge Charge) (*Response, error) {
	a, facing := p.arena, p.facing(adversary)
	rules := solve.Rules{Roles: facing.roles, Leader: arena.Controller, Goal: p.arena.Having(arena.Won), Charged: charge == Total}
	r := &Response{Problem: p}
	if a.EndlessWins || charge == Averaged {
		ends := facing.endComponents()
		gain, rates := linear.Value{}, make([]rational.Number, len(ends.Members))
		if a.EndlessWins {
			gain = linear.Int(-1)
		}
		if charge == Averaged {
			means, err := p.greatestMeans(ends)
			if err != nil {
				return nil, err
			}
			rates = means.Rate
		}
		r.stops = p.stopsIn(ends, gain, rates)
		rules.CanStop, rules.StopOwner = r.stops.Offered, arena.Controller
	}
	r.game = solve.New(a, rules)
	return r, nil
}

func (p *Problem) stopsIn(ends arena.EndComponents, gain linear.Value, rates []rational.Number) *solve.Stops {
	stops := solve.NewStops(p.arena.NumStates(), p.precision)
	for c, members := range ends.Members {
		rate := linear.Of(rates[c])
		for _, s := range members {
			stops.Offer(s, gain, rate)
		}
	}
	return stops
}

// Solve returns the response that minimises price·violation − charge.
func (r *Response) Solve(price rational.Number) (*solve.Solution, error) {
	return r.solveAfter(&r.last, r.game, solve.Terms{Price: price, Stops: r.stops})
}

// solveAfter solves a game from the policy that it had at the last price, and remembers the new one.
func (p *Problem) solveAfter(last **solve.Policy, game *solve.Game, terms solve.Terms) (*solve.Solution, error) {
	sol, err := game.Solve(p.ctx, terms, solve.Floats, *last)
	if err == nil && p.exact() {
		sol, err = game.Solve(p.ctx, terms, solve.Exact, &sol.Policy)
	}
	if err == nil {
		*last = new(sol.Clone())
	}
	return sol, err
}

func (r *Response) at(price rational.Number) (solve.Point, error) {
	sol, err := r.Solve(price)
	if err != nil {
		return solve.Point{}, err
	}
	return sol.Initial()
}
