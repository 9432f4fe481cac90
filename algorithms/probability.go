package algorithms

import (
	"context"

	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Optimum is the best probability that Player 1 can ensure when nothing disturbs her.
type Optimum struct {
	Value rational.Number
	// Approximate marks a value computed in floating point.
	Approximate bool
	// Strategy is pure and memoryless, and ensures the value.
	Strategy *model.Strategy
	// Certificate is set on request. Its setting is left to the caller.
	Certificate *proofs.Certificate
	// Statistics is set by the reference engine.
	Statistics *Statistics
}

// Probability answers a query on the game without its disturbances.
func Probability(ctx context.Context, game *model.Game, query model.Query, opts Options) (*Optimum, error) {
	if needsReduction(query, nil) {
		return optimizeReduced(ctx, game, query, opts)
	}
	if !query.Plain() {
		return nil, errNotPlain
	}
	j, err := open(ctx, game, query.Wanted(), nil, false, opts)
	if err != nil {
		return nil, err
	}
	optimum, err := j.optimize(ctx, query)
	if optimum.Statistics = j.finish(); err != nil {
		return nil, stopped(ctx, err, StoppedError{})
	}
	return &optimum, nil
}

func (j *job) optimize(ctx context.Context, query model.Query) (Optimum, error) {
	violation, moves, err := j.Undisturbed(ctx, j.arena)
	if err != nil {
		return Optimum{}, err
	}
	optimum := Optimum{Value: violation, Approximate: j.opts.Engine == Float}
	if !query.Minimize {
		optimum.Value = rational.One().Sub(violation)
	}
	if optimum.Strategy, err = strategyOf(j.arena, []engine.Phase{{Moves: moves}}); err == nil && j.opts.Certificate {
		optimum.Certificate, err = j.certifyValue(ctx, optimum.Value)
	}
	return optimum, err
}
