package reference

import (
	"context"

	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// cover stands for the paper's SSP-SG, and is exact: it finds the best mark for a probability.
//
// Let Player 1 earn 1 for a win, and a price μ for each unit of cost: in total, or per step if the
// regime is omega. Let V(μ) be the value of that game. By the duality of the flow LP, no strategy beats
// the harm 1 − p at the price E exactly if V(μ) ≤ p + μE for every μ > 0. V is not convex, so the
// search covers the axis with intervals on which one strategy of the adversary proves this.
type cover struct {
	*contest
	engine *Engine
	game   *gadgetGame
}

// complete ends, since a round's interval contains its price, and there are finitely many strategies.
func (c *cover) complete(ctx context.Context) error {
	for gaps := []exact.Range{exact.AtLeast(zero)}; len(gaps) > 0; { // the open intervals not covered yet
		covered, err := c.coverAround(ctx, simplePriceIn(gaps[0]))
		if err != nil {
			return err
		}
		gaps = remove(gaps, covered)
	}
	return nil
}

func (c *cover) coverAround(ctx context.Context, price rational.Number) (covered exact.Range, err error) {
	values, chosen, err := c.solveAt(ctx, price)
	if err == nil {
		_, err = c.consider(ctx, c.game.controller(chosen))
	}
	if err == nil {
		covered.Lower, covered.HasLower, err = c.farthestPrice(ctx, values, chosen, one)
	}
	if err == nil {
		covered.Upper, covered.HasUpper, err = c.farthestPrice(ctx, values, chosen, one.Neg())
	}
	if err == nil && !covered.Contains(price) {
		err = evaluation.Defect("the optimal adversary at the price %v does not cover it", price)
	}
	return covered, err
}

func (c *cover) solveAt(ctx context.Context, price rational.Number) (vector, choices, error) {
	if c.best.price.Regime == model.Omega {
		return c.engine.solveMeanPayoff(ctx, c.game, price)
	}
	return c.engine.solveGame(ctx, "QP-priced", c.game, price)
}

// farthestPrice returns the least (direction 1) or the greatest (−1) price at which the adversary's
// strategy holds Player 1 to p + μE, or false if there is no last one.
func (c *cover) farthestPrice(ctx context.Context, values vector, chosen choices, direction rational.Number) (rational.Number, bool, error) {
	lp := newResponseLP(c.game, chosen, true, exact.AtLeast(zero), weights{price: direction})
	if c.best.price.Regime == model.Omega {
		lp.boundMean()
	} else {
		lp.boundTotal(values)
	}
	terms := []exact.Term{{Variable: lp.price, Coefficient: c.best.price.Value.Neg()}}
	for _, start := range c.game.arena.Initial {
		terms = append(terms, exact.Term{Variable: exact.Variable(start.State), Coefficient: start.Probability})
	}
	lp.AddRow(terms, exact.AtMost(one.Sub(c.best.harm.Number)))
	result, err := c.engine.programs.Solve(ctx, "cover", &lp.Problem, nil)
	if err != nil {
		return zero, false, err
	}
	if result.Status == exact.Infeasible {
		return zero, false, evaluation.Defect("an optimal adversary covers no price")
	}
	return result.Values[lp.price], result.Status == exact.Optimal, nil
}

// simplePriceIn returns a short fraction well inside a gap, since every bit of it costs queries.
func simplePriceIn(gap exact.Range) rational.Number {
	if !gap.HasUpper {
		return gap.Lower.Add(gap.Lower).Floor().Add(one)
	}
	margin := gap.Upper.Sub(gap.Lower).Mul(rational.New(1, 4))
	return rational.Simplest(gap.Lower.Add(margin), gap.Upper.Sub(margin))
}

// remove returns what a closed interval leaves of open ones. All have a lower end.
func remove(gaps []exact.Range, covered exact.Range) (left []exact.Range) {
	for _, gap := range gaps {
		below, above := gap, gap
		if gap.Contains(covered.Lower) {
			below.Upper, below.HasUpper = covered.Lower, true
		}
		if gap.Lower.Cmp(covered.Lower) < 0 {
			left = append(left, below)
		}
		if gap.Contains(covered.Upper) {
			above.Lower = covered.Upper
		}
		if covered.HasUpper && (!gap.HasUpper || covered.Upper.Cmp(gap.Upper) < 0) {
			left = append(left, above)
		}
	}
	return left
}
