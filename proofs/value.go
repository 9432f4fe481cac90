package proofs

import (
	"context"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
)

// value verifies what Player 1 can guarantee within the setting's budget.
func (g *graph) value(ctx context.Context, claimed Claim, setting Setting, proof *Proof) error {
	var budget arith.Quotient
	if setting.Budget != nil {
		budget = setting.Budget.q
	}
	least, most := amount{infinite: g.payoff.unbounded}, amount{infinite: g.payoff.unbounded}
	if !claimed.Infinite {
		low, high, err := claimed.around(claimed.Value.q)
		if err != nil {
			return err
		}
		if least, most = (amount{finite: g.payoff.of(low)}), (amount{finite: g.payoff.of(high)}); g.payoff.negated {
			least, most = most, least
		}
	} else if g.payoff.unbounded == 0 {
		return reject("value", "no probability is infinite")
	}
	if setting.Measure == model.Expected.String() && budget.Sign() > 0 {
		return g.valueInTheMean(ctx, budget, least, most, proof)
	}
	k, err := whole("the budget", budget)
	if err != nil {
		return err
	}
	from := func(d side, end amount) verifier {
		if end.infinite == d {
			return nothing
		}
		return func(ctx context.Context, half Half) error {
			proved, err := g.layered(ctx, d, half.Layers, k)
			if err != nil {
				return err
			}
			return encloses(d, end, proved)
		}
	}
	return halves(ctx, proof, from(upper, most), from(lower, least))
}

// encloses tests that the claimed payoff is on the safe side of a proved bound.
func encloses(d side, claimed, proved amount) error {
	if proved.infinite == -d || claimed.infinite == 0 && d.holds(-proved.cmp(claimed.finite)) {
		return nil
	}
	return reject("value", "the claim puts the adversary's payoff at %v, which is not %v the initial value %v", claimed, d, proved)
}

// valueInTheMean verifies the value for a positive expected budget, as the threshold that has that price.
func (g *graph) valueInTheMean(ctx context.Context, budget arith.Quotient, least, most amount, proof *Proof) error {
	at := func(threshold amount) claim {
		return claim{graph: g, threshold: threshold.finite, strict: true, regime: model.Finite, least: budget, most: budget}
	}
	switch most.infinite {
	case upper:
		return halves(ctx, proof, nothing, g.endless)
	case lower:
		return halves(ctx, proof, func(ctx context.Context, guard Half) error {
			start, err := g.start(ctx, bound{side: upper, terms: paid, policy: guard.Policy}, guard.Witness)
			if err == nil && start.cmp(arith.Zero.Minus(budget)) >= 0 {
				return reject("value", "the initial value %v leaves it open whether the budget %v gets to the goal", start, budget)
			}
			return err
		}, nothing)
	}
	return halves(ctx, proof, func(ctx context.Context, guard Half) error {
		if guard.Multiplier.q.Sign() != 0 {
			return at(most).multiplier(ctx, guard)
		}
		proved, err := g.start(ctx, bound{side: upper, terms: vanishing, gain: arith.One, policy: guard.Policy}, guard.Witness)
		if err != nil {
			return err
		}
		return encloses(upper, most, proved)
	}, at(least).cover)
}
