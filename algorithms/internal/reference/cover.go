package reference

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// cover stands for the paper's SSP-SG, and is exact: it finds the greatest expected breaking point.
//
// Let Player 1 earn 1 for a win, and a price μ for each unit of cost: in total, or per step if the
// regime is omega. Let V(μ) be the value of that game. By the duality of the flow LP, no strategy
// has a breaking point above E exactly if V(μ) ≤ p + μE for every μ > 0. V is not convex, so the
// search covers the axis with intervals on which one strategy of the adversary proves this.
type cover struct {
	*synthesis
	objective model.Objective
	game      *gadgetGame

	best  model.BreakingPoint // E, of the strategy below
	moves []arena.Move
	gaps  []exact.Range // the open intervals not covered yet
}

// greatestExpected requires that the strategy to start from has the regime of the optimum.
// A round's interval contains its price, and there are finitely many strategies, so the loop ends.
func (s *synthesis) greatestExpected(ctx context.Context, objective model.Objective, start []arena.Move) (model.BreakingPoint, []arena.Move, error) {
	c := cover{synthesis: s, objective: objective, game: wholeGame(s.Arena), gaps: []exact.Range{exact.AtLeast(zero)}}
	err := c.consider(ctx, start)
	for err == nil && len(c.gaps) > 0 {
		err = c.coverAround(ctx, simplePriceIn(c.gaps[0]))
	}
	return c.best, c.moves, err
}

// consider evaluates a strategy, and keeps it if it is better than all before.
func (c *cover) consider(ctx context.Context, moves []arena.Move) error {
	point, err := c.induce(c.Arena, moves).expected(ctx, c.objective)
	if err == nil && (c.moves == nil || point.Cmp(c.best) > 0) {
		c.best, c.moves = point, moves
		c.Hooks.Proved(point)
	}
	return err
}

func (c *cover) coverAround(ctx context.Context, price rational.Number) error {
	values, chosen, err := c.solveAt(ctx, price)
	if err != nil {
		return err
	}
	if err := c.consider(ctx, c.game.controller(chosen)); err != nil {
		return err
	}
	var covered exact.Range
	if covered.Lower, covered.HasLower, err = c.farthestPrice(ctx, values, chosen, one); err != nil {
		return err
	}
	if covered.Upper, covered.HasUpper, err = c.farthestPrice(ctx, values, chosen, one.Neg()); err != nil {
		return err
	}
	if !covered.Contains(price) {
		return defect("the optimal adversary at the price %v does not cover it", price)
	}
	c.gaps = remove(c.gaps, covered)
	return nil
}

func (c *cover) solveAt(ctx context.Context, price rational.Number) (vector, choices, error) {
	if c.best.Regime == model.Omega {
		return c.solveMeanPayoff(ctx, c.game, price)
	}
	return c.solveGame(ctx, "QP-priced", c.game, price)
}

// farthestPrice returns the least (direction 1) or the greatest (−1) price at which the adversary's
// strategy holds Player 1 to p + μE, or false if there is no last one.
func (c *cover) farthestPrice(ctx context.Context, values vector, chosen choices, direction rational.Number) (rational.Number, bool, error) {
	lp := newResponseLP(c.game, chosen, true, exact.AtLeast(zero), weights{price: direction})
	if c.best.Regime == model.Omega {
		lp.boundMean()
	} else {
		lp.boundTotal(values)
	}
	terms := []exact.Term{{Variable: lp.price, Coefficient: c.best.Value.Neg()}}
	for _, start := range c.Initial {
		terms = append(terms, exact.Term{Variable: exact.Variable(start.State), Coefficient: start.Probability})
	}
	lp.AddRow(terms, exact.AtMost(c.objective.Bound))
	result, err := c.solveLP(ctx, "cover", &lp.Problem, nil)
	if err != nil {
		return zero, false, err
	}
	if result.Status == exact.Infeasible {
		return zero, false, defect("an optimal adversary covers no price")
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
