// Package reference is the paper's procedure, corrected, and written to be read beside it.
//
// Package evaluation solves linear programs on an exact simplex, and names the vectors. Synthesis
// (synthesis.go) solves games as quadratic programs, whose solutions it reads from an SMT solver bit by
// bit. Both share the arena's graph algorithms with the other engines, but no numeric solver.
//
// As in the paper, a linear program's values are the adversary's, and a quadratic program's are Player 1's.
package reference

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
	"github.com/brink/brink/smt"
)

type (
	harm     = evaluation.Harm
	solution = evaluation.Solution
	// vector has a number for each state, or for each vertex of a game.
	vector = []rational.Number
)

var (
	zero rational.Number
	one  = rational.One()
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
	solver   *smt.Solver
	programs *evaluation.Programs
	solved   *synthesis // of the last arena, whose games both measures need
}

// New returns an engine, which the caller must Close.
func New(options Options) (*Engine, error) {
	programs, err := evaluation.NewPrograms(options.Hooks, options.DumpDir)
	return &Engine{Options: options, programs: programs}, err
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
		return e.programs.Pivots, 0, 0
	}
	return e.programs.Pivots, e.solver.Queries(), e.solver.Bits()
}

// Worst returns the worst-case breaking point.
func (e *Engine) Worst(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	goal := evaluation.GoalOf(a, objective)
	if !e.evaluates(a) {
		return e.synthesisOf(a).worst(ctx, goal)
	}
	point, err := e.programs.Induce(a, nil).Worst(ctx, goal)
	if err != nil {
		return nil, err
	}
	return &engine.Verdict{Point: point, Attained: point.Regime != model.Unbreakable}, nil
}

// Expected returns the expected breaking point.
func (e *Engine) Expected(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	goal := evaluation.GoalOf(a, objective)
	if !e.evaluates(a) {
		return e.synthesisOf(a).expected(ctx, goal)
	}
	m := e.programs.Induce(a, nil)
	point, err := m.Expected(ctx, goal)
	if err != nil {
		return nil, err
	}
	attained, err := m.Attains(ctx, goal, point)
	if err != nil {
		return nil, err
	}
	return &engine.Verdict{Point: point, Attained: attained}, nil
}

// evaluates reports whether there is nothing to synthesise.
func (e *Engine) evaluates(a *arena.Arena) bool {
	return !e.Synthesis && !slices.Contains(a.Controlled, true)
}

// converse lends out the solver, in a scope of its own. The script is dumped even if it fails.
func (e *Engine) converse(ctx context.Context, name string, ask func(*smt.Solver) error) (err error) {
	if e.solver == nil {
		if e.solver, err = smt.Start(ctx, e.Solver); err != nil {
			return err
		}
	}
	talk := func(transcript io.Writer) error {
		e.solver.Record(transcript)
		defer e.solver.Record(nil)
		e.solver.Push()
		defer e.solver.Pop()
		return ask(e.solver)
	}
	if e.DumpDir == "" {
		return talk(nil)
	}
	written := e.programs.Dump(name+".smt2", func(w io.Writer) error {
		err = talk(w)
		return nil
	})
	return errors.Join(err, written)
}
