package auto

import (
	"errors"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// eagerLayers are solved before asking whether any budget breaks. Most answers lie within them.
const eagerLayers = 16

var errNoBudget = errors.New("no finite budget breaks")

func (p *Problem) worst() (*finding, error) {
	var tieBreaker []arena.Move
	asked := false
	ascent, err := p.ascend(ascentTerms{limit: math.MaxInt64, report: true, inDoubt: func() error {
		if asked {
			return nil
		}
		asked = true
		r, err := p.findRegime()
		if err == nil && r.standing == finiteTies {
			tieBreaker, err = p.avoidTie(r)
		}
		if err == nil && (r.standing >= frequencyBreaks || tieBreaker != nil) {
			return errNoBudget
		}
		return err
	}})
	switch {
	case err == nil && ascent.broken:
		return p.worstTransient(ascent)
	case err == nil && p.exact():
		return nil, errors.New("internal error: the layers have settled below a limit that breaks")
	case err == nil:
		p.closeCall = true
		return p.worstTransient(ascent)
	case !errors.Is(err, errNoBudget):
		return nil, err
	case tieBreaker != nil:
		return p.omega(rational.Number{}, tieBreaker, p.regime.attack)
	case p.regime.standing == nothingBreaks:
		return p.unbreakable(p.regime), nil
	}
	return p.worstFrequency(p.regime.controller)
}

// Up to this size an attack states its exact probability, and above it a proved bound.
const exactAttackStates, exactAttackLayers = 5000, 100

func (p *Problem) worstTransient(a *ascent) (found *finding, err error) {
	layers := a.height
	if p.options.Attack && p.exact() && !a.tight() && layers <= exactAttackLayers && layers*p.arena.NumStates() <= exactAttackStates {
		if a, err = p.ascendOn(tier{}, ascentTerms{limit: a.budget()}); err != nil {
			return nil, err
		}
	}
	k := a.budget()
	found = &finding{
		engine.Verdict{Point: model.BreakingPoint{Value: rational.Int(k)}, Attained: true},
		Evidence{Guard: a.upper[:len(a.upper)-1], Attack: a.lower},
	}
	switch {
	case p.choice && k == 0:
		found.Controller = p.memoryless(a.upper[0].Moves)
	case p.choice:
		found.Guard, found.Controller, err = p.countLittle(found.Guard, k, layers)
	case p.options.Attack:
		found.Verdict.Attack, err = p.attack(phases(a.lower, k), a.lower[len(a.lower)-1].Guarantee, a.tight())
	}
	return found, err
}

func (p *Problem) attack(plan []engine.Phase, g Guarantee, tight bool) (*engine.Attack, error) {
	violation, err := p.violation(g)
	return &engine.Attack{
		Plans: []engine.Plan{{Weight: rational.One(), Phases: plan}}, Violation: violation, AtLeast: p.exact() && !tight,
	}, err
}

func (p *Problem) omega(f rational.Number, controller []arena.Move, attack Guarantee) (found *finding, err error) {
	found = &finding{
		engine.Verdict{Point: model.BreakingPoint{Regime: model.Omega, Value: f}, Attained: true, Controller: p.memoryless(controller)},
		Evidence{Capped: attack},
	}
	if p.options.Attack && !p.choice {
		found.Verdict.Attack, err = p.attack([]engine.Phase{{Moves: attack.Moves}}, attack, attack.Exact != nil)
	}
	return found, err
}
