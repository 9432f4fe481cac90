package evaluation

import (
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/rational"
)

// weightedComponents is the set R, with the least frequency that keeps a run in each component.
type weightedComponents struct {
	arena.EndComponents
	frequency []rational.Number
}

func (m *MDP) weighR(ctx context.Context) (r weightedComponents, err error) {
	r.EndComponents = m.setR()
	r.frequency = make([]rational.Number, len(r.Members))
	for c, members := range r.Members {
		if r.frequency[c], err = m.meanPayoffLP(ctx, members, r.Inside); err != nil {
			return r, err
		}
	}
	return r, nil
}

// meanPayoffLP returns the paper's MinMeanPayoff of an end component, where x is a move's share of
// the long run:
//
//	min Σ x·cost   with   out(s) = in(s),   Σ x = 1.
func (m *MDP) meanPayoffLP(ctx context.Context, members []arena.State, inside []bool) (rational.Number, error) {
	n := m.newNetwork(func(s arena.State) int { return int(s) })
	for _, s := range members {
		for move, end := m.Moves(s); move < end; move++ {
			if inside[move] {
				n.addMove(m.Arena, move, m.Cost[move])
			}
		}
	}
	lp := n.program(costOf)
	for _, s := range members {
		lp.AddRow(n.balance[s], exact.Exactly(zero))
	}
	lp.AddRow(n.sum(func(column) rational.Number { return one }), exact.Exactly(one))
	result, err := m.programs.Optimise(ctx, "mean-payoff", lp, nil)
	if err != nil {
		return zero, err
	}
	return result.Objective, nil
}

// weightedMECQuotient collapses each component into one node, with a move "stay" that costs its
// frequency and leads to s₊, which is lost like the lost states. All other moves are free.
func (m *MDP) weightedMECQuotient(r weightedComponents) *network {
	quotient := m.newNetwork(func(s arena.State) int {
		switch {
		case m.Outcome[s] == arena.Lost:
			return lost
		case r.Of[s] >= 0:
			return int(r.Members[r.Of[s]][0])
		}
		return int(s)
	})
	for move := range arena.Move(m.NumMoves()) {
		if m.has(move) && !r.Inside[move] {
			quotient.addMove(m.Arena, move, 0)
		}
	}
	for c, members := range r.Members {
		quotient.columns = append(quotient.columns, column{fmt.Sprintf("stay_%d", c), arena.NoMove, r.frequency[c], one})
		quotient.flow(quotient.node(members[0]), one)
	}
	return quotient
}

// expectedFrequency returns the least expected frequency that violates with probability θ ≤ U.
func (m *MDP) expectedFrequency(ctx context.Context, theta rational.Number) (rational.Number, error) {
	r, err := m.weighR(ctx)
	if err != nil {
		return zero, err
	}
	return m.leastCost(ctx, "flow-quotient", m.weightedMECQuotient(r), theta)
}

// AtFrequency returns the greatest harm at a frequency of at most x, for reachability or a cap.
func (m *MDP) AtFrequency(ctx context.Context, x rational.Number) ([]Harm, error) {
	r, err := m.weighR(ctx)
	if err != nil {
		return nil, err
	}
	return m.reachAtMost(ctx, r, x)
}

// reachAtMost is AtFrequency. The lost states stay in the target, where the paper drops B.
func (m *MDP) reachAtMost(ctx context.Context, r weightedComponents, x rational.Number) ([]Harm, error) {
	var kept [][]arena.State
	for c, members := range r.Members {
		if r.frequency[c].Cmp(x) <= 0 {
			kept = append(kept, members)
		}
	}
	return m.reach(ctx, "Z", m.union(arena.Lost, kept), m.has)
}

// RemoveComponents is the paper's ComputeFrequency. It removes the components of the highest
// frequency until the others no longer break the objective, and returns that of the last to go.
// It requires that U breaks and C does not, so those of the least frequency need no test.
func (m *MDP) RemoveComponents(ctx context.Context, goal Goal) (rational.Number, error) {
	r, err := m.weighR(ctx)
	if err != nil {
		return zero, err
	}
	levels := slices.CompactFunc(slices.SortedFunc(slices.Values(r.frequency), rational.Number.Cmp), rational.Number.Equal)
	for i := len(levels) - 1; i > 0; i-- {
		harm, err := m.reachAtMost(ctx, r, levels[i-1])
		if err != nil || !goal.Breaks(m.Arena, harm) {
			return levels[i], err
		}
	}
	return levels[0], nil
}
