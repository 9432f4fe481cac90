package reference

import (
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/exact"
	"github.com/brink/brink/rational"
)

// responseLP constrains a value for each vertex to bound what one side can get against the other's
// fixed strategy: from above if Player 1 responds, from below if the adversary does. The price of a
// unit of cost is a variable, in which all rows are linear. Variable v belongs to vertex v.
type responseLP struct {
	exact.Problem
	game       *gadgetGame
	fixed      choices
	maximising bool // the side that responds
	price      exact.Variable
}

// weights give the cost of a responseLP: multiples of the price, and of the sum of the values.
type weights struct{ price, values rational.Number }

func newResponseLP(g *gadgetGame, fixed choices, maximising bool, prices exact.Range, cost weights) *responseLP {
	lp := &responseLP{game: g, fixed: fixed, maximising: maximising}
	for v := range g.vertices {
		lp.AddVariable(fmt.Sprintf("V_%d", v), cost.values, exact.AtLeast(zero))
	}
	lp.price = lp.AddVariable("price_1", cost.price, prices)
	return lp
}

// options returns what may be played at a vertex.
func (lp *responseLP) options(v int) []option {
	vertex := lp.game.vertices[v]
	if vertex.maximises == lp.maximising {
		return vertex.options
	}
	return vertex.options[lp.fixed[v]:][:1]
}

// bound adds the row x_v + extra ≥ constant + T·x, or ≤, for the variables x that start at first.
func (lp *responseLP) bound(first exact.Variable, v int, o option, constant rational.Number, extra ...exact.Term) {
	terms := append([]exact.Term{{Variable: first + exact.Variable(v), Coefficient: one}}, extra...)
	for _, next := range o.next {
		terms = append(terms, exact.Term{Variable: first + exact.Variable(next.vertex), Coefficient: next.probability.Neg()})
	}
	lp.AddRow(terms, exact.Range{Lower: constant, Upper: constant, HasLower: lp.maximising, HasUpper: !lp.maximising})
}

func (lp *responseLP) lessReward(o option) exact.Term {
	return exact.Term{Variable: lp.price, Coefficient: rational.Int(-o.cost)}
}

// boundTotal adds V_v ≥ payoff + price·cost + T·V, where Player 1 responds to a strategy that is
// optimal for the given values. For safety the adversary gives up where Player 1 has the value 1.
// Against that strategy no run avoids both those states and an end, so V is a bound there too.
func (lp *responseLP) boundTotal(values vector) {
	for v := range lp.game.vertices {
		options := lp.options(v)
		if lp.game.arena.EndlessWins && v < len(values) && values[v].IsOne() {
			options = []option{end(one)}
		}
		for _, o := range options {
			lp.bound(0, v, o, o.payoff, lp.lessReward(o))
		}
	}
}

// boundMean adds the rows of the multichain mean-payoff LP (Puterman, section 9.3) for the gain V
// and a bias h: V_v ≥ T·V and V_v + h_v ≥ price·cost + T·h. A jump takes no time, so its second row
// lacks V_v, and an end pays its payoff at every step from then on.
func (lp *responseLP) boundMean() {
	bias := lp.price + 1
	for v := range lp.game.vertices {
		lp.AddVariable(fmt.Sprintf("h_%d", v), zero, exact.Range{})
	}
	for v := range lp.game.vertices {
		for _, o := range lp.options(v) {
			lp.bound(0, v, o, o.payoff)
			if o.step {
				lp.bound(bias, v, o, zero, lp.lessReward(o), exact.Term{Variable: exact.Variable(v), Coefficient: one})
			} else if len(o.next) > 0 {
				lp.bound(bias, v, o, zero)
			}
		}
	}
}

// bestMeanResponse returns the mean payoff, by state, when one side responds best to the other.
func (e *Engine) bestMeanResponse(ctx context.Context, g *gadgetGame, fixed choices, maximising bool, price rational.Number) (vector, error) {
	cost := weights{values: one}
	if !maximising {
		cost.values = one.Neg()
	}
	lp := newResponseLP(g, fixed, maximising, exact.Exactly(price), cost)
	lp.boundMean()
	result, err := e.programs.Optimise(ctx, "best-response", &lp.Problem, nil)
	if err != nil {
		return nil, err
	}
	return result.Values[:g.arena.NumStates()], nil
}

// solveMeanPayoff is solveGame for the reward per step in the long run. It gives each state a value,
// where the paper gives one to a whole end component.
//
// It solves the discounted game until neither side can respond better to the other. Strategies that
// are optimal for a discount close enough to 1 are optimal for the mean, so the loop ends.
func (e *Engine) solveMeanPayoff(ctx context.Context, g *gadgetGame, price rational.Number) (vector, choices, error) {
	for shift := 4; ; shift *= 2 {
		chosen, err := e.solveDiscounted(ctx, g, price, shift)
		if err != nil {
			return nil, nil, err
		}
		upper, err := e.bestMeanResponse(ctx, g, chosen, true, price)
		if err != nil {
			return nil, nil, err
		}
		lower, err := e.bestMeanResponse(ctx, g, chosen, false, price)
		if err != nil || slices.EqualFunc(lower, upper, rational.Number.Equal) {
			return lower, chosen, err
		}
	}
}
