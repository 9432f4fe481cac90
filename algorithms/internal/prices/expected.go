// Package prices answers questions about expected prices (the paper's section 4).
//
// Give violation a price λ, the multiplier, and let the adversary maximise λ·violation − charge.
// Against one strategy, the best adversaries for all λ are the corners of a convex curve, the hull,
// which gives the least charge of each probability of violation. Over all strategies the greatest
// price is proved by a cover of the multipliers. For a reward, read "gain" for "violation".
package prices

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Expected returns the expected breaking point, under the charge problem.Total or problem.Averaged.
// It requires that such an adversary can break every strategy, and that the given moves hold while
// it pays nothing. The guard is missing if the price is 0.
func Expected(ctx context.Context, p *problem.Problem, charge problem.Terms, controller []arena.Move) (*problem.Finding, error) {
	if !p.Choice {
		var last *hull
		return p.Measure(func(precision ladder.Precision) (found *problem.Finding, err error) {
			if last, err = cheapest(ctx, p, charge, precision, last); last == nil || !last.high.found {
				return nil, err
			}
			return last.finding(ctx, err)
		})
	}
	var last *cover
	return p.Measure(func(precision ladder.Precision) (*problem.Finding, error) {
		if loose := precision.Loosened(); last == nil && loose != precision && charge == problem.Total && p.Budget == nil && p.Arena.Reward == nil {
			last = newCover(p, charge, controller, loose)
			if err := last.scout(ctx); err != nil {
				return nil, err
			}
		}
		c := newCover(p, charge, controller, precision)
		err := c.adopt(ctx, last)
		if last = c; err == nil {
			err = c.complete(ctx)
		}
		return c.finding(ctx, err)
	})
}

// point returns what a point of the hull answers: its price or, within a budget, the value of the query.
func point(p *problem.Problem, charge problem.Terms, at solve.Point) model.BreakingPoint {
	switch {
	case p.Budget != nil:
		return model.BreakingPoint{Value: ladder.Max(p.Least, p.Asked(at.Gain))}
	case charge == problem.Averaged:
		return model.BreakingPoint{Regime: model.Omega, Value: at.Cost}
	}
	return model.BreakingPoint{Value: at.Cost}
}

// proving reports whether a search must back its result with bounds.
func proving(p *problem.Problem, precision ladder.Precision) bool {
	return precision.Method == ladder.Enclose || precision.Method == ladder.Exact && p.Proof
}

// price returns λθ minus the payoff. By duality, it is a lower bound on the price if the witness is a
// guard; those of a cover are together an upper one.
func price(p *problem.Problem, w *problem.Witness) rational.Number {
	return w.Price.Mul(p.Threshold.Level).Sub(w.Initial)
}

// setBounds reads the bounds of a finding from its proof.
func setBounds(p *problem.Problem, found *problem.Finding) error {
	if p.Budget != nil {
		return setGainBounds(p, found)
	}
	found.Bounds = &model.Bounds{}
	if guard := found.Guard.Witness; guard != nil {
		found.Bounds.Lower = ladder.Max(rational.Number{}, price(p, guard))
	}
	for _, w := range pricedEnds(found.Attack.Cover) {
		found.Bounds.Upper = ladder.Max(found.Bounds.Upper, price(p, w))
	}
	return nil
}

// pricedEnds returns the witnesses of a cover that bound the price. A last piece that earns without end
// only shows that it does so at its multiplier.
func pricedEnds(cover []problem.Piece) (ends []*problem.Witness) {
	for _, piece := range cover {
		if piece.Right.Terms != problem.Unlimited {
			ends = append(ends, &piece.Right)
		}
		if !piece.Right.Boundless {
			ends = append(ends, &piece.Left)
		}
	}
	return ends
}
