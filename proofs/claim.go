package proofs

import (
	"fmt"

	"github.com/brink/brink/model"
)

// claim is one breaking point to be verified.
type claim struct {
	*graph
	threshold Fraction
	strict    bool
	regime    model.Regime
	price     Fraction // the number that the claim names
	bounds    Bounds
	attained  bool
}

// newClaim requires a point that [Certificate.validate] has seen.
func newClaim(g *graph, objective model.Objective, point *Point) claim {
	parsed, _ := model.ParseBreakingPoint(point.Transient, point.Frequency)
	return claim{g, one.minus(fromModel(objective.Bound)), objective.Strict,
		parsed.Regime, fromModel(parsed.Value), point.Bounds, point.Attained != nil && *point.Attained}
}

// around returns the ends of the interval that is claimed for x.
func (b Bounds) around(x Fraction) (least, most Fraction, err error) {
	if b.Lower == nil {
		return x, x, nil
	}
	if b.Lower.cmp(x) > 0 || x.cmp(*b.Upper) > 0 {
		err = reject("bounds", "%v is not between %v and %v", x, b.Lower, b.Upper)
	}
	return *b.Lower, *b.Upper, err
}

// end returns the price that one side proves: a guard the lower end of the claim, an attack the upper.
func (c claim) end(d side) Fraction {
	least, most, _ := c.bounds.around(c.price)
	if d == upper {
		return least
	}
	return most
}

// settled tests that the bounds leave no doubt about the kind of answer, nor about a price that must be exact.
func (c claim) settled(exact bool) error {
	least, most, err := c.bounds.around(c.price)
	if err == nil && least.cmp(most) < 0 && (exact || least.sign() <= 0) {
		return reject("bounds", "%v and %v differ, but only a positive price or frequency can be left open", least, most)
	}
	return err
}

func (c claim) worst(proof *Proof) error {
	if err := c.settled(c.regime == model.Finite); err != nil {
		return err
	}
	switch c.regime {
	case model.Unbreakable:
		return halves(proof, c.limit(upper, unlimited), nothing)
	case model.Omega:
		if c.price.sign() == 0 {
			return halves(proof, c.noBudgetBreaks, c.limit(lower, capped))
		}
		return halves(proof, c.limit(upper, capped), c.limit(lower, capped))
	}
	k := c.price.Rat()
	if !k.IsInt() || !k.Num().IsInt64() {
		return reject("whole", "the worst-case transient %v is not a whole number below 2^63", c.price)
	}
	if k.Sign() == 0 {
		return halves(proof, nothing, c.budget(lower, 0))
	}
	return halves(proof, c.budget(upper, k.Num().Int64()-1), c.budget(lower, k.Num().Int64()))
}

func (c claim) expected(proof *Proof) error {
	if err := c.settled(false); err != nil {
		return err
	}
	free := c.price.sign() == 0
	switch {
	case c.attained && c.regime == model.Finite && free:
		return halves(proof, nothing, c.budget(lower, 0))
	case c.attained != (c.strict && c.regime != model.Unbreakable):
		return reject("attained", "it cannot be %t: a price is attained under > always, and under >= only if it is (0, 0)", c.attained)
	case c.regime == model.Unbreakable:
		return halves(proof, c.limit(upper, unlimited), nothing)
	case !free:
		return halves(proof, c.multiplier, c.cover)
	case c.regime == model.Finite:
		return halves(proof, c.budget(upper, 0), c.cover)
	}
	return halves(proof, c.limit(upper, vanishing), c.cover)
}

func nothing(Half) error { return nil }

// decides tests that an upper bound on the violation does not break the objective, or that a lower one does.
func (c claim) decides(d side, violation Fraction) error {
	order := violation.cmp(c.threshold)
	if breaks := order > 0 || order == 0 && c.strict; breaks == (d == lower) {
		return nil
	}
	needed := map[side]map[bool]string{upper: {true: "<", false: "≤"}, lower: {true: "≥", false: ">"}}[d][c.strict]
	return reject("threshold", "the initial value %v is not %s the threshold %v", violation, needed, c.threshold)
}

// budget verifies that a budget does not break (upper), or that it does (lower).
func (c claim) budget(d side, budget int64) func(Half) error {
	return func(half Half) error {
		violation, err := c.layered(d, half.Layers, budget)
		if err != nil {
			return err
		}
		return c.decides(d, violation)
	}
}

// limit verifies that no adversary breaks on the terms (upper), or that one does (lower).
func (c claim) limit(d side, t terms) func(Half) error {
	return func(half Half) error {
		values, err := c.verify(bound{side: d, terms: t, gain: one, policy: half.Policy, cap: c.end(d)}, half.Witness)
		if err != nil {
			return err
		}
		return c.decides(d, mean(c.initial, values))
	}
}

// noBudgetBreaks verifies that the limit of all budgets does not break, or is a tie that none attains.
func (c claim) noBudgetBreaks(guard Half) error {
	values, err := c.verify(bound{side: upper, terms: vanishing, gain: one, policy: guard.Policy}, guard.Witness)
	if err != nil {
		return err
	}
	violation := mean(c.initial, values)
	if c.strict && violation.cmp(c.threshold) == 0 {
		return c.fallsShort(guard, values)
	}
	return c.decides(upper, violation)
}

// priced verifies a bound on λ·violation − price, and compares it with λ·threshold − the claimed price.
func (c claim) priced(d side, lambda Fraction, policy Policy, w *Witness) error {
	b := bound{side: d, terms: paid, gain: lambda, policy: policy}
	if c.regime == model.Omega {
		b.terms = averaged
	}
	values, err := c.verify(b, w)
	if err != nil {
		return err
	}
	if price := lambda.times(c.threshold).minus(mean(c.initial, values)); !d.holds(price, c.end(d)) {
		return reject("price", "the multiplier %v times the threshold, less the initial value, is %v, which is not %v %v",
			lambda, price, d, c.end(d))
	}
	return nil
}

// multiplier verifies that every adversary that breaks pays the price.
func (c claim) multiplier(guard Half) error {
	if guard.Multiplier.sign() <= 0 {
		return reject("multiplier", "%v is not > 0", guard.Multiplier)
	}
	return c.priced(upper, guard.Multiplier, guard.Policy, guard.Witness)
}

// cover verifies that against any strategy some mixture of the pieces breaks at the price, or as near as one likes.
func (c claim) cover(attack Half) error {
	pieces := attack.Cover
	ordered := len(pieces) > 0 && pieces[0].From.sign() == 0
	for i := 1; i < len(pieces); i++ {
		ordered = ordered && pieces[i-1].From.cmp(pieces[i].From) < 0
	}
	if !ordered {
		return reject("cover", "its pieces do not start from 0 and ascend")
	}
	for i, piece := range pieces {
		if err := c.priced(lower, piece.From, piece.Policy, &piece.Left); err != nil {
			return within(fmt.Sprintf("piece %d, left", i), err)
		}
		var err error
		if i+1 < len(pieces) {
			err = c.priced(lower, pieces[i+1].From, piece.Policy, &piece.Right)
		} else {
			err = c.limit(lower, unlimited)(Half{Policy: piece.Policy, Witness: &piece.Right})
		}
		if err != nil {
			return within(fmt.Sprintf("piece %d, right", i), err)
		}
	}
	return nil
}
