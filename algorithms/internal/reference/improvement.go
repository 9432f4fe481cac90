package reference

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/rational"
)

// atFrequency solves the game in which the adversary must keep the run from the goal at a frequency
// of at most x. For x = 0 its value is C.
//
// The paper lets the adversary reach a set of end components, but Player 1 may avoid them by waiting
// and still never win. This improves a strategy of Player 1 instead. No change raises the violation
// v, and each lowers either v or the T·v of an action, so no strategy comes twice.
func (s *synthesis) atFrequency(ctx context.Context, x rational.Number, start []arena.Move) (solution, error) {
	if s.Cap() {
		return s.lowerByGuesses(ctx, x, start)
	}
	for moves := slices.Clone(start); ; {
		v, err := s.induce(moves).AtFrequency(ctx, x)
		if err != nil {
			return solution{}, err
		}
		if s.switchToLesser(moves, v) {
			continue
		}
		if switched, err := s.switchToCostlier(ctx, moves, v, x); err != nil {
			return solution{}, err
		} else if !switched {
			return solution{Harm: v, Moves: moves}, nil
		}
	}
}

// switchToLesser makes every action one with the least T·v, and reports whether any changed.
func (s *synthesis) switchToLesser(moves []arena.Move, v []harm) (switched bool) {
	for m, state := range s.Reverse().Owner {
		if move := arena.Move(m); s.Controlled[state] && s.Free(move) && evaluation.After(s.Arena, move, v).Cmp(evaluation.After(s.Arena, moves[state], v)) < 0 {
			moves[state], switched = move, true
		}
	}
	return switched
}

// switchToCostlier looks among the moves that conserve v for a region in which Player 1 can hold
// the run at a frequency above x, and adopts that play. If there is none, v is the value.
func (s *synthesis) switchToCostlier(ctx context.Context, moves []arena.Move, v []harm, x rational.Number) (bool, error) {
	conserves := func(m arena.Move) bool { return evaluation.After(s.Arena, m, v).Equal(v[s.Reverse().Owner[m]]) }
	g := newGadgetGame(s.Arena, func(m arena.Move) (option, bool) {
		state := s.Reverse().Owner[m]
		mustDisturb := s.Controlled[state] && !conserves(moves[state])
		return step(s.Arena, m), !v[state].Number.IsZero() && conserves(m) && (!mustDisturb || !s.Free(m))
	}, func(arena.State) rational.Number { return zero })
	if !slices.ContainsFunc(g.vertices, func(v vertex) bool { return v.maximises && len(v.options) > 1 }) {
		return false, nil
	}
	frequency, chosen, err := s.engine.solveMeanPayoff(ctx, g, one)
	if err != nil {
		return false, err
	}
	greatest := slices.MaxFunc(frequency, rational.Number.Cmp)
	if greatest.Cmp(x) <= 0 {
		return false, nil
	}
	for state, move := range g.controller(chosen) {
		if move != arena.NoMove && frequency[state].Equal(greatest) {
			moves[state] = move
		}
	}
	return true, nil
}
