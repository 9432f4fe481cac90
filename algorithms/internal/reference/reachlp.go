package reference

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/rational"
)

// exits gives T_d·V_{i−cost(d)} for a disturbance d in layer i, or false if d costs more than i.
type exits func(arena.Move) (violation rational.Number, affordable bool)

func noExits(arena.Move) (rational.Number, bool) { return zero, false }

// reachabilityLP returns the program whose solution is the greatest probability of reaching a target:
//
//	min Σ V_s   with   V_s = 1 in the target,   V_s ≥ 0,
//	                   V_s ≥ T_a·V            for each move a that stays in the program,
//	                   V_s ≥ T_d·V_{i−cost}   for each exit d.
//
// An exit's right side is known, so it is a bound rather than a row. Variable s belongs to state s.
func (m *inducedMDP) reachabilityLP(target []bool, stays func(arena.Move) bool, exit exits) *exact.Problem {
	lp := &exact.Problem{}
	for s := range arena.State(m.NumStates()) {
		values := exact.Exactly(one)
		if !target[s] {
			values = exact.AtLeast(zero)
			for move, end := m.Moves(s); move < end; move++ {
				if stays(move) {
					lp.AddRow(m.surplus(s, move), exact.AtLeast(zero))
				} else if worth, ok := exit(move); ok && worth.Cmp(values.Lower) > 0 {
					values.Lower = worth
				}
			}
		}
		lp.AddVariable(fmt.Sprintf("V_%d", s), one, values)
	}
	return lp
}

// surplus returns V_s − T·V.
func (m *inducedMDP) surplus(s arena.State, move arena.Move) []exact.Term {
	terms := []exact.Term{{Variable: exact.Variable(s), Coefficient: one}}
	for b, end := m.Branches(move); b < end; b++ {
		terms = append(terms, exact.Term{Variable: exact.Variable(m.Target[b]), Coefficient: m.Probability(b).Neg()})
	}
	return terms
}

// reach returns the greatest probability of reaching a target by the allowed moves.
func (m *inducedMDP) reach(ctx context.Context, name string, target []bool, allowed func(arena.Move) bool) (vector, error) {
	result, err := m.optimise(ctx, "reachability-"+name, m.reachabilityLP(target, allowed, noExits), nil)
	if err != nil {
		return nil, err
	}
	return result.Values, nil
}

// iterativeLP returns the solver of LP_0, LP_1, …, each of which starts from the last one's basis.
// Player 2's moves are free, so they stay in the layer; the paper charges them as disturbances.
func (m *inducedMDP) iterativeLP() layerSolver {
	b := m.setB()
	var basis *exact.Basis
	return func(ctx context.Context, i int64, exit exits) (solution, error) {
		result, err := m.optimise(ctx, fmt.Sprintf("LP_%d", i), m.reachabilityLP(b, m.hasFree, exit), basis)
		if err != nil {
			return solution{}, err
		}
		basis = result.Basis
		return solution{result.Values, arena.Filled(m.NumStates(), arena.NoMove)}, nil
	}
}

// undisturbed solves LP_0.
func (m *inducedMDP) undisturbed(ctx context.Context) (solution, error) {
	return m.iterativeLP()(ctx, 0, noExits)
}

// cooperative solves layer 0 where all the choices are Player 1's, by the program for its own target.
func (m *inducedMDP) cooperative(ctx context.Context) (solution, error) {
	values, err := m.reach(ctx, "G", m.decidedOrEndless(arena.Won, m.EndlessWins), m.hasFree)
	if err != nil {
		return solution{}, err
	}
	g := layerGame(m.Arena, noExits)
	choices, ok := g.optimalChoices(values, zero)
	if !ok {
		return solution{}, defect("the solution of the reachability LP is not the value")
	}
	return solution{complement(values), g.controller(choices)}, nil
}
