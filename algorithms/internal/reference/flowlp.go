package reference

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/rational"
)

// network is an MDP as a linear program: a variable x ≥ 0 for each move, which is how often it is
// played, and for each node the form out − in.
type network struct {
	exact.Problem
	node    func(arena.State) int
	balance [][]exact.Term // by node
}

func newNetwork(nodes int, node func(arena.State) int) *network {
	return &network{node: node, balance: make([][]exact.Term, nodes)}
}

func (n *network) flow(x exact.Variable, node int, outward rational.Number) {
	n.balance[node] = append(n.balance[node], exact.Term{Variable: x, Coefficient: outward})
}

func (n *network) addMove(a *arena.Arena, move arena.Move, cost rational.Number) exact.Variable {
	x := n.AddVariable(fmt.Sprintf("x_%d", move), cost, exact.AtLeast(zero))
	n.flow(x, n.node(a.Reverse().Owner[move]), one)
	for b, end := a.Branches(move); b < end; b++ {
		n.flow(x, n.node(a.Target[b]), a.Probability(b).Neg())
	}
	return x
}

// flowLP solves the paper's SSP-LP, the least expected cost of reaching a node with probability θ:
//
//	min Σ x·cost   with   out(s) − in(s) ≤ initial(s) at every other node,
//	                      in(target) + initial(target) ≥ θ.
//
// Flow that ends early stands for an adversary that stops disturbing.
func (m *inducedMDP) flowLP(ctx context.Context, name string, n *network, target int, theta rational.Number) (rational.Number, error) {
	supply := make(vector, len(n.balance))
	supply[target] = theta.Neg()
	for _, start := range m.Initial {
		node := n.node(start.State)
		supply[node] = supply[node].Add(start.Probability)
	}
	for node, terms := range n.balance {
		if len(terms) > 0 || node == target {
			n.AddRow(terms, exact.AtMost(supply[node]))
		}
	}
	result, err := m.optimise(ctx, name, &n.Problem, nil)
	if err != nil {
		return zero, err
	}
	return result.Objective, nil
}

// expectedTransient returns the least expected cost of reaching B with probability θ ≤ C.
func (m *inducedMDP) expectedTransient(ctx context.Context, theta rational.Number) (rational.Number, error) {
	b, target := m.setB(), m.NumStates()
	n := newNetwork(target+1, func(s arena.State) int {
		if b[s] {
			return target
		}
		return int(s)
	})
	for move := range arena.Move(m.NumMoves()) {
		if m.has(move) && !b[m.Reverse().Owner[move]] {
			n.addMove(m.Arena, move, rational.Int(int64(m.Cost[move])))
		}
	}
	return m.flowLP(ctx, "flow", n, target, theta)
}
