package auto

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/layers"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Value answers a query without disturbances.
func (e *Engine) Value(ctx context.Context, a *arena.Arena, query model.Query) (*engine.Verdict, error) {
	verdicts, err := e.Guarantee(ctx, a, query, model.Worst, []rational.Number{{}})
	if err != nil {
		return nil, err
	}
	return verdicts[0], nil
}

// Guarantee answers a query within budgets.
func (e *Engine) Guarantee(ctx context.Context, a *arena.Arena, query model.Query, measure model.Measure,
	budgets []rational.Number,
) (verdicts []*engine.Verdict, err error) {
	options := e.options
	options.Accuracy.Layered = measure == model.Worst
	options.Accuracy.OneGame = len(budgets) == 1 && budgets[0].IsZero()
	if len(budgets) > 1 { // bounds on one value say nothing of the next
		options.Hooks = engine.Silent()
		options.Hooks.Stage = e.options.Hooks.Stage
	}
	e.problem, e.regime = problem.ForQuery(a, query.Minimize, options), nil
	defer func() { e.problem = nil }()
	options.Hooks.Stage("solving the undisturbed game")
	worst := layers.NewGuarantees(e.problem)
	for _, budget := range budgets {
		var verdict *engine.Verdict
		if k, _ := budget.Int64(); measure == model.Worst || budget.IsZero() {
			verdict, err = e.conclude(worst.Within(ctx, k))
		} else {
			verdict, err = e.conclude(prices.Within(ctx, e.problem, budget))
		}
		if err != nil {
			break
		}
		verdicts = append(verdicts, verdict)
	}
	return verdicts, err
}
