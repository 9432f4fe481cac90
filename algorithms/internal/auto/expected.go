package auto

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func (p *Problem) expected() (*finding, error) {
	calm, err := p.ascend(ascentTerms{})
	if err != nil {
		return nil, err
	}
	if calm.broken {
		return p.worstTransient(calm)
	}
	r, err := p.findRegime()
	if err != nil {
		return nil, err
	}
	if r.standing == nothingBreaks {
		return p.unbreakable(r), nil
	}
	// If no price is positive, these moves at least keep the regime, or hold undisturbed.
	controller, charge := calm.upper[0].Moves, Total
	if r.standing == frequencyBreaks {
		controller, charge = r.controller, Averaged
	}
	found := &finding{engine.Verdict{Attained: p.objective.Strict}, Evidence{Guard: calm.upper}}
	if p.choice {
		err = p.synthesizeExpected(found, controller, charge)
	} else {
		err = p.evaluateExpected(found, charge)
	}
	return found, err
}

func (c Charge) point(price rational.Number) model.BreakingPoint {
	if c == Averaged {
		return model.BreakingPoint{Regime: model.Omega, Value: price}
	}
	return model.BreakingPoint{Value: price}
}

func (p *Problem) evaluateExpected(found *finding, charge Charge) error {
	h, err := p.cheapestMixture(charge)
	if err != nil {
		return err
	}
	low, high := h.Moves(h.low.solution), h.Moves(h.high.solution)
	found.Point, found.Multiplier = charge.point(h.price()), h.slope
	found.Cover = []Piece{{Moves: low}, {From: h.slope, Moves: high}}
	if p.options.Attack {
		weight := h.weight()
		plans := []engine.Plan{
			{Weight: rational.One().Sub(weight), Phases: []engine.Phase{{Moves: low}}},
			{Weight: weight, Phases: []engine.Phase{{Moves: high}}},
		}
		if weight.IsOne() {
			plans = plans[1:]
		}
		found.Verdict.Attack = &engine.Attack{Plans: plans, Violation: p.threshold}
	}
	return nil
}

// synthesizeExpected lets a cover in floats propose the strategy and most pieces of the exact one.
func (p *Problem) synthesizeExpected(found *finding, controller []arena.Move, charge Charge) error {
	c := p.newCover(controller, charge)
	if p.exact() {
		rough := p.inFloats().newCover(controller, charge)
		if err := rough.complete(); err != nil && !imprecise(err) {
			return err
		}
		if err := c.adopt(rough); err != nil {
			return err
		}
	}
	err := c.complete()
	if err != nil && (p.exact() || !imprecise(err)) {
		return err
	}
	// A response holds the chance of winning, beside which floats lose a tiny threshold.
	const leastFloatThreshold = 1e-6
	p.closeCall = p.closeCall || !p.exact() && (err != nil || p.threshold.Float64() < leastFloatThreshold)
	found.Point, found.Controller = charge.point(c.best), p.memoryless(c.controller)
	found.Multiplier, found.Cover = c.peak, c.pieces()
	return nil
}
