package problem

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Reaching returns the payoff of violation when the leader plays for the goal. Its gains are held as
// their distance from what an endless run gains, unless the threshold is lost in rounding that way.
func (s *Setting) Reaching(leader arena.Role, goal []bool) rules.Payoff {
	const nearEnd = 1e-3
	payoff := rules.Reaching(leader, goal)
	distance := func(base int64) float64 { return s.Threshold.Level.Sub(rational.Int(base)).Abs().Float64() }
	if other := 1 - payoff.Base; distance(other) < nearEnd {
		payoff.Base = other
	}
	payoff.Scale = distance(payoff.Base)
	return payoff
}

// Violation returns the payoff of the objective: whoever loses an endless run must make progress.
func (s *Setting) Violation() rules.Payoff {
	if s.Arena.Reward != nil {
		return s.reward
	}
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

// Finite is a game whose value is at most C, the limit of all budgets. It is less only if Player 1 [Problem.Waits].
func (p *Problem) Finite() *solve.Game {
	if p.finite != nil {
		return p.finite
	}
	switch a := p.Arena; {
	case a.Floor():
		payoff := p.Violation()
		payoff.Doomed = p.beyondBudgets()
		p.finite = solve.New(a, p.Roles, payoff)
	case a.Cap() && p.Waits():
		p.finite = p.Undisturbed()
	case a.EndlessWins, a.Cap() && p.Choice:
		p.finite = p.Unlimited()
	default:
		p.finite = solve.New(a, p.Roles, p.Entering(p.FreeTarget()))
	}
	return p.finite
}

// Waits reports whether Player 1 may gain by waiting, until the adversary has spent its budget.
func (p *Problem) Waits() bool {
	return p.Choice && !p.Arena.EndlessWins && (!p.Arena.Cap() || p.LoopsMayCost())
}

// Target is a set in which the adversary makes violation certain, or a reward infinite, by the moves in Stay.
type Target = rules.Target

// Entering returns the payoff of an adversary that plays for a target.
func (p *Problem) Entering(t *Target) rules.Payoff {
	if p.Arena.Cap() {
		return p.Earning(p.withEarningLoops(&Target{In: slices.Clone(t.In), Stay: t.Stay}))
	}
	payoff := p.Reaching(arena.Adversary, t.In)
	payoff.Stay = t.Stay
	return payoff
}

// LostStates returns the smallest target.
func (s *Setting) LostStates() *Target {
	return &Target{In: s.Arena.Having(arena.Lost), Stay: arena.Filled(s.Arena.NumStates(), rules.Pass)}
}

// FreeTarget returns the paper's set B: for reachability or a cap, the states in which violation is certain
// without a disturbance; for safety, the lost states.
func (p *Problem) FreeTarget() *Target {
	if p.target != nil {
		return p.target
	}
	p.target = p.LostStates()
	if a := p.Arena; !a.EndlessWins {
		roles := p.CalmRoles()
		hopeful := a.Attract(roles, arena.Controller, a.IsWon).In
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
func (p *Problem) Means(ctx context.Context, side arena.Role, precision ladder.Precision) (*solve.Means, error) {
	for _, known := range p.means {
		if known.side == side && known.precision == precision && slices.Equal(known.roles, p.Roles) {
			return known.means, nil
		}
	}
	means, err := solve.MeanCosts(ctx, p.Arena, p.EndComponents(), side, precision, &p.MeanSeed)
	if err != nil {
		return nil, err
	}
	p.means = append(p.means[max(0, len(p.means)-2):], knownMeans{means, p.Roles, side, precision})
	return means, nil
}

// knownMeans are kept, since a search comes back to the same strategy in a problem of its own.
type knownMeans struct {
	means     *solve.Means
	roles     []arena.Role
	side      arena.Role
	precision ladder.Precision
}
