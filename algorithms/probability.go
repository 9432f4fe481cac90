package algorithms

import (
	"context"

	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Optimum is the best probability that Player 1 can ensure when nothing disturbs her.
type Optimum struct {
	Value rational.Number
	// Bounds, unless nil, says that Value is only an estimate between these; see [Options.Precision].
	Bounds *model.Bounds
	// Approximate marks a value computed in floating point, and CloseCall one that may be far off.
	Approximate, CloseCall bool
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
		return nil, stopped(ctx, err, j.proved)
	}
	return &optimum, nil
}

func (j *job) optimize(ctx context.Context, query model.Query) (Optimum, error) {
	verdict, err := j.Value(ctx, j.arena, query)
	if err != nil {
		return Optimum{}, err
	}
	optimum := Optimum{Value: verdict.Point.Value, Bounds: verdict.Bounds, Approximate: j.opts.Engine == Float, CloseCall: verdict.CloseCall}
	if !j.opts.AnswerOnly {
		optimum.Strategy, err = strategyOf(j.arena, verdict.Controller)
	}
	if err == nil && j.opts.Certificate {
		b := certify.New(proofs.Prob, j.arena, nil)
		optimum.Certificate, err = finished(b, b.Value(ctx, j.auto.Proofs[verdict]))
	}
	return optimum, err
}
