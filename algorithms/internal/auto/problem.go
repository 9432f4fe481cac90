package auto

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// errImprecise reports that a search in rounded numbers has stalled. Exact searches never do.
var errImprecise = fmt.Errorf("%w: floating point is too coarse for this model; use the auto engine", model.ErrLimit)

func imprecise(err error) bool { return errors.Is(err, errImprecise) || errors.Is(err, solve.ErrRange) }

// search is what a problem shares with those derived from it.
type search struct {
	ctx       context.Context
	arena     *arena.Arena
	objective model.Objective
	threshold rational.Number
	options   Options
	precision solve.Precision // Floats or Exact
	closeCall bool
	// The adversary's moves and Player 1's from which to start the next search for mean costs.
	cheapMoves, dearMoves []arena.Move
}

// Problem is an arena, an objective, and the moves that are left to each side. It remembers the games
// that several searches need.
type Problem struct {
	*search
	roles  []arena.Role
	choice bool // Player 1 has some move

	calm, finite, unbounded *question
	layered                 *solve.Game
	trap                    *trap
	means                   *solve.Means
	regime                  *regime
}

func newProblem(a *arena.Arena, objective model.Objective, options Options) *Problem {
	s := &search{arena: a, objective: objective, threshold: objective.Threshold(), options: options, precision: solve.Exact}
	if options.Approximate {
		s.precision, s.closeCall = solve.Floats, repeatsRareBranch(a)
	}
	return s.withRoles(a.Roles(arena.Adversary))
}

func (s *search) withRoles(roles []arena.Role) *Problem {
	return &Problem{search: s, roles: roles, choice: slices.Contains(roles, arena.Controller)}
}

func (p *Problem) exact() bool { return p.precision == solve.Exact }

// inFloats returns the same problem for a search that only proposes.
func (p *Problem) inFloats() *Problem {
	rough := *p.search
	rough.precision, rough.options.Hooks.Proved = solve.Floats, func(model.BreakingPoint) {}
	return rough.withRoles(p.roles)
}

// Against returns the adversary's MDP once Player 1 keeps to the given moves, which become its own.
func (p *Problem) Against(controller []arena.Move) *Problem {
	if !p.choice {
		return p
	}
	return p.withRoles(p.restricted(controller, arena.Adversary))
}

// restricted returns the roles with Player 1 held to the given moves, where there are any.
func (p *Problem) restricted(controller []arena.Move, kept arena.Role) []arena.Role {
	roles, owner := slices.Clone(p.roles), p.arena.Reverse().Owner
	for m, role := range roles {
		if chosen := controller[owner[m]]; role == arena.Controller && chosen == arena.Move(m) {
			roles[m] = kept
		} else if role == arena.Controller && chosen != arena.NoMove {
			roles[m] = arena.Off
		}
	}
	return roles
}

// calmRoles returns the roles without the disturbances.
func (p *Problem) calmRoles() []arena.Role {
	roles := slices.Clone(p.roles)
	for m, cost := range p.arena.Cost {
		if cost > 0 {
			roles[m] = arena.Off
		}
	}
	return roles
}

func (p *Problem) inPlay(m arena.Move) bool { return p.roles[m] != arena.Off }

// idle returns how the adversary spends nothing in s: by its first free move, or by passing.
func (p *Problem) idle(s arena.State) arena.Move {
	for m, end := p.arena.Moves(s); m < end; m++ {
		if p.roles[m] == arena.Adversary && p.arena.Free(m) {
			return m
		}
	}
	return solve.Pass
}

// played returns the adversary's options with an idle move wherever it gives up.
func (p *Problem) played(options []arena.Move) []arena.Move {
	moves := slices.Clone(options)
	for s, option := range moves {
		if option == solve.GiveUp {
			moves[s] = p.idle(arena.State(s))
		}
	}
	return moves
}

// memoryless returns Player 1's moves as a verdict holds them.
func (p *Problem) memoryless(controller []arena.Move) []engine.Phase {
	if !p.choice {
		return nil
	}
	return []engine.Phase{{Moves: controller}}
}

// floatMargin is the relative distance within which the float engine takes two numbers for equal.
const floatMargin = 1e-9

// near reports whether x and y differ by at most the margin, relative to the larger.
func near(x, y rational.Number, margin float64) bool {
	return x.Equal(y) || x.Sub(y).Abs().Div(maxOf(x.Abs(), y.Abs())).Float64() <= margin
}

func maxOf(x, y rational.Number) rational.Number {
	if x.Cmp(y) < 0 {
		return y
	}
	return x
}

// compare orders two numbers that were computed at the problem's precision.
func (p *Problem) compare(x, y rational.Number) int {
	if !p.exact() && near(x, y, floatMargin) {
		return 0
	}
	return x.Cmp(y)
}

// order compares a probability of violation with the threshold, and notes a close call. Floats
// hold its distance from the base, so their error is relative to that.
func (p *Problem) order(violation rational.Number, base int64) int {
	order := p.compare(violation.Sub(rational.Int(base)), p.threshold.Sub(rational.Int(base)))
	p.closeCall = p.closeCall || order == 0 && !p.exact()
	return order
}

func (p *Problem) breaks(order int) bool { return order > 0 || order == 0 && p.objective.Strict }
