package reference

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Guarantee answers a query within each budget: by V_k for a worst-case one, and by the flow LP for an expected one.
func (e *Engine) Guarantee(ctx context.Context, a *arena.Arena, query model.Query, measure model.Measure, budgets vector) ([]*engine.Verdict, error) {
	var verdicts []*engine.Verdict
	layers := evaluation.NewUnfolding(a, e.layerSolver(a))
	for _, budget := range budgets {
		var h harm
		var controller []engine.Phase
		var err error
		if k, _ := budget.Int64(); measure == model.Worst || budget.IsZero() {
			h, err = layers.Within(ctx, k)
			controller = layers.CountingStrategy(k)
		} else {
			h, controller, err = e.withinMean(ctx, a, budget)
		}
		if err != nil {
			return verdicts, err
		}
		value := h.Number.Abs()
		if a.Reward == nil && !query.Minimize {
			value = one.Sub(value)
		}
		verdicts = append(verdicts, &engine.Verdict{Point: model.BreakingPoint{Value: value}, Infinite: h.Infinite != 0, Controller: controller})
	}
	return verdicts, nil
}

// layerSolver solves a layer by a linear program if at most one side has choices there, else by its QP.
func (e *Engine) layerSolver(a *arena.Arena) evaluation.LayerSolver {
	if e.evaluates(a) {
		return e.programs.Induce(a, nil).IterativeLP()
	}
	return func(ctx context.Context, i int64, exit evaluation.Exits) (solution, error) {
		if i > 0 || e.Synthesis || opponentHasChoice(a) {
			return e.synthesisOf(a).iterativeQP(ctx, i, exit)
		}
		v, err := e.programs.Induce(a, nil).Cooperative(ctx)
		if err != nil {
			return solution{}, err
		}
		g := layerGame(a, exit)
		values := make(vector, len(v))
		for s := range v {
			values[s] = g.worth(v[s])
		}
		chosen, ok := g.optimalChoices(values, zero)
		if !ok {
			return solution{}, evaluation.Defect("the solution of the reachability LP is not the value")
		}
		return g.solution(values, chosen), nil
	}
}

func opponentHasChoice(a *arena.Arena) bool {
	for m, s := range a.Reverse().Owner {
		if !a.Controlled[s] && a.Free(arena.Move(m)) && arena.Move(m) != a.FirstFree(s) {
			return true
		}
	}
	return false
}

// withinMean returns the least harm that a strategy allows at a positive expected cost, and that strategy.
func (e *Engine) withinMean(ctx context.Context, a *arena.Arena, budget rational.Number) (harm, []engine.Phase, error) {
	rate := func(ctx context.Context, moves []arena.Move) (mark, error) {
		h, err := e.programs.Induce(a, moves).WithinMean(ctx, budget)
		return mark{h, model.BreakingPoint{Value: budget}}, err
	}
	if e.evaluates(a) {
		only, err := rate(ctx, nil)
		return only.harm, nil, err
	}
	start := arena.Filled(a.NumStates(), arena.NoMove)
	for s, controlled := range a.Controlled {
		if controlled {
			start[s] = a.FirstFree(arena.State(s))
		}
	}
	best, moves, err := e.synthesisOf(a).bestMark(ctx, start, rate)
	return best.harm, []engine.Phase{{Moves: moves}}, err
}
