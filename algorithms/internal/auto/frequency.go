package auto

import (
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// worstFrequency starts from moves against which no finite budget breaks. Each round finds moves
// that resist the frequency that broke the last ones, so there are finitely many.
func (p *Problem) worstFrequency(controller []arena.Move) (*finding, error) {
	for last := (rational.Number{}); ; {
		p.options.Hooks.Stage("finding the least frequency that breaks")
		f, attack, err := p.Against(controller).leastFrequency()
		if err != nil {
			return nil, err
		}
		if p.options.Hooks.Proved(model.BreakingPoint{Regime: model.Omega, Value: f}); !p.choice {
			return p.omega(f, nil, attack)
		}
		if !p.exact() && p.compare(f, last) <= 0 {
			p.closeCall = true
			return p.omega(f, controller, attack)
		}
		p.options.Hooks.Stage("seeking a strategy that resists the frequency " + f.Decimal(6))
		best, err := p.resistCap(f, controller)
		if err != nil {
			return nil, err
		}
		if p.breaks(best.order) {
			return p.omega(f, controller, best.attack)
		}
		controller, last = best.controller, f
	}
}

// leastFrequency bisects the least mean costs of the end components. The greatest of them breaks.
func (p *Problem) leastFrequency() (f rational.Number, attack Guarantee, err error) {
	means, err := p.leastMeans()
	if err != nil {
		return f, attack, err
	}
	rates := append(slices.Clone(means.Rate), rational.Number{})
	slices.SortFunc(rates, rational.Number.Cmp)
	rates = slices.CompactFunc(rates, rational.Number.Equal)
	for low, high := 1, len(rates)-1; low <= high; {
		middle := (low + high) / 2
		j, err := p.judgeCap(rates[middle])
		if err != nil {
			return f, attack, err
		}
		if p.breaks(j.order) {
			f, attack, high = rates[middle], j.Guarantee, middle-1
		} else {
			low = middle + 1
		}
	}
	if attack.Moves != nil {
		return f, attack, nil
	}
	if p.exact() {
		return f, attack, errors.New("internal error: no frequency breaks, though U does")
	}
	f, p.closeCall = rates[len(rates)-1], true
	q, trap, err := p.capped(f)
	if err != nil {
		return f, attack, err
	}
	sol, err := p.solved(q)
	if err != nil {
		return f, attack, err
	}
	return f, valuesOf(sol, trap.shut(p.played(sol.Adversary))), nil
}

func (p *Problem) judgeCap(f rational.Number) (judgement, error) {
	q, trap, err := p.capped(f)
	if err == nil && p.options.Attack && p.arena.NumStates() <= exactAttackStates {
		_, err = p.solved(q)
	}
	if err != nil {
		return judgement{}, err
	}
	j, err := p.judge(q)
	if err == nil && p.breaks(j.order) {
		trap.shut(j.Moves)
	}
	return j, err
}
