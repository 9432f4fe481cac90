package evaluation

import (
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/rational"
)

// network is an MDP as a linear program: a variable x ≥ 0 for each column, which is how often it is
// played, and for each node the form out − in.
type network struct {
	node    func(arena.State) int
	columns []column
	balance [][]exact.Term // by node
}

// The places where a flow ends, which are no nodes.
const (
	won  = -1
	lost = -2
)

type column struct {
	name       string
	move       arena.Move
	cost, harm rational.Number
}

func costOf(c column) rational.Number { return c.cost }

func harmOf(c column) rational.Number { return c.harm }

func (m *MDP) newNetwork(node func(arena.State) int) *network {
	return &network{node: node, balance: make([][]exact.Term, m.NumStates())}
}

// flow lets the last column take something out of a node. What it brings to lost is harm.
func (n *network) flow(node int, outward rational.Number) {
	if last := len(n.columns) - 1; node >= 0 {
		n.balance[node] = append(n.balance[node], exact.Term{Variable: exact.Variable(last), Coefficient: outward})
	} else if node == lost {
		n.columns[last].harm = n.columns[last].harm.Sub(outward)
	}
}

func (n *network) addMove(a *arena.Arena, move arena.Move, cost int32) {
	n.columns = append(n.columns, column{fmt.Sprintf("x_%d", move), move, rational.Int(int64(cost)), Step(a, move, Sign(a))})
	n.flow(n.node(a.Reverse().Owner[move]), one)
	for b, end := a.Branches(move); b < end; b++ {
		n.flow(n.node(a.Target[b]), a.Probability(b).Neg())
	}
}

// program returns the program that minimises a sum over the columns, as yet without rows.
func (n *network) program(weight func(column) rational.Number) *exact.Problem {
	lp := &exact.Problem{}
	for _, c := range n.columns {
		lp.AddVariable(c.name, weight(c), exact.AtLeast(zero))
	}
	return lp
}

func (n *network) sum(weight func(column) rational.Number) (terms []exact.Term) {
	for i, c := range n.columns {
		if x := weight(c); !x.IsZero() {
			terms = append(terms, exact.Term{Variable: exact.Variable(i), Coefficient: x})
		}
	}
	return terms
}

// flowLP returns the rows of the paper's SSP-LP, and the harm of starting:
//
//	out(s) − in(s) ≤ initial(s) at every node.
//
// Flow that ends early stands for an adversary that stops disturbing. For a reward the rows are equations,
// since the run goes on. Flow that goes round without a source then stands for the adversary that enters a
// loop ever more rarely, and stays ever longer.
func (m *MDP) flowLP(n *network, weight func(column) rational.Number) (lp *exact.Problem, outset rational.Number) {
	lp, supply := n.program(weight), make([]rational.Number, len(n.balance))
	for _, start := range m.Initial {
		if node := n.node(start.State); node >= 0 {
			supply[node] = supply[node].Add(start.Probability)
		} else if node == lost {
			outset = outset.Add(start.Probability)
		}
	}
	for node, terms := range n.balance {
		if len(terms) > 0 || !supply[node].IsZero() {
			lp.AddRow(terms, exact.Range{Lower: supply[node], Upper: supply[node], HasLower: m.sign != 0, HasUpper: true})
		}
	}
	return lp, outset
}

// leastCost solves   min Σ x·cost   with   Σ x·harm ≥ θ.
func (m *MDP) leastCost(ctx context.Context, name string, n *network, theta rational.Number) (rational.Number, error) {
	lp, outset := m.flowLP(n, costOf)
	lp.AddRow(n.sum(harmOf), exact.AtLeast(theta.Sub(outset)))
	result, err := m.programs.Optimise(ctx, name, lp, nil)
	if err != nil {
		return zero, err
	}
	return result.Objective, nil
}

// greatestHarm solves   max Σ x·harm   with   Σ x·cost ≤ budget.   If no flow ends the run, that is −∞.
func (m *MDP) greatestHarm(ctx context.Context, played func(arena.Move) bool, budget rational.Number) (Harm, error) {
	n := m.transientNetwork(played)
	lp, outset := m.flowLP(n, func(c column) rational.Number { return c.harm.Neg() })
	lp.AddRow(n.sum(costOf), exact.AtMost(budget))
	result, err := m.programs.Solve(ctx, "flow-budget", lp, nil)
	switch {
	case err != nil:
		return Harm{}, err
	case result.Status == exact.Unbounded:
		return Harm{}, Defect("flow-budget is unbounded")
	case result.Status == exact.Infeasible:
		return Harm{Infinite: -1}, nil
	}
	return Harm{Number: outset.Sub(result.Objective)}, nil
}

// transientNetwork has the moves that are played, outside B and where they can lead. B counts as lost.
func (m *MDP) transientNetwork(played func(arena.Move) bool) *network {
	b, reached := m.setB(), m.reached(played)
	n := m.newNetwork(func(s arena.State) int {
		switch {
		case b[s]:
			return lost
		case m.Outcome[s] == arena.Won:
			return won
		}
		return int(s)
	})
	for move, s := range m.Reverse().Owner {
		if played(arena.Move(move)) && reached[s] && !b[s] {
			n.addMove(m.Arena, arena.Move(move), m.Cost[move])
		}
	}
	return n
}

// hasFreeLoop reports whether some chance, however cheap, makes a capped reward infinite.
func (m *MDP) hasFreeLoop() bool {
	b := m.setB()
	for s, reached := range m.reached(m.has) {
		if reached && b[s] {
			return m.Cap()
		}
	}
	return false
}

// expectedTransient returns the least expected cost of a harm θ that finitely many disturbances can do.
func (m *MDP) expectedTransient(ctx context.Context, theta rational.Number) (rational.Number, error) {
	if m.hasFreeLoop() {
		return zero, nil
	}
	return m.leastCost(ctx, "flow", m.transientNetwork(m.has), theta)
}

// WithinMean returns the supremum of the harm at an expected cost of at most a positive budget.
func (m *MDP) WithinMean(ctx context.Context, budget rational.Number) (Harm, error) {
	if m.hasFreeLoop() {
		return Harm{Infinite: 1}, nil
	}
	return m.greatestHarm(ctx, m.has, budget)
}

// support returns the moves that some flow of the harm θ and the given cost plays. An adversary of that
// cost cannot enter a loop to which they do not lead. Each round but the last adds a move.
func (m *MDP) support(ctx context.Context, theta, cost rational.Number) (func(arena.Move) bool, error) {
	if !m.Cap() { // a loop is of no use
		return m.has, nil
	}
	n, known := m.transientNetwork(m.has), make([]bool, m.NumMoves())
	played := func(move arena.Move) bool { return known[move] }
	for before := []bool(nil); !slices.Equal(before, known); {
		before = slices.Clone(known)
		lp, _ := m.flowLP(n, func(c column) rational.Number {
			if known[c.move] {
				return zero
			}
			return one.Neg()
		})
		lp.AddRow(n.sum(harmOf), exact.AtLeast(theta))
		lp.AddRow(n.sum(costOf), exact.AtMost(cost))
		result, err := m.programs.Optimise(ctx, "flow-support", lp, nil)
		if err != nil {
			return nil, err
		}
		for i, c := range n.columns {
			known[c.move] = known[c.move] || !result.Values[i].IsZero()
		}
	}
	return played, nil
}
