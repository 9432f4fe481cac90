package reference

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"

	"github.com/brink/brink/algorithms/internal/reference/evaluation"
	"github.com/brink/brink/rational"
	"github.com/brink/brink/smt"
)

// solveGame returns the values, by state, of the game in which Player 1 earns the payoff at the end
// and price for each unit of cost, and optimal strategies for both sides.
//
// The QP needs a stopping game, whose values are within ε·n·D of the game's, for n states and the
// determinant bound D. To see it, let the side that loses by an endless run play its optimal
// strategy, and the other side its best one in the stopping game. Each step then loses at most ε,
// and a visit to a state is followed by fewer than 1/det(I − P) ≤ D further ones on average. The run
// does end, for a cycle with a cost would be worth more than price/(2εnD) > 1 in the stopping game.
// So with ε ≤ 2^−digits/(nD) the leak moves each value by at most one unit of the last digit.
func (e *Engine) solveGame(ctx context.Context, name string, g *gadgetGame, price rational.Number) (vector, choices, error) {
	p := newPrecision(g.denominators(price, 0))
	epsilon := rational.PowerOfTwo(-p.digits - p.determinantBits - bits.Len(uint(g.arena.NumStates())))
	values, err := e.solveQP(ctx, name, g.stopping(price, epsilon), g.arena.NumStates(), 0, p)
	if err != nil {
		return nil, nil, err
	}
	chosen, ok := g.optimalChoices(values, price)
	if !ok {
		return nil, nil, e.rejectSolver(name)
	}
	return values, chosen, nil
}

// solveDiscounted returns optimal strategies for the mean reward under the discount 1 − 2^−shift.
func (e *Engine) solveDiscounted(ctx context.Context, g *gadgetGame, price rational.Number, shift int) (choices, error) {
	const name = "QP-discounted"
	system := g.discounted(price, rational.PowerOfTwo(-shift))
	greatest := price.Mul(rational.Int(evaluation.GreatestCost(g.arena))).Ceil()
	values, err := e.solveQP(ctx, name, system, g.arena.NumStates(), greatest.BitLen()-1, newPrecision(g.denominators(price, shift)))
	if err != nil {
		return nil, err
	}
	tight, ok := g.tightOptions(system, values) // a stopping game has one fixpoint
	if !ok {
		return nil, e.rejectSolver(name)
	}
	return firstOptions(tight), nil
}

func (e *Engine) rejectSolver(name string) error {
	return e.solver.Reject("gave answers that do not spell the solution of " + name)
}

// solveQP returns the first few values of a stopping game, which are less than 2^(first+1).
// It extracts each bit by bit, and rounds it to the fraction that the precision singles out.
func (e *Engine) solveQP(ctx context.Context, name string, system []equation, wanted, first int, p precision) (vector, error) {
	values := make(vector, wanted)
	var unknown []smt.Variable
	for v, q := range system[:wanted] {
		if len(q.forms) == 1 && len(q.forms[0].terms) == 0 {
			values[v] = q.forms[0].constant // a sink, which the program fixes
		} else {
			unknown = append(unknown, smt.Variable(v))
		}
	}
	e.Hooks.Stage(fmt.Sprintf("solving %s: %d values of %d bits", name, len(unknown), first+1+p.digits))
	err := e.converse(ctx, name, func(solver *smt.Solver) error {
		normal := binary(system)
		factors, err := findZeroFactors(ctx, solver, normal)
		if err != nil {
			return err
		}
		declareWithZeroFactors(solver, normal, factors)
		assertQP(solver, normal)
		truncated, err := solver.Extract(ctx, unknown, first, -p.digits)
		for i, x := range truncated {
			values[unknown[i]] = p.recover(x)
		}
		return err
	})
	return values, err
}

// assertQP states that the paper's QP has the optimum 0, for equations in the normal form:
//
//	min Σ (V_s − f)(V_s − g)   with   V_s ≥ f, V_s ≥ g where Player 1 chooses between f and g,
//	                                  V_s ≤ f, V_s ≤ g where the adversary does.
//
// No product is negative, so the sum is 0 exactly if each product has a factor 0, and that is a
// disjunction in linear arithmetic. A stopping game has one such point (Condon).
func assertQP(solver *smt.Solver, system []equation) {
	for v, q := range system {
		var factorIsZero []smt.Formula
		for i := range q.forms {
			greater, lesser := q.factor(v, i)
			solver.Assert(smt.AtLeast(greater, lesser))
			factorIsZero = append(factorIsZero, smt.AtLeast(lesser, greater))
		}
		solver.Assert(smt.Or(factorIsZero...))
	}
}

// factor returns the two sides of the constraint between vertex v, whose equation is q, and its form i.
func (q equation) factor(v, i int) (greater, lesser smt.Term) {
	if q.maximises {
		return smt.Variable(v).Term(), q.forms[i].term()
	}
	return q.forms[i].term(), smt.Variable(v).Term()
}

func (f affine) term() smt.Term {
	var terms []smt.Term
	if !f.constant.IsZero() {
		terms = append(terms, smt.Constant(f.constant))
	}
	for _, term := range f.terms {
		terms = append(terms, smt.Variable(term.vertex).Times(term.probability))
	}
	return smt.Sum(terms...)
}

// precision says how many binary digits after the point single out a value, when scale·value has a
// denominator of at most D ≤ 2^determinantBits. Two such fractions differ by at least 1/D², which
// is at least four units of the last digit, scaled.
type precision struct {
	determinantBits, digits int
	scale                   rational.Number
}

func newPrecision(determinant, scale *big.Int) precision {
	ceilLog := func(x *big.Int) int { return new(big.Int).Sub(x, big.NewInt(1)).BitLen() }
	return precision{ceilLog(determinant), 2 + 2*ceilLog(determinant) + ceilLog(scale), rational.FromBig(scale, big.NewInt(1))}
}

// recover finds the value by continued fractions. Cutting off the digits loses less than one unit,
// and the leak moves the value by at most one more, either way.
func (p precision) recover(truncated rational.Number) rational.Number {
	unit := rational.PowerOfTwo(-p.digits)
	low, high := truncated.Sub(unit), truncated.Add(unit).Add(unit)
	return rational.Simplest(low.Mul(p.scale), high.Mul(p.scale)).Div(p.scale)
}
