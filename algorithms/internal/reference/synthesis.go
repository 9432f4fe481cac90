package reference

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
)

// synthesis is an arena in which Player 1 chooses, with the games that have been solved on it.
type synthesis struct {
	*Engine
	*arena.Arena
	v0, c, u solution // each is solved when it is first needed
}

func (e *Engine) synthesisOf(a *arena.Arena) *synthesis {
	if e.solved == nil || e.solved.Arena != a {
		e.solved = &synthesis{Engine: e, Arena: a}
	}
	return e.solved
}

// worst is the paper's "Computing Optimally Resilient Strategies".
func (s *synthesis) worst(ctx context.Context, objective model.Objective) (*engine.Verdict, error) {
	regime, witness, err := s.regime(ctx, objective)
	switch {
	case err != nil:
		return nil, err
	case regime == model.Unbreakable:
		return memoryless(unbreakable, witness.moves, false), nil
	case regime == model.Omega:
		return s.greatestFrequency(ctx, objective, witness.moves)
	case breaks(objective, s.Arena, s.v0.violation):
		return memoryless(finite(zero), s.v0.moves, true), nil
	}
	if moves := onlyInTheLimit(objective, s.Arena, witness); moves != nil {
		return memoryless(omega(zero), moves, true), nil
	}
	return s.transient(ctx, s.Arena, objective, witness.violation, s.iterativeQP)
}

// expected is the paper's algorithm "Compute Optimal Strategy w.r.t Expected Breaking Point".
func (s *synthesis) expected(ctx context.Context, objective model.Objective) (*engine.Verdict, error) {
	regime, witness, err := s.regime(ctx, objective)
	switch {
	case err != nil:
		return nil, err
	case regime == model.Unbreakable:
		return memoryless(unbreakable, witness.moves, false), nil
	case breaks(objective, s.Arena, s.v0.violation):
		return memoryless(finite(zero), s.v0.moves, true), nil
	case regime == model.Finite:
		witness = s.v0 // so that the strategy holds undisturbed even if the optimum is 0
	}
	point, moves, err := s.greatestExpected(ctx, objective, witness.moves)
	if err != nil {
		return nil, err
	}
	return memoryless(point, moves, objective.Strict), nil
}

// regime returns Finite if C breaks the objective, else Omega if U does, else Unbreakable.
// The witness is V_0 if that already breaks it, U if nothing does, and otherwise C.
func (s *synthesis) regime(ctx context.Context, objective model.Objective) (regime model.Regime, witness solution, err error) {
	if witness, err = s.undisturbed(ctx); err != nil || breaks(objective, s.Arena, witness.violation) {
		return model.Finite, witness, err
	}
	if witness, err = s.unlimited(ctx); err != nil || !breaks(objective, s.Arena, witness.violation) {
		return model.Unbreakable, witness, err
	}
	if witness, err = s.finitelyOften(ctx); err != nil || breaks(objective, s.Arena, witness.violation) {
		return model.Finite, witness, err
	}
	return model.Omega, witness, nil
}

// undisturbed returns V_0, by QP_0.
func (s *synthesis) undisturbed(ctx context.Context) (_ solution, err error) {
	if s.v0.violation == nil {
		s.v0, err = s.solveForViolation(ctx, "QP_0", layerGame(s.Arena, noExits))
	}
	return s.v0, err
}

// iterativeQP returns V_i, by QP_i. The exits hold the exact values of the earlier layers, not those
// of their stopping games.
func (s *synthesis) iterativeQP(ctx context.Context, i int64, exit exits) (solution, error) {
	if i == 0 {
		return s.undisturbed(ctx)
	}
	return s.solveForViolation(ctx, fmt.Sprintf("QP_%d", i), layerGame(s.Arena, exit))
}

// unlimited returns U, by the paper's ReachabilityQP on the gadget game.
func (s *synthesis) unlimited(ctx context.Context) (_ solution, err error) {
	if s.u.violation == nil {
		s.u, err = s.solveForViolation(ctx, "QP-gadget", wholeGame(s.Arena))
	}
	return s.u, err
}

// finitelyOften returns C, which for safety is U.
func (s *synthesis) finitelyOften(ctx context.Context) (solution, error) {
	u, err := s.unlimited(ctx)
	if err != nil || s.EndlessWins {
		return u, err
	}
	if s.c.violation == nil {
		c, err := s.atFrequency(ctx, zero, u.moves)
		if err != nil {
			return solution{}, err
		}
		s.c = c
	}
	return s.c, nil
}

func (s *synthesis) solveForViolation(ctx context.Context, name string, g *gadgetGame) (solution, error) {
	values, chosen, err := s.solveGame(ctx, name, g, zero)
	if err != nil {
		return solution{}, err
	}
	return solution{complement(values), g.controller(chosen)}, nil
}

// greatestFrequency starts from a strategy that C does not break. As long as some strategy
// withstands the frequency that breaks the current one, it moves on to that strategy.
func (s *synthesis) greatestFrequency(ctx context.Context, objective model.Objective, moves []arena.Move) (*engine.Verdict, error) {
	for {
		frequency, err := s.induce(s.Arena, moves).removeComponents(ctx, objective)
		if err != nil {
			return nil, err
		}
		s.Hooks.Proved(omega(frequency))
		best, err := s.atFrequency(ctx, frequency, moves)
		if err != nil {
			return nil, err
		}
		if breaks(objective, s.Arena, best.violation) {
			return memoryless(omega(frequency), moves, true), nil
		}
		moves = best.moves
	}
}

func memoryless(point model.BreakingPoint, moves []arena.Move, attained bool) *engine.Verdict {
	return &engine.Verdict{Point: point, Attained: attained, Controller: []engine.Phase{{Moves: moves}}}
}
