package algorithms

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Optimum is the probability or the reward that Player 1 can ensure, undisturbed or within a budget.
type Optimum struct {
	Value rational.Number
	// Infinite says that a reward is, and Value means nothing.
	Infinite bool
	// Bounds, unless nil, says that Value is only an estimate between these; see [Options.Precision].
	Bounds *model.Bounds
	// Approximate marks a value computed in floating point, and CloseCall one that may be far off.
	Approximate, CloseCall bool
	// Strategy ensures the value; it is nil if one was given. It is pure. It has no memory but what a
	// formula, a horizon or a worst-case budget needs.
	Strategy *model.Strategy
	// Silent, unless nil, lists the reachable states in which a given strategy leaves a choice to the adversary.
	Silent *[]model.State
	// Certificate is set on request. Its setting, but for the budget and its measure, is left to the caller.
	Certificate *proofs.Certificate
	// Statistics is set by the reference engine.
	Statistics *Statistics
}

// Probability answers a query on the game without its disturbances.
func Probability(ctx context.Context, game *model.Game, query model.Query, opts Options) (*Optimum, error) {
	if reduce.Needed(query, nil) {
		return optimizeReduced(ctx, game, query, opts)
	}
	if err := query.Validate(); err != nil {
		return nil, err
	}
	j, err := open(ctx, game, query, nil, false, opts)
	if err != nil {
		return nil, err
	}
	var optimum Optimum
	verdict, err := j.Value(ctx, j.arena, query)
	if err == nil {
		optimum, err = j.optimum(ctx, verdict, nil)
	}
	if optimum.Statistics = j.finish(); err != nil {
		return nil, stopped(ctx, err, j.proved)
	}
	return &optimum, nil
}

// Guarantee answers a query against every adversary within a budget: for the given strategy or, with
// nil, for the best at that budget. A budget of 0 asks for the plain value under the strategy. The query
// says whether Player 1 wants the number high or low.
//
// With [model.Worst] a budget bounds the cost of the disturbances in every run, and is a whole number;
// with [model.Expected] it bounds their mean cost. The budgets must not descend. They share their work,
// and with an error come the optima that were finished. [Options.Measure] is not read.
func Guarantee(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy,
	measure model.Measure, budgets []rational.Number, opts Options,
) ([]Optimum, error) {
	if err := cmp.Or(validateBudgets(measure, budgets), admit(game, query.Validate(), strategy, opts)); err != nil {
		return nil, err
	}
	if reduce.Needed(query, strategy) {
		return valueQuestion{game, query, strategy, measure, budgets}.reduced(ctx, opts)
	}
	opts.Attack = false
	j, err := open(ctx, game, query, strategy, false, opts)
	if err != nil {
		return nil, err
	}
	verdicts, err := j.Guarantee(ctx, j.arena, query, measure, budgets)
	statistics := j.finish()
	var optima []Optimum
	for i, verdict := range verdicts {
		optimum, err := j.optimum(ctx, verdict, strategy)
		if err != nil {
			return optima, stopped(ctx, err, StoppedError{Measure: measure})
		}
		if c := optimum.Certificate; c != nil {
			certify.Within(c, measure, budgets[i])
		}
		optimum.Statistics = statistics
		optima = append(optima, optimum)
	}
	j.proved.Measure = measure
	return optima, stopped(ctx, err, j.proved)
}

func validateBudgets(measure model.Measure, budgets []rational.Number) error {
	if measure != model.Worst && measure != model.Expected {
		return errors.New("a budget is either worst-case or expected")
	}
	for i, budget := range budgets {
		switch {
		case budget.Sign() < 0:
			return fmt.Errorf("the budget %s is negative", budget.Short())
		case i > 0 && budget.Cmp(budgets[i-1]) < 0:
			return fmt.Errorf("the budget %s follows a greater one", budget.Short())
		case measure == model.Worst && !budget.IsInt():
			return fmt.Errorf("the worst-case budget %s is not a whole number; an expected one may be any fraction", budget.Short())
		case measure == model.Worst && budget.Cmp(rational.PowerOfTwo(62)) >= 0:
			return fmt.Errorf("%w: the worst-case budget %s is not below 2^62", model.ErrLimit, budget.Short())
		}
	}
	return nil
}

// optimum takes the strategy that was given, or nil.
func (j *job) optimum(ctx context.Context, verdict *engine.Verdict, given *model.Strategy) (optimum Optimum, err error) {
	optimum = Optimum{
		Value: verdict.Point.Value, Infinite: verdict.Infinite, Bounds: verdict.Bounds,
		Approximate: j.opts.Engine == Float, CloseCall: verdict.CloseCall,
	}
	if silent := j.silent(); silent != nil {
		optimum.Silent = &silent
	}
	if !j.opts.AnswerOnly && given == nil {
		optimum.Strategy, err = strategyOf(j.arena, verdict.Controller)
	}
	if err == nil && j.opts.Certificate {
		b := certify.New(proofs.Prob, j.arena, given)
		optimum.Certificate, err = finished(b, b.Value(ctx, j.auto.Proofs[verdict]))
	}
	return optimum, err
}
