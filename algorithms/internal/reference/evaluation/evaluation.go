// Package evaluation is the half of the reference engine that needs no SMT solver: the paper's procedure
// for one strategy, corrected, by linear programs on an exact simplex.
//
// A program's values are the adversary's [Harm]. θ is the harm at which the objective tips, the paper's
// 1 − p, and T·v is the expectation of v after a move. Three vectors recur: V_k with a budget of k, their
// limit C, and U with any number of disturbances.
package evaluation

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// Worst is the paper's algorithm "Worst-case Breaking Point of a Strategy".
func (m *MDP) Worst(ctx context.Context, goal Goal) (model.BreakingPoint, error) {
	c, err := m.limit(ctx)
	if err != nil {
		return unbreakable, err
	}
	if goal.Breaks(m.Arena, c) { // cases 1 and 2
		if OnlyInTheLimit(goal, m.Arena, Solution{Harm: c}) != nil {
			return Omega(zero), nil
		}
		point, _, err := m.programs.Transient(ctx, m.Arena, goal, c, m.IterativeLP())
		return point, err
	}
	if broken, err := m.breaksForEver(ctx, goal); err != nil || !broken { // case 3
		return unbreakable, err
	}
	if m.programs.Hooks.Proved(Omega(zero)); m.Floor() { // the adversary has to end the run
		return Omega(zero), nil
	}
	frequency, err := m.RemoveComponents(ctx, goal)
	return Omega(frequency), err
}

// Expected is the paper's algorithm "Computing Expected Breaking Point of a Player 1 Strategy".
func (m *MDP) Expected(ctx context.Context, goal Goal) (model.BreakingPoint, error) {
	limit := m.limit
	if m.Floor() { // a run that ends almost surely has a finite expected cost
		limit = m.unlimited
	}
	c, err := limit(ctx)
	if err != nil {
		return unbreakable, err
	}
	if goal.Breaks(m.Arena, c) { // case 1
		price, err := m.expectedTransient(ctx, goal.Theta.Number)
		return finite(price), err
	}
	if broken, err := m.breaksForEver(ctx, goal); err != nil || !broken { // case 2
		return unbreakable, err
	}
	if m.Cap() { // any chance of a loop makes the reward infinite
		return Omega(zero), nil
	}
	frequency, err := m.expectedFrequency(ctx, goal.Theta.Number) // case 3
	return Omega(frequency), err
}

// limit returns C. Under a floor, the adversary keeps to the states from which some budget ends the run.
func (m *MDP) limit(ctx context.Context) ([]Harm, error) {
	allowed := m.has
	if m.Floor() {
		allowed = m.within(Recoverable(m.Arena, m.roles(m.has)).In)
	}
	return m.reach(ctx, "B", m.setB(), allowed)
}

// unlimited returns U.
func (m *MDP) unlimited(ctx context.Context) ([]Harm, error) {
	target := m.setB()
	if !m.EndlessWins {
		target = m.union(arena.Lost, m.setR().Members)
	}
	return m.reach(ctx, "B-or-R", target, m.has)
}

// breaksForEver reports whether U breaks the goal, given that C does not. For safety U = C.
func (m *MDP) breaksForEver(ctx context.Context, goal Goal) (bool, error) {
	if m.EndlessWins && !m.Floor() {
		return false, nil
	}
	u, err := m.unlimited(ctx)
	return err == nil && goal.Breaks(m.Arena, u), err
}

// Attains reports whether some adversary breaks at exactly the expected breaking point. Unless a tie
// breaks, the cheapest one for a probability sits on the threshold, or does not disturb at all.
func (m *MDP) Attains(ctx context.Context, goal Goal, point model.BreakingPoint) (bool, error) {
	switch {
	case point.Cmp(finite(zero)) == 0:
		calm, err := m.IterativeLP()(ctx, 0, NoExits)
		return err == nil && goal.Breaks(m.Arena, calm.Harm), err
	case m.Reward == nil:
		return goal.Strict && point.Regime != model.Unbreakable, nil
	case point.Regime != model.Finite:
		return false, nil
	}
	played, err := m.support(ctx, goal.Theta.Number, point.Value)
	if err != nil {
		return false, err
	}
	harm, err := m.greatestHarm(ctx, played, point.Value)
	return goal.brokenBy(harm), err
}
