// Package problem holds what every search starts from: an arena, a threshold, the moves that are left
// to each side, and the few games that several searches need. It also says what a search hands back.
package problem

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Threshold is θ, the gain at which an objective tips.
type Threshold struct {
	Level  rational.Number
	Strict bool // a tie breaks
}

// Breaks reports whether a gain breaks, given the sign of its distance from the level.
func (t Threshold) Breaks(order int) bool { return order > 0 || order == 0 && t.Strict }

// Options say what is wanted beside the answer.
type Options struct {
	Accuracy ladder.Accuracy
	Attack   bool // an attack, if Player 1 has no choice
	Strategy bool // a strategy that is fit to be written down
	Endless  bool // no worst-case transient, which may take very many layers: only that there is one
	Proof    bool // all that a certificate needs
	Hooks    engine.Hooks
}

// Setting is what a problem shares with those derived from it.
type Setting struct {
	Options
	Arena     *arena.Arena
	Threshold Threshold
	// In a query, the number asked for is how far the gain lies above Zero or, if Falling, below it.
	Zero    rational.Number
	Falling bool
	Least   rational.Number // that number is not below this
	// Budget, unless nil, is the mean cost at which a query is asked.
	Budget *rational.Number
	// CloseCall is set once the float engine has relied on a comparison that it could not prove.
	CloseCall bool
	MeanSeed  solve.MeanSeed

	reward    rules.Payoff // of the objective, if that is on a reward
	means     []knownMeans // the last three
	ratioSeed solve.MeanSeed
}

// Problem is a setting with the moves that are left to each side.
type Problem struct {
	*Setting
	Roles  []arena.Role
	Choice bool // Player 1 has some move

	calm, finite, unlimited *solve.Game
	target                  *Target
}

// New returns the problem in which both sides have all their moves.
func New(a *arena.Arena, threshold Threshold, options Options) *Problem {
	s := &Setting{Options: options, Arena: a, Threshold: threshold}
	if a.Reward != nil {
		s.reward = s.rewardPayoff()
	}
	return s.With(a.Roles(arena.Adversary))
}

// ForQuery is [New] for a number that Player 1 wants low, or else high. The threshold lies where that
// number is 0, so that floats hold it well.
func ForQuery(a *arena.Arena, minimize bool, options Options) *Problem {
	var zero rational.Number
	if !minimize && a.Reward == nil {
		zero = rational.One()
	}
	p := New(a, Threshold{Level: zero, Strict: true}, options)
	p.Zero, p.Falling = zero, !minimize
	return p
}

// Asked returns the number that a query asks for, given the gain.
func (s *Setting) Asked(gain rational.Number) rational.Number {
	if s.Falling {
		return s.Zero.Sub(gain)
	}
	return gain.Sub(s.Zero)
}

// AskedBetween does the same for bounds.
func (s *Setting) AskedBetween(lower, upper rational.Number) *model.Bounds {
	if s.Falling {
		lower, upper = upper, lower
	}
	return &model.Bounds{Lower: ladder.Max(s.Least, s.Asked(lower)), Upper: s.Asked(upper)}
}

// With returns the problem with the given moves.
func (s *Setting) With(roles []arena.Role) *Problem {
	return &Problem{Setting: s, Roles: roles, Choice: slices.Contains(roles, arena.Controller)}
}

// Against returns the adversary's MDP once Player 1 keeps to the given moves, which become its own.
func (p *Problem) Against(controller []arena.Move) *Problem {
	if !p.Choice {
		return p
	}
	return p.restricted(controller, arena.Adversary)
}

// Holding returns the game in which Player 1 keeps to the given moves, wherever there is one.
func (p *Problem) Holding(controller []arena.Move) *Problem {
	return p.restricted(controller, arena.Controller)
}

func (p *Problem) restricted(controller []arena.Move, kept arena.Role) *Problem {
	roles, owner := slices.Clone(p.Roles), p.Arena.Reverse().Owner
	for m, role := range roles {
		if chosen := controller[owner[m]]; role == arena.Controller && chosen == arena.Move(m) {
			roles[m] = kept
		} else if role == arena.Controller && chosen != arena.NoMove {
			roles[m] = arena.Off
		}
	}
	return p.With(roles)
}

// Facing returns Player 1's MDP once the adversary keeps to the given moves, which become hers.
func (p *Problem) Facing(adversary []arena.Move) *Problem {
	roles, owner := make([]arena.Role, len(p.Roles)), p.Arena.Reverse().Owner
	for m, role := range p.Roles {
		if chosen := adversary[owner[m]]; chosen == arena.Move(m) || chosen == rules.Pass && role == arena.Controller {
			roles[m] = arena.Controller
		}
	}
	return p.With(roles)
}

// Passing turns an adversary against a fixed strategy into one of this game, which passes to Player 1.
func (p *Problem) Passing(adversary []arena.Move) []arena.Move {
	for s, m := range adversary {
		if m >= 0 && p.Roles[m] == arena.Controller {
			adversary[s] = rules.Pass
		}
	}
	return adversary
}

// CalmRoles returns the roles without the disturbances.
func (p *Problem) CalmRoles() []arena.Role {
	roles := slices.Clone(p.Roles)
	for m, cost := range p.Arena.Cost {
		if cost > 0 {
			roles[m] = arena.Off
		}
	}
	return roles
}

// EndComponents returns those of the moves that are left.
func (p *Problem) EndComponents() arena.EndComponents {
	return p.Arena.EndComponents(func(m arena.Move) bool { return p.Roles[m] != arena.Off })
}

// Lowering returns an action of Player 1 in s under which a value drifts down, or NoMove. Where she
// has one, an adversary that is to keep the value cannot pass.
func (p *Problem) Lowering(drift []int8, s arena.State) arena.Move {
	for m, end := p.Arena.Moves(s); m < end; m++ {
		if p.Roles[m] == arena.Controller && drift[m] < 0 {
			return m
		}
	}
	return arena.NoMove
}

// Memoryless returns Player 1's moves as a verdict holds them.
func (p *Problem) Memoryless(controller []arena.Move) []engine.Phase {
	if !p.Choice {
		return nil
	}
	return []engine.Phase{{Moves: controller}}
}
