package auto

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// standing is how C, the violation with finitely many disturbances, and U, that with no limit,
// stand to the threshold.
type standing uint8

const (
	finiteBreaks    standing = iota // C > θ
	finiteTies                      // C = θ, and a tie breaks
	frequencyBreaks                 // U breaks and C does not
	nothingBreaks
)

type regime struct {
	standing
	// controller keeps U from breaking if nothing breaks, and otherwise C, or holds C to the tie.
	controller []arena.Move
	// At a tie: the solution for C, and an adversary that has it with frequency 0.
	limit  *solve.Solution
	attack Guarantee
}

func (p *Problem) findRegime() (*regime, error) {
	if p.regime != nil {
		return p.regime, nil
	}
	p.options.Hooks.Stage("deciding whether a finite budget breaks")
	r, err := p.decideRegime()
	if err != nil {
		return nil, err
	}
	if p.regime = r; r.standing >= frequencyBreaks {
		p.options.Hooks.Proved(model.BreakingPoint{Regime: model.Omega})
	}
	return r, nil
}

func (p *Problem) decideRegime() (*regime, error) {
	isLimit := !p.choice || p.arena.EndlessWins
	trapped, err := p.judge(p.trapping())
	switch {
	case err != nil || trapped.order > 0:
		return &regime{standing: finiteBreaks}, err
	case isLimit && p.breaks(trapped.order):
		limit, err := p.solved(p.trapping())
		if err != nil {
			return nil, err
		}
		p.freeTrap().shut(trapped.Moves)
		return &regime{finiteTies, limit.Controller, limit, trapped.Guarantee}, nil
	}
	unlimited, err := p.judge(p.unlimited())
	if err != nil || !p.breaks(unlimited.order) {
		return &regime{standing: nothingBreaks, controller: unlimited.Moves}, err
	}
	if isLimit {
		return &regime{standing: frequencyBreaks}, nil
	}
	best, err := p.resistCap(rational.Number{}, p.unlimited().guess.Controller)
	switch {
	case err != nil || best.order > 0:
		return &regime{standing: finiteBreaks}, err
	case p.breaks(best.order):
		return &regime{finiteTies, best.controller, best.solution, best.attack}, nil
	}
	return &regime{standing: frequencyBreaks, controller: best.controller}, nil
}

func (p *Problem) unbreakable(r *regime) *finding {
	return &finding{Verdict: engine.Verdict{
		Point: model.BreakingPoint{Regime: model.Unbreakable}, Controller: p.memoryless(r.controller),
	}}
}
