// Package reference is the paper's procedure, corrected, and written to be read beside it.
//
// Evaluation (evaluation.go) solves linear programs on an exact simplex. Synthesis (synthesis.go)
// solves games as quadratic programs, whose solutions it reads from an SMT solver bit by bit.
// It shares the arena's graph algorithms with the other engines, but no numeric solver.
//
// As in the paper, a linear program's values are the adversary's probabilities of violation, and a
// quadratic program's values are Player 1's. θ is the paper's 1 − p, and T·v is the expectation of
// v after a move. Three vectors of violation recur: V_k with a budget of k, C with finitely many
// disturbances, and U with any number.
package reference

import (
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
	"github.com/brink/brink/smt"
)

// Options configure an Engine.
type Options struct {
	Solver smt.Options
	// DumpDir, if set, is a directory that receives every program.
	DumpDir string
	// Synthesis asks for the paper's synthesis procedure even where Player 1 has no choice.
	Synthesis bool
	Hooks     engine.Hooks
}

// Engine implements [engine.Engine]. It starts its solver with the first quadratic program.
type Engine struct {
	Options
	solver *smt.Solver
	pivots int64
	dumped int
	solved *synthesis // of the last arena, whose games both measures need
}

// New returns an engine, which the caller must Close.
func New(options Options) (*Engine, error) {
	return &Engine{Options: options}, prepareDump(options.DumpDir)
}

// Close ends the solver's process.
func (e *Engine) Close() {
	if e.solver != nil {
		e.solver.Close()
	}
}

// Work returns the numbers of pivots, of SMT queries and of extracted bits so far.
func (e *Engine) Work() (pivots, queries, bits int64) {
	if e.solver == nil {
		return e.pivots, 0, 0
	}
	return e.pivots, e.solver.Queries(), e.solver.Bits()
}

// Worst returns the worst-case breaking point.
func (e *Engine) Worst(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	if e.Synthesis || hasChoice(a) {
		return e.synthesisOf(a).worst(ctx, objective)
	}
	point, err := e.induce(a, nil).worst(ctx, objective)
	if err != nil {
		return nil, err
	}
	return &engine.Verdict{Point: point, Attained: point.Regime != model.Unbreakable}, nil
}

// Expected returns the expected breaking point.
func (e *Engine) Expected(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	if e.Synthesis || hasChoice(a) {
		return e.synthesisOf(a).expected(ctx, objective)
	}
	m := e.induce(a, nil)
	point, err := m.expected(ctx, objective)
	if err != nil {
		return nil, err
	}
	attained, err := m.attains(ctx, objective, point)
	if err != nil {
		return nil, err
	}
	return &engine.Verdict{Point: point, Attained: attained}, nil
}

// Value answers a query by V_0.
func (e *Engine) Value(ctx context.Context, a *arena.Arena, query model.Query) (*engine.Verdict, error) {
	value, moves, err := e.Undisturbed(ctx, a)
	if !query.Minimize {
		value = rational.One().Sub(value)
	}
	return &engine.Verdict{Point: model.BreakingPoint{Value: value}, Controller: []engine.Phase{{Moves: moves}}}, err
}

// Undisturbed returns V_0: by a linear program if at most one player has choices, else by QP_0.
func (e *Engine) Undisturbed(ctx context.Context, a *arena.Arena) (rational.Number, []arena.Move, error) {
	solve := e.synthesisOf(a).undisturbed
	switch {
	case e.Synthesis:
	case !hasChoice(a):
		solve = e.induce(a, nil).undisturbed
	case !opponentHasChoice(a):
		solve = e.induce(a, nil).cooperative
	}
	best, err := solve(ctx)
	if err != nil {
		return rational.Number{}, nil, err
	}
	return initially(a, best.violation), best.moves, nil
}

// errDefect is wrapped by the error for something that the theory rules out.
var errDefect = errors.New("defect in the reference engine")

func defect(format string, arguments ...any) error {
	return fmt.Errorf("%w: %s", errDefect, fmt.Sprintf(format, arguments...))
}
