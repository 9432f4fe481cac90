package reference

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/rational"
	"github.com/brink/brink/smt"
)

// guess asks the solver for a better strategy where a reward's game is no stopping game, since its
// loops may earn, cost, or both. As in the paper's proof of membership in NP, the formula guesses a
// memoryless strategy together with a solution of its LP. In each state that the guess guards,
//
//	V_s ≥ harm − μ·cost + T·V   and, under a cap,   h_s + x < cost + T·h
//
// for the guessed action and for all the adversary's moves, which lead to guarded states. So V bounds
// the harm less μ times the cost, and every loop costs more than x a step.
//
// Its methods are the variables. Those that say yes or no do so by their sign.
type guess struct{ *arena.Arena }

const multiplier smt.Variable = 0 // μ

func (guess) value(s arena.State) smt.Variable { return smt.Variable(1 + 3*s) }

func (guess) bias(s arena.State) smt.Variable { return smt.Variable(2 + 3*s) }

func (guess) guards(s arena.State) smt.Formula { return yes(smt.Variable(3 + 3*s)) }

func (g guess) plays(m arena.Move) smt.Formula {
	return yes(smt.Variable(1 + 3*g.NumStates() + int(m)))
}

func yes(v smt.Variable) smt.Formula { return smt.AtLeast(v.Term(), smt.Constant(zero)) }

func less(a, b smt.Term) smt.Formula { return smt.Not(smt.AtLeast(a, b)) }

func (g guess) assert(solver *smt.Solver, x rational.Number) {
	for v := range 1 + 3*g.NumStates() + g.NumMoves() {
		solver.Declare(smt.Variable(v))
	}
	solver.Assert(yes(multiplier))
	for s := range arena.State(g.NumStates()) {
		if g.Outcome[s] == arena.Won {
			solver.Assert(smt.Equal(g.value(s).Term(), smt.Constant(zero)))
		}
		actions, plays := g.actions(s)
		if actions != nil {
			solver.Assert(smt.Or(plays...))
		}
		for m, end := g.Moves(s); m < end; m++ {
			applies := g.guards(s)
			if slices.Contains(actions, m) {
				applies = smt.And(applies, g.plays(m))
			}
			solver.Assert(smt.Or(smt.Not(applies), g.rows(s, m, x)))
		}
	}
}

// actions returns those among which Player 1 chooses in s, and that each is played.
func (g guess) actions(s arena.State) (actions []arena.Move, plays []smt.Formula) {
	for m, end := g.Moves(s); m < end; m++ {
		if g.Controlled[s] && g.Free(m) {
			actions, plays = append(actions, m), append(plays, g.plays(m))
		}
	}
	return actions, plays
}

func (g guess) rows(s arena.State, m arena.Move, x rational.Number) smt.Formula {
	cost := rational.Int(int64(g.Cost[m]))
	value := []smt.Term{smt.Constant(evaluation.Step(g.Arena, m, evaluation.Sign(g.Arena))), multiplier.Times(cost.Neg())}
	bias := []smt.Term{smt.Constant(cost.Sub(x))}
	var rows []smt.Formula
	for b, end := g.Branches(m); b < end; b++ {
		t, p := g.Target[b], g.Probability(b)
		value, bias, rows = append(value, g.value(t).Times(p)), append(bias, g.bias(t).Times(p)), append(rows, g.guards(t))
	}
	if g.Cap() {
		rows = append(rows, less(g.bias(s).Term(), smt.Sum(bias...)))
	}
	return smt.And(append(rows, smt.AtLeast(g.value(s).Term(), smt.Sum(value...)))...)
}

// guessed returns a strategy whose guess meets a demand, or nil. It learns one action at a time, from
// sat and unsat alone.
func (s *synthesis) guessed(ctx context.Context, name string, x rational.Number, demand smt.Formula) (moves []arena.Move, err error) {
	s.engine.Hooks.Stage("solving " + name)
	err = s.engine.converse(ctx, name, func(solver *smt.Solver) error {
		g := guess{s.Arena}
		g.assert(solver, x)
		solver.Assert(demand)
		if exists, err := solver.Satisfiable(ctx, smt.And()); err != nil || !exists[0] {
			return err
		}
		moves = arena.Filled(s.NumStates(), arena.NoMove)
		for state := range arena.State(s.NumStates()) {
			if actions, plays := g.actions(state); actions != nil {
				possible, err := solver.Satisfiable(ctx, plays...)
				if err != nil {
					return err
				} else if !slices.Contains(possible, true) {
					return s.engine.rejectSolver(name)
				}
				moves[state] = actions[slices.Index(possible, true)]
				solver.Assert(g.plays(moves[state]))
			}
		}
		return nil
	})
	return moves, err
}

// beatByGuesses raises a contest until no strategy beats it. By the duality of the flow LP, one beats
// the harm H at the price E exactly if V + μE < H at the start, for some μ.
func (s *synthesis) beatByGuesses(ctx context.Context, c *contest) error {
	const name = "guess-priced"
	g := guess{s.Arena}
	for c.best.harm.Infinite >= 0 {
		var demand []smt.Formula
		sum := []smt.Term{multiplier.Times(c.best.price.Value)}
		for _, start := range s.Initial {
			demand, sum = append(demand, g.guards(start.State)), append(sum, g.value(start.State).Times(start.Probability))
		}
		if c.best.harm.Infinite == 0 {
			demand = append(demand, less(smt.Sum(sum...), smt.Constant(c.best.harm.Number)))
		}
		moves, err := s.guessed(ctx, name, zero, smt.And(demand...))
		if err != nil || moves == nil {
			return err
		}
		if better, err := c.consider(ctx, moves); err != nil {
			return err
		} else if !better {
			return s.engine.rejectSolver(name)
		}
	}
	return nil
}

// lowerByGuesses is atFrequency under a cap. It takes a strategy that is nowhere worse and somewhere
// better, as long as there is one. The last is optimal in every state, since one such strategy exists.
func (s *synthesis) lowerByGuesses(ctx context.Context, x rational.Number, moves []arena.Move) (solution, error) {
	const name = "guess-frequency"
	var best solution
	g := guess{s.Arena}
	for moves != nil {
		v, err := s.induce(moves).AtFrequency(ctx, x)
		if err != nil {
			return solution{}, err
		}
		if best.Harm != nil && slices.CompareFunc(v, best.Harm, harm.Cmp) >= 0 {
			return solution{}, s.engine.rejectSolver(name)
		}
		best = solution{Harm: v, Moves: moves}
		kept, lowered := []smt.Formula{smt.Equal(multiplier.Term(), smt.Constant(zero))}, []smt.Formula(nil)
		for state := range arena.State(s.NumStates()) {
			better := g.guards(state)
			if old, value := smt.Constant(v[state].Number), g.value(state).Term(); v[state].Infinite == 0 {
				kept, better = append(kept, better, smt.AtLeast(old, value)), less(value, old)
			}
			lowered = append(lowered, better)
		}
		if moves, err = s.guessed(ctx, name, x, smt.And(append(kept, smt.Or(lowered...))...)); err != nil {
			return solution{}, err
		}
	}
	return best, nil
}
