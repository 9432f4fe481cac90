package reference

import (
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// weightedComponents is the set R, with the least frequency that keeps a run in each component.
type weightedComponents struct {
	arena.EndComponents
	frequency []rational.Number
}

func (m *inducedMDP) weighR(ctx context.Context) (r weightedComponents, err error) {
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
func (m *inducedMDP) meanPayoffLP(ctx context.Context, members []arena.State, inside []bool) (rational.Number, error) {
	place := make(map[arena.State]int, len(members))
	for i, s := range members {
		place[s] = i
	}
	n := newNetwork(len(members), func(s arena.State) int { return place[s] })
	var total []exact.Term
	for _, s := range members {
		for move, end := m.Moves(s); move < end; move++ {
			if inside[move] {
				x := n.addMove(m.Arena, move, rational.Int(int64(m.Cost[move])))
				total = append(total, exact.Term{Variable: x, Coefficient: one})
			}
		}
	}
	for _, terms := range n.balance {
		n.AddRow(terms, exact.Exactly(zero))
	}
	n.AddRow(total, exact.Exactly(one))
	result, err := m.optimise(ctx, "mean-payoff", &n.Problem, nil)
	if err != nil {
		return zero, err
	}
	return result.Objective, nil
}

// weightedMECQuotient collapses each component into one node, with a move "stay" that costs its
// frequency and leads to the node s₊. The lost states are part of s₊, and all other moves are free.
func (m *inducedMDP) weightedMECQuotient(r weightedComponents) (quotient *network, sPlus int) {
	sPlus = m.NumStates()
	quotient = newNetwork(sPlus+1, func(s arena.State) int {
		switch {
		case m.Outcome[s] == arena.Lost:
			return sPlus
		case r.Of[s] >= 0:
			return int(r.Members[r.Of[s]][0])
		}
		return int(s)
	})
	for move := range arena.Move(m.NumMoves()) {
		if m.has(move) && !r.Inside[move] {
			quotient.addMove(m.Arena, move, zero)
		}
	}
	for c, members := range r.Members {
		stay := quotient.AddVariable(fmt.Sprintf("stay_%d", c), r.frequency[c], exact.AtLeast(zero))
		quotient.flow(stay, quotient.node(members[0]), one)
		quotient.flow(stay, sPlus, one.Neg())
	}
	return quotient, sPlus
}

// expectedFrequency returns the least expected frequency that violates with probability θ ≤ U.
func (m *inducedMDP) expectedFrequency(ctx context.Context, theta rational.Number) (rational.Number, error) {
	r, err := m.weighR(ctx)
	if err != nil {
		return zero, err
	}
	quotient, sPlus := m.weightedMECQuotient(r)
	return m.flowLP(ctx, "flow-quotient", quotient, sPlus, theta)
}

// reachAtMost returns the greatest probability of violation at a frequency of at most x.
// The lost states stay in the target, where the paper drops B.
func (m *inducedMDP) reachAtMost(ctx context.Context, r weightedComponents, x rational.Number) (vector, error) {
	var kept [][]arena.State
	for c, members := range r.Members {
		if r.frequency[c].Cmp(x) <= 0 {
			kept = append(kept, members)
		}
	}
	return m.reach(ctx, "Z", m.union(arena.Lost, kept), m.has)
}

// removeComponents is the paper's ComputeFrequency. It removes the components of the highest
// frequency until the others no longer break the objective, and returns that of the last to go.
// It requires that U breaks and C does not, so those of the least frequency need no test.
func (m *inducedMDP) removeComponents(ctx context.Context, objective model.Objective) (rational.Number, error) {
	r, err := m.weighR(ctx)
	if err != nil {
		return zero, err
	}
	levels := slices.CompactFunc(slices.SortedFunc(slices.Values(r.frequency), rational.Number.Cmp), rational.Number.Equal)
	for i := len(levels) - 1; i > 0; i-- {
		violation, err := m.reachAtMost(ctx, r, levels[i-1])
		if err != nil || !breaks(objective, m.Arena, violation) {
			return levels[i], err
		}
	}
	return levels[0], nil
}
