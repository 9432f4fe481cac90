package layers

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
)

// tie grows the set of states in which some finite budget attains C. A move is conserving if C
// does not drift under it; an adversary that attains C takes no other.
type tie struct {
	problem  *problem.Problem
	drift    []int8
	attained []bool
}

// AvoidTie returns moves with which Player 1 keeps every budget below C, or nil if she cannot. It takes
// the solution for C, and moves that hold the adversary to that. Each round adds a state, so the loop ends.
func AvoidTie(ctx context.Context, p *problem.Problem, limit *solve.Solution, controller []arena.Move) ([]arena.Move, error) {
	t := tie{p, limit.Drift(), make([]bool, p.Arena.NumStates())}
	for s, outcome := range p.Arena.Outcome {
		t.attained[s] = outcome != arena.Open || limit.Game.Hopeless(arena.State(s)) || limit.Game.Infinite(arena.State(s))
	}
	for {
		spoil := t.growByFreeMoves()
		if !slices.ContainsFunc(p.Arena.Initial, func(start arena.Start) bool { return !t.attained[start.State] }) {
			return nil, nil
		}
		if !t.growByDisturbances() {
			return t.controller(controller, spoil), nil
		}
		if err := context.Cause(ctx); err != nil {
			return nil, err
		}
	}
}

func (t *tie) growByDisturbances() (grown bool) {
	a := t.problem.Arena
	short := func(s arena.State) bool { return !t.attained[s] }
	for s := range arena.State(a.NumStates()) {
		for m, end := a.Moves(s); m < end && short(s); m++ {
			if !a.Free(m) && t.drift[m] == 0 && !slices.ContainsFunc(a.Targets(m), short) {
				t.attained[s], grown = true, true
			}
		}
	}
	return grown
}

// growByFreeMoves returns, by state, a move by which Player 1 stays out of the set, if one is needed.
func (t *tie) growByFreeMoves() (spoil []arena.Move) {
	a := t.problem.Arena
	roles, stuck := make([]arena.Role, a.NumMoves()), make([]bool, a.NumStates())
	for s := range arena.State(a.NumStates()) {
		stuck[s] = !t.attained[s]
		if t.attained[s] || t.problem.Lowering(t.drift, s) != arena.NoMove {
			continue
		}
		for m, end := a.Moves(s); m < end; m++ {
			if a.Free(m) && t.drift[m] == 0 {
				roles[m], stuck[s] = t.problem.Roles[m], false
			}
		}
	}
	if a.EndlessWins {
		sure := a.AlmostSure(roles, arena.Adversary, func(s arena.State) bool { return t.attained[s] })
		t.attained = sure.In
		return sure.Spoil
	}
	forced := a.Attract(roles, arena.Controller, func(s arena.State) bool { return stuck[s] })
	for s, in := range forced.In {
		t.attained[s] = !in
	}
	return forced.Via
}

func (t *tie) controller(forLimit, spoil []arena.Move) []arena.Move {
	moves := slices.Clone(forLimit)
	for s := range arena.State(len(moves)) {
		if t.attained[s] {
			continue
		}
		if lowering := t.problem.Lowering(t.drift, s); lowering != arena.NoMove {
			moves[s] = lowering
		} else if spoil[s] != arena.NoMove {
			moves[s] = spoil[s]
		}
	}
	return moves
}
