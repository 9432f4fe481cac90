package reference

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/model"
)

// synthesis is an arena in which Player 1 chooses, with the games that have been solved on it.
type synthesis struct {
	engine *Engine
	*arena.Arena
	v0, c, u solution // each is solved when it is first needed
}

func (e *Engine) synthesisOf(a *arena.Arena) *synthesis {
	if e.solved == nil || e.solved.Arena != a {
		e.solved = &synthesis{engine: e, Arena: a}
	}
	return e.solved
}

// worst is the paper's "Computing Optimally Resilient Strategies".
func (s *synthesis) worst(ctx context.Context, goal evaluation.Goal) (*engine.Verdict, error) {
	regime, witness, err := s.regime(ctx, goal)
	switch {
	case err != nil:
		return nil, err
	case regime == model.Unbreakable:
		return memoryless(model.BreakingPoint{Regime: regime}, witness.Moves, false), nil
	case regime == model.Omega && s.Floor(): // the adversary has to end the run
		return memoryless(evaluation.Omega(zero), witness.Moves, true), nil
	case regime == model.Omega:
		return s.greatestFrequency(ctx, goal, witness.Moves)
	case goal.Breaks(s.Arena, s.v0.Harm):
		return memoryless(model.BreakingPoint{}, s.v0.Moves, true), nil
	}
	if moves := evaluation.OnlyInTheLimit(goal, s.Arena, witness); moves != nil {
		return memoryless(evaluation.Omega(zero), moves, true), nil
	}
	point, phases, err := s.engine.programs.Transient(ctx, s.Arena, goal, witness.Harm, s.iterativeQP)
	return &engine.Verdict{Point: point, Attained: true, Controller: phases}, err
}

// expected is the paper's algorithm "Compute Optimal Strategy w.r.t Expected Breaking Point".
func (s *synthesis) expected(ctx context.Context, goal evaluation.Goal) (*engine.Verdict, error) {
	regime, witness, err := s.regime(ctx, goal)
	switch {
	case err != nil:
		return nil, err
	case regime == model.Unbreakable:
		return memoryless(model.BreakingPoint{Regime: regime}, witness.Moves, false), nil
	case goal.Breaks(s.Arena, s.v0.Harm):
		return memoryless(model.BreakingPoint{}, s.v0.Moves, true), nil
	case regime == model.Omega && s.Cap(): // any chance of a loop makes the reward infinite
		return memoryless(evaluation.Omega(zero), witness.Moves, false), nil
	case regime == model.Finite:
		witness = s.v0 // so that the strategy holds undisturbed even if the optimum is 0
	}
	best, moves, err := s.bestMark(ctx, witness.Moves, func(ctx context.Context, moves []arena.Move) (mark, error) {
		point, err := s.induce(moves).Expected(ctx, goal)
		if err == nil {
			s.engine.Hooks.Proved(point)
		}
		return mark{goal.Theta, point}, err
	})
	if err != nil {
		return nil, err
	}
	attained, err := s.induce(moves).Attains(ctx, goal, best.price)
	return memoryless(best.price, moves, attained), err
}

// regime returns Finite if C breaks the objective, else Omega if U does, else Unbreakable.
// The witness is V_0 if that already breaks it, U if nothing does, and otherwise C.
func (s *synthesis) regime(ctx context.Context, goal evaluation.Goal) (regime model.Regime, witness solution, err error) {
	if witness, err = s.undisturbed(ctx); err != nil || goal.Breaks(s.Arena, witness.Harm) {
		return model.Finite, witness, err
	}
	if witness, err = s.unlimited(ctx); err != nil || !goal.Breaks(s.Arena, witness.Harm) {
		return model.Unbreakable, witness, err
	}
	if witness, err = s.finitelyOften(ctx); err != nil || goal.Breaks(s.Arena, witness.Harm) {
		return model.Finite, witness, err
	}
	return model.Omega, witness, nil
}

// undisturbed returns V_0, by QP_0.
func (s *synthesis) undisturbed(ctx context.Context) (_ solution, err error) {
	if s.v0.Harm == nil {
		s.v0, err = s.solveForHarm(ctx, "QP_0", layerGame(s.Arena, evaluation.NoExits))
	}
	return s.v0, err
}

// iterativeQP returns V_i, by QP_i. The exits hold the exact values of the earlier layers, not those
// of their stopping games.
func (s *synthesis) iterativeQP(ctx context.Context, i int64, exit evaluation.Exits) (solution, error) {
	if i == 0 {
		return s.undisturbed(ctx)
	}
	return s.solveForHarm(ctx, fmt.Sprintf("QP_%d", i), layerGame(s.Arena, exit))
}

// unlimited returns U, by the paper's ReachabilityQP on the gadget game.
func (s *synthesis) unlimited(ctx context.Context) (_ solution, err error) {
	if s.u.Harm == nil {
		s.u, err = s.solveForHarm(ctx, "QP-gadget", wholeGame(s.Arena))
	}
	return s.u, err
}

// finitelyOften returns C, which for safety is U.
func (s *synthesis) finitelyOften(ctx context.Context) (solution, error) {
	u, err := s.unlimited(ctx)
	switch {
	case err != nil || s.c.Harm != nil:
	case s.Floor():
		recoverable := evaluation.Recoverable(s.Arena, s.Roles(arena.Adversary))
		s.c, err = s.solveForHarm(ctx, "QP-recoverable", harmGame(s.Arena, nil, recoverable))
	case s.EndlessWins:
		s.c = u
	default:
		s.c, err = s.atFrequency(ctx, zero, u.Moves)
	}
	return s.c, err
}

func (s *synthesis) solveForHarm(ctx context.Context, name string, g *gadgetGame) (solution, error) {
	values, chosen, err := s.engine.solveGame(ctx, name, g, zero)
	if err != nil {
		return solution{}, err
	}
	return g.solution(values, chosen), nil
}

func (s *synthesis) induce(moves []arena.Move) *evaluation.MDP {
	return s.engine.programs.Induce(s.Arena, moves)
}

// greatestFrequency starts from a strategy that C does not break. As long as some strategy
// withstands the frequency that breaks the current one, it moves on to that strategy.
func (s *synthesis) greatestFrequency(ctx context.Context, goal evaluation.Goal, moves []arena.Move) (*engine.Verdict, error) {
	for {
		frequency, err := s.induce(moves).RemoveComponents(ctx, goal)
		if err != nil {
			return nil, err
		}
		s.engine.Hooks.Proved(evaluation.Omega(frequency))
		best, err := s.atFrequency(ctx, frequency, moves)
		if err != nil {
			return nil, err
		}
		if goal.Breaks(s.Arena, best.Harm) {
			return memoryless(evaluation.Omega(frequency), moves, true), nil
		}
		moves = best.Moves
	}
}

func memoryless(point model.BreakingPoint, moves []arena.Move, attained bool) *engine.Verdict {
	return &engine.Verdict{Point: point, Attained: attained, Controller: []engine.Phase{{Moves: moves}}}
}
