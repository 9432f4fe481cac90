package algorithms

import (
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reference"
	"github.com/brink/brink/smt"
)

// newReference returns the reference engine, and a function that ends its solver and must be called.
// For a synthesis the engine solves the paper's QPs even if Player 1 turns out to have no choice.
func newReference(opts Options, hooks engine.Hooks, synthesis bool) (engine.Engine, func() *Statistics, error) {
	e, err := reference.New(reference.Options{
		Solver: smt.Options{Command: opts.SMT}, DumpDir: opts.DumpDir, Synthesis: synthesis, Hooks: hooks,
	})
	if err != nil {
		return nil, nil, err
	}
	finish := func() *Statistics {
		e.Close()
		var work Statistics
		work.Pivots, work.Queries, work.Bits = e.Work()
		return &work
	}
	return e, finish, nil
}
