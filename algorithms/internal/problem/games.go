package problem

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Reaching returns the payoff of violation when the leader plays for the goal. Its gains are held as
// their distance from what an endless run gains, unless the threshold is lost in rounding that way.
func (s *Setting) Reaching(leader arena.Role, goal []bool) solve.Payoff {
	const nearEnd = 1e-3
	payoff := solve.Reaching(leader, goal)
	distance := func(base int64) float64 { return s.Threshold.Level.Sub(rational.Int(base)).Abs().Float64() }
	if other := 1 - payoff.Base; distance(other) < nearEnd {
		payoff.Base = other
	}
	payoff.Scale = distance(payoff.Base)
	return payoff
}

// Violation returns the payoff of the objective: whoever loses an endless run must make progress.
func (s *Setting) Violation() solve.Payoff {
	if s.Arena.EndlessWins {
		return s.Reaching(arena.Adversary, s.Arena.Having(arena.Lost))
	}
	return s.Reaching(arena.Controller, s.Arena.Having(arena.Won))
}

// Undisturbed is the game whose value is V₀.
func (p *Problem) Undisturbed() *solve.Game {
	if p.calm == nil {
		p.calm = solve.New(p.Arena, p.CalmRoles(), p.Violation())
	}
	return p.calm
}

// Unlimited is the game whose value is U, the violation with no limit on disturbances.
func (p *Problem) Unlimited() *solve.Game {
	if p.unlimited == nil {
		p.unlimited = solve.New(p.Arena, p.Roles, p.Violation())
	}
	return p.unlimited
}

// Finite is the game of reaching the free target. Its value is C, the limit of all budgets, if Player 1
// has no choice or the objective is safety. Otherwise it is at most C: she may stay out by waiting.
func (p *Problem) Finite() *solve.Game {
	if p.Arena.EndlessWins {
		return p.Unlimited()
	}
	if p.finite == nil {
		p.finite = solve.New(p.Arena, p.Roles, p.Entering(p.FreeTarget()))
	}
	return p.finite
}

// Target is a set in which the adversary makes violation certain, by the moves in Stay.
type Target struct {
	In   []bool
	Stay []arena.Move
}

// Entering returns the payoff of an adversary that plays for a target.
func (s *Setting) Entering(t *Target) solve.Payoff {
	payoff := s.Reaching(arena.Adversary, t.In)
	payoff.Stay = t.Stay
	return payoff
}

// LostStates returns the smallest target.
func (s *Setting) LostStates() *Target {
	return &Target{s.Arena.Having(arena.Lost), arena.Filled(s.Arena.NumStates(), solve.Pass)}
}

// FreeTarget returns the paper's set B: for reachability, the states in which violation is certain
// without a disturbance; for safety, the lost states.
func (p *Problem) FreeTarget() *Target {
	if p.target != nil {
		return p.target
	}
	p.target = p.LostStates()
	if a := p.Arena; !a.EndlessWins {
		roles := p.CalmRoles()
		hopeful := a.Attract(roles, arena.Controller, func(s arena.State) bool { return a.Outcome[s] == arena.Won }).In
		for s := range arena.State(a.NumStates()) {
			if !hopeful[s] {
				p.target.In[s], p.target.Stay[s] = true, a.Avoiding(roles, arena.Adversary, s, hopeful)
			}
		}
	}
	return p.target
}

// Means returns the best mean cost of each end component for the one side that has moves: the least
// for the adversary, the greatest for Player 1.
func (p *Problem) Means(ctx context.Context, side arena.Role, precision solve.Precision) (*solve.Means, error) {
	if known := p.means[precision]; known != nil {
		return known, nil
	}
	means, err := solve.MeanCosts(ctx, p.Arena, p.EndComponents(), side, precision, p.MeanSeeds[side])
	if err != nil {
		return nil, err
	}
	if p.means = map[solve.Precision]*solve.Means{precision: means}; side == arena.Adversary {
		p.MeanSeeds[side] = means.Moves
	}
	return means, nil
}
