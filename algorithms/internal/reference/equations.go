package reference

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/rational"
)

// affine is constant + Σ probability·V_vertex.
type affine struct {
	constant rational.Number
	terms    []successor
}

func (f affine) at(values vector) rational.Number {
	sum := f.constant
	for _, term := range f.terms {
		sum = sum.Add(term.probability.Mul(values[term.vertex]))
	}
	return sum
}

// equation says that a vertex's value is the greatest or the least of some forms.
type equation struct {
	maximises bool
	forms     []affine
}

// best returns the right side at the given values, and the forms that attain it.
func (q equation) best(values vector) (best rational.Number, tight []int) {
	for i, f := range q.forms {
		value := f.at(values)
		switch order := value.Cmp(best); {
		case i == 0 || order != 0 && order > 0 == q.maximises:
			best, tight = value, []int{i}
		case order == 0:
			tight = append(tight, i)
		}
	}
	return best, tight
}

// equations returns the game's equations, by vertex. A step is worth reward + carried·T·V.
func (g *gadgetGame) equations(worth func(step option) (reward, carried rational.Number)) []equation {
	system := make([]equation, len(g.vertices))
	for v, vertex := range g.vertices {
		system[v].maximises = vertex.maximises
		for _, o := range vertex.options {
			f, carried := affine{constant: o.payoff}, one
			if o.step {
				f.constant, carried = worth(o)
			}
			for _, next := range o.next {
				f.terms = append(f.terms, successor{next.vertex, next.probability.Mul(carried)})
			}
			system[v].forms = append(system[v].forms, f)
		}
	}
	return system
}

// total returns the equations of the game in which Player 1 also earns price for each unit of cost.
func (g *gadgetGame) total(price rational.Number) []equation {
	return g.equations(func(o option) (reward, carried rational.Number) { return o.reward(price), one })
}

// stopping is total under assumption A3: steps leak ε to the sink that an endless run stands for.
// The paper always leaks to B, which is wrong for safety.
func (g *gadgetGame) stopping(price, epsilon rational.Number) []equation {
	leaks, rest := g.leaks(), one.Sub(epsilon)
	return g.equations(func(o option) (reward, carried rational.Number) {
		if !leaks[o.move] {
			return o.reward(price), one
		}
		return rest.Mul(o.reward(price)).Add(epsilon.Mul(g.endless())), rest
	})
}

// leaks returns, by move, a set of steps that has one in every end component, which is enough to
// stop every run. The paper lets all steps leak, but each row with an ε lengthens the solver's
// numbers. Each round takes the moves of the state that is entered most within its component.
func (g *gadgetGame) leaks() []bool {
	a := g.arena
	leaks, sealed := make([]bool, a.NumMoves()), make([]bool, a.NumMoves())
	for _, vertex := range g.vertices {
		for _, o := range vertex.options {
			if o.step {
				sealed[o.move] = true
			}
		}
	}
	for {
		components := a.EndComponents(func(m arena.Move) bool { return sealed[m] })
		if len(components.Members) == 0 {
			return leaks
		}
		entered := make([]int, a.NumStates())
		for m, inside := range components.Inside {
			for _, s := range a.Targets(arena.Move(m)) {
				if inside {
					entered[s]++
				}
			}
		}
		for _, members := range components.Members {
			hub := slices.MaxFunc(members, func(s, t arena.State) int { return entered[s] - entered[t] })
			for m, end := a.Moves(hub); m < end; m++ {
				if components.Inside[m] {
					leaks[m], sealed[m] = true, false
				}
			}
		}
	}
}

// discounted returns the equations of the mean reward under the discount 1 − ε. That is a stopping
// game too: it stops with probability ε, and then pays the reward of that step.
func (g *gadgetGame) discounted(price, epsilon rational.Number) []equation {
	return g.equations(func(o option) (reward, carried rational.Number) {
		return epsilon.Mul(o.reward(price)), one.Sub(epsilon)
	})
}

// binary returns the equations under assumption A1, that none has more than two forms. The last
// two of a longer one move to a new vertex, until it is short enough.
func binary(system []equation) []equation {
	system = slices.Clone(system)
	for v := range len(system) {
		for forms := system[v].forms; len(forms) > 2; forms = system[v].forms {
			kept := len(forms) - 2
			system[v].forms = slices.Concat(forms[:kept], []affine{{terms: []successor{{len(system), one}}}})
			system = append(system, equation{system[v].maximises, forms[kept:]})
		}
	}
	return system
}

// tightOptions checks that the values of the states are a fixpoint of the game's equations, and
// returns for each vertex the options that attain its value.
func (g *gadgetGame) tightOptions(system []equation, ofStates vector) (tight [][]int, ok bool) {
	values := append(slices.Clone(ofStates), make(vector, len(system)-len(ofStates))...)
	tight = make([][]int, len(system))
	for v := range g.inOrder {
		if values[v], tight[v] = system[v].best(values); v < len(ofStates) && !values[v].Equal(ofStates[v]) {
			return nil, false
		}
	}
	return tight, true
}

func firstOptions(tight [][]int) choices {
	chosen := make(choices, len(tight))
	for v, options := range tight {
		chosen[v] = options[0]
	}
	return chosen
}

// optimalChoices checks that values are those of the game in which Player 1 also earns price for
// each unit of cost, and returns optimal strategies.
//
// A fixpoint is the value exactly if the side that loses by an endless run can, on tight options,
// force the game towards an end or a state worth no more to it than such a run. The options by
// which it does so are its strategy; the other side may take any tight option.
func (g *gadgetGame) optimalChoices(values vector, price rational.Number) (choices, bool) {
	tight, ok := g.tightOptions(g.total(price), values)
	if !ok || slices.ContainsFunc(values, func(x rational.Number) bool { return x.Sign() < 0 || x.Cmp(one) > 0 }) {
		return nil, false
	}
	a := newAttractor(g, tight)
	for s, value := range values {
		if value.Equal(g.endless()) {
			a.join(s)
		}
	}
	return a.chosen, a.close() == len(g.vertices)
}
