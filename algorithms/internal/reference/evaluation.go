package reference

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// worst is the paper's algorithm "Worst-case Breaking Point of a Strategy".
func (m *inducedMDP) worst(ctx context.Context, objective model.Objective) (model.BreakingPoint, error) {
	c, err := m.reach(ctx, "B", m.setB(), m.has)
	if err != nil {
		return unbreakable, err
	}
	if breaks(objective, m.Arena, c) { // cases 1 and 2
		if onlyInTheLimit(objective, m.Arena, solution{violation: c}) != nil {
			return omega(zero), nil
		}
		verdict, err := m.transient(ctx, m.Arena, objective, c, m.iterativeLP())
		if err != nil {
			return unbreakable, err
		}
		return verdict.Point, nil
	}
	if broken, err := m.breaksForEver(ctx, objective); err != nil || !broken { // case 3
		return unbreakable, err
	}
	m.Hooks.Proved(omega(zero))
	frequency, err := m.removeComponents(ctx, objective)
	return omega(frequency), err
}

// expected is the paper's algorithm "Computing Expected Breaking Point of a Player 1 Strategy".
func (m *inducedMDP) expected(ctx context.Context, objective model.Objective) (model.BreakingPoint, error) {
	c, err := m.reach(ctx, "B", m.setB(), m.has)
	if err != nil {
		return unbreakable, err
	}
	if breaks(objective, m.Arena, c) { // case 1
		price, err := m.expectedTransient(ctx, objective.Threshold())
		return finite(price), err
	}
	if broken, err := m.breaksForEver(ctx, objective); err != nil || !broken { // case 2
		return unbreakable, err
	}
	frequency, err := m.expectedFrequency(ctx, objective.Threshold()) // case 3
	return omega(frequency), err
}

// breaksForEver reports whether U breaks the objective, given that C does not. For safety U = C.
func (m *inducedMDP) breaksForEver(ctx context.Context, objective model.Objective) (bool, error) {
	if m.EndlessWins {
		return false, nil
	}
	u, err := m.reach(ctx, "B-or-R", m.union(arena.Lost, m.setR().Members), m.has)
	return err == nil && breaks(objective, m.Arena, u), err
}

// attains reports whether some adversary breaks at exactly the expected breaking point. Under ≥ the
// cheapest one sits on the threshold, unless the objective fails undisturbed.
func (m *inducedMDP) attains(ctx context.Context, objective model.Objective, point model.BreakingPoint) (bool, error) {
	if objective.Strict || point.Cmp(finite(zero)) != 0 {
		return objective.Strict && point.Regime != model.Unbreakable, nil
	}
	calm, err := m.undisturbed(ctx)
	return err == nil && breaks(objective, m.Arena, calm.violation), err
}
