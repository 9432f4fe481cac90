package algorithms

import (
	"context"

	"github.com/brink/brink/algorithms/internal/horizon"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// The functions here answer a plain deadline by stepping backwards. Each returns nothing, and no
// error, for a question that needs the product.

func openDeadline(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy, opts Options) (*job, *horizon.Engine, error) {
	if opts.Engine == Reference || opts.Certificate {
		return nil, nil, nil
	}
	g, err := horizon.New(ctx, game, query, strategy, opts.MaxStates)
	if g == nil {
		return nil, nil, stopped(ctx, err, StoppedError{Measure: opts.Measure})
	}
	j := &job{opts: opts, arena: g.Arena}
	e := horizon.NewEngine(g, problem.Options{
		Accuracy: ladder.Accuracy{Epsilon: opts.Precision, FloatsOnly: opts.Engine == Float},
		Strategy: strategy == nil && !opts.AnswerOnly, Hooks: j.hooks(),
	})
	j.Engine, j.opts.AnswerOnly = e, true // its strategies are not in its verdicts
	return j, e, nil
}

func evaluateDeadline(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, opts Options) (*Evaluation, error) {
	if opts.Attack {
		return nil, nil
	}
	if strategy == nil {
		strategy = model.NewStrategyBuilder(game).Build()
	}
	j, _, err := openDeadline(ctx, game, objective.Query(), strategy, opts)
	if j == nil {
		return nil, err
	}
	e, err := j.evaluate(ctx, objective, strategy)
	if err != nil {
		return nil, err
	}
	return &e, nil
}

func synthesizeDeadline(ctx context.Context, game *model.Game, objective model.Objective, opts Options) (*Synthesis, error) {
	if opts.Measure != model.Worst && !opts.AnswerOnly {
		return nil, nil
	}
	j, e, err := openDeadline(ctx, game, objective.Query(), nil, opts)
	if j == nil || !opts.AnswerOnly && e.Unfoldable(opts.MaxStates) { // a repair needs the product
		return nil, err
	}
	found, err := j.synthesize(ctx, objective)
	if err != nil {
		return nil, err
	}
	for verdict, strategy := range e.Controllers {
		if &verdict.Point == found.Worst {
			found.WorstStrategy = strategy
		}
	}
	return &found, nil
}

func (q valueQuestion) deadline(ctx context.Context, opts Options) (optima []Optimum, err error) {
	if q.measure == model.Expected && q.strategy == nil && !opts.AnswerOnly {
		return nil, nil
	}
	j, e, err := openDeadline(ctx, q.game, q.query, q.strategy, opts)
	if j == nil {
		return nil, err
	}
	if q.measure == model.Both {
		q.budgets = make([]rational.Number, 1)
	}
	verdicts, err := e.Guarantee(ctx, j.arena, q.query, q.measure, q.budgets)
	for _, verdict := range verdicts {
		optimum, _ := j.optimum(ctx, verdict, q.strategy) // which makes neither a strategy nor a certificate
		optimum.Strategy = e.Controllers[verdict]
		optima = append(optima, optimum)
	}
	return optima, stopped(ctx, err, StoppedError{Measure: q.measure})
}
