package proofs

import (
	"context"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
)

// claim says at which price the adversary's mean payoff gets to a threshold.
type claim struct {
	*graph
	threshold arith.Quotient
	strict    bool // a payoff at the threshold breaks
	regime    model.Regime
	// The guard proves the least price, and the attack the most. They differ only in a claim of bounds.
	least, most arith.Quotient

	// What the witnesses of a price must show besides, if the relation does not say whether it is attained.
	mayBeZero bool // the guard's multiplier
	thrifty   bool // the cover has no ray
	beats     bool // the cover is strictly cheaper at every positive multiplier
}

// breakingPoint requires a point that [Certificate.validate] has seen.
func (g *graph) breakingPoint(ctx context.Context, objective model.Objective, point *Point, proof *Proof, measure model.Measure) (err error) {
	parsed, _ := model.ParseBreakingPoint(point.Transient, point.Frequency)
	c := claim{graph: g, threshold: g.payoff.of(arith.FromModel(objective.Bound)), strict: objective.Strict, regime: parsed.Regime}
	if c.least, c.most, err = point.around(arith.FromModel(parsed.Value)); err != nil {
		return err
	}
	if point.open() && (c.least.Sign() <= 0 || measure == model.Worst && c.regime == model.Finite) {
		return reject("bounds", "%v and %v differ, but only a positive price or frequency can be left open", c.least, c.most)
	}
	if measure == model.Worst {
		return c.worst(ctx, proof)
	}
	return c.expected(ctx, proof, point)
}

// around returns the ends of the interval that is claimed for x.
func (b Bounds) around(x arith.Quotient) (least, most arith.Quotient, err error) {
	if b.Lower == nil {
		return x, x, nil
	}
	if b.Lower.q.Cmp(x) > 0 || x.Cmp(b.Upper.q) > 0 {
		err = reject("bounds", "%v is not between %v and %v", x, b.Lower, b.Upper)
	}
	return b.Lower.q, b.Upper.q, err
}

// open reports whether the bounds leave room for more than one number.
func (b Bounds) open() bool { return b.Lower != nil && b.Lower.q.Cmp(b.Upper.q) < 0 }

// end returns the price that one side proves.
func (c claim) end(d side) arith.Quotient {
	if d == upper {
		return c.least
	}
	return c.most
}

func (c claim) worst(ctx context.Context, proof *Proof) error {
	switch {
	case c.regime == model.Unbreakable:
		return halves(ctx, proof, c.limit(upper, unlimited), nothing)
	case c.regime == model.Omega && c.most.Sign() == 0:
		return halves(ctx, proof, c.noBudgetBreaks, c.limit(lower, capped))
	case c.regime == model.Omega:
		return halves(ctx, proof, c.limit(upper, capped), c.limit(lower, capped))
	case c.most.Sign() == 0:
		return halves(ctx, proof, nothing, c.budget(lower, 0))
	}
	k, err := whole("the worst-case transient", c.most)
	if err != nil {
		return err
	}
	return halves(ctx, proof, c.budget(upper, k-1), c.budget(lower, k))
}

func whole(what string, x arith.Quotient) (int64, error) {
	k, fits := x.Number().Int64()
	if !fits {
		return 0, reject("whole", "%s %v is not a whole number below 2^63", what, x)
	}
	return k, nil
}

func (c claim) expected(ctx context.Context, proof *Proof, point *Point) error {
	free, finite := c.most.Sign() == 0, c.regime == model.Finite
	yes, no := point.Attained != nil && *point.Attained, point.Attained != nil && !*point.Attained
	possible := yes == (c.strict && c.regime != model.Unbreakable) && yes != no
	switch {
	case yes && finite && free:
		return halves(ctx, proof, nothing, c.budget(lower, 0))
	case c.payoff.unbounded == upper && free:
		possible = no
	case c.payoff.unbounded == upper && c.strict:
		possible, c.thrifty = !no && (!yes || !point.open()), yes
	case c.payoff.unbounded == lower && !c.strict && !free:
		possible, c.beats = yes == no || !point.open(), yes
	}
	c.mayBeZero = c.payoff.unbounded == lower && !no
	switch {
	case !possible:
		return reject("attained", "the relation and the price do not let it be %s", map[[2]bool]string{
			{true, false}: "true", {false, true}: "false", {false, false}: "left open",
		}[[2]bool{yes, no}])
	case c.regime == model.Unbreakable:
		return halves(ctx, proof, c.limit(upper, unlimited), nothing)
	case !finite && c.payoff.unbounded != 0 && free:
		return halves(ctx, proof, c.limit(upper, vanishing), c.limit(lower, unlimited))
	case !finite && c.payoff.unbounded != 0:
		return reject("endless", "with a reward, no expected frequency is positive")
	case !free:
		return halves(ctx, proof, c.multiplier, c.cover)
	case !finite:
		return halves(ctx, proof, c.limit(upper, vanishing), c.cover)
	case c.payoff.unbounded == upper && proof != nil && len(proof.Attack.Cover) == 0:
		return halves(ctx, proof, c.budget(upper, 0), c.endless)
	}
	return halves(ctx, proof, c.budget(upper, 0), c.cover)
}

// verifier verifies one half of a proof.
type verifier func(context.Context, Half) error

// halves verifies the guard of a proof, and then its attack.
func halves(ctx context.Context, proof *Proof, guard, attack verifier) error {
	if proof == nil {
		return reject("shape", "the proof is missing")
	}
	if err := guard(ctx, proof.Guard); err != nil {
		return within("guard", err)
	}
	return within("attack", attack(ctx, proof.Attack))
}

func nothing(context.Context, Half) error { return nil }

// decides tests that an upper bound on the payoff does not break the objective, or that a lower one does.
func (c claim) decides(d side, payoff amount) error {
	order := payoff.cmp(c.threshold)
	if breaks := order > 0 || order == 0 && c.strict; breaks == (d == lower) {
		return nil
	}
	needed := map[side]map[bool]string{upper: {true: "<", false: "≤"}, lower: {true: "≥", false: ">"}}[d][c.strict]
	return reject("threshold", "the initial value %v is not %s the threshold %v", payoff, needed, c.threshold)
}

// budget verifies that a budget does not break (upper), or that it does (lower).
func (c claim) budget(d side, budget int64) verifier {
	return func(ctx context.Context, half Half) error {
		payoff, err := c.layered(ctx, d, half.Layers, budget)
		if err != nil {
			return err
		}
		return c.decides(d, payoff)
	}
}

// start proves a bound from a witness, and returns its initial value.
func (g *graph) start(ctx context.Context, b bound, w *Witness) (amount, error) {
	values, err := g.verify(ctx, b, w)
	if err != nil {
		return amount{}, err
	}
	return g.mean(g.initial, values), nil
}

// limit verifies that no adversary breaks on the terms (upper), or that one does (lower).
func (c claim) limit(d side, t terms) verifier {
	return func(ctx context.Context, half Half) error {
		b := bound{side: d, terms: t, gain: arith.One, policy: half.Policy, cap: c.end(d)}
		if d == lower { // an adversary that has earned enough can stop disturbing
			b.credit = half.Multiplier.q
		}
		payoff, err := c.start(ctx, b, half.Witness)
		if err != nil {
			return err
		}
		return c.decides(d, payoff)
	}
}

// endless verifies that an attack has an infinite payoff at a finite price. Any chance of playing it breaks.
func (g *graph) endless(ctx context.Context, attack Half) error {
	payoff, err := g.start(ctx, bound{side: lower, terms: capped, gain: arith.One, policy: attack.Policy}, attack.Witness)
	if err == nil && payoff.infinite != upper {
		return reject("endless", "the initial value %v is not ∞", payoff)
	}
	return err
}

// noBudgetBreaks verifies that the limit of all budgets does not break, or is a tie that none attains.
func (c claim) noBudgetBreaks(ctx context.Context, guard Half) error {
	values, err := c.verify(ctx, bound{side: upper, terms: bounded, gain: arith.One, policy: guard.Policy}, guard.Witness)
	if err != nil {
		return err
	}
	payoff := c.mean(c.initial, values)
	if c.strict && payoff.cmp(c.threshold) == 0 {
		return c.fallsShort(guard, values)
	}
	return c.decides(upper, payoff)
}
