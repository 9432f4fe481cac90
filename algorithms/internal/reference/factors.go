package reference

import (
	"context"
	"fmt"

	"github.com/brink/brink/smt"
)

// findZeroFactors returns for each vertex of a stopping game in normal form a factor of the QP that is
// 0 at the optimum. Asserting them loses no solution, since there is only one. It spares the solver
// a search that is exponential in practice, and that it would repeat at every bit.
//
// This too learns from sat and unsat alone. A guess of the factors determines V. Where V then violates
// a constraint, the guess changes: at the adversary's vertices if there are any, else at Player 1's.
// That is strategy improvement (Hoffman and Karp), so no guess comes twice.
func findZeroFactors(ctx context.Context, solver *smt.Solver, system []equation) (choices, error) {
	guess := make(choices, len(system))
	for tried := map[string]bool{}; !tried[fmt.Sprint(guess)]; {
		tried[fmt.Sprint(guess)] = true
		wrong, err := violated(ctx, solver, system, guess, false)
		if err == nil && len(wrong) == 0 {
			wrong, err = violated(ctx, solver, system, guess, true)
		}
		if err != nil || len(wrong) == 0 {
			return guess, err
		}
		for _, v := range wrong {
			guess[v] = 1 - guess[v]
		}
	}
	return nil, solver.Reject("gave answers that contradict each other")
}

// violated returns the vertices of one side whose other constraint cannot hold under the guess.
func violated(ctx context.Context, solver *smt.Solver, system []equation, guess choices, maximising bool) (wrong []int, err error) {
	var asked []int
	var questions []smt.Formula
	for v, q := range system {
		if len(q.forms) == 2 && q.maximises == maximising {
			asked, questions = append(asked, v), append(questions, smt.AtLeast(q.factor(v, 1-guess[v])))
		}
	}
	if len(asked) == 0 {
		return nil, nil
	}
	solver.Push()
	defer solver.Pop()
	declareWithZeroFactors(solver, system, guess)
	holds, err := solver.Satisfiable(ctx, questions...)
	for i := range holds {
		if !holds[i] {
			wrong = append(wrong, asked[i])
		}
	}
	return wrong, err
}

// declareWithZeroFactors makes the variables anew, as Z3 is many times slower on ones it has used.
func declareWithZeroFactors(solver *smt.Solver, system []equation, factors choices) {
	for v := range system {
		solver.Declare(smt.Variable(v))
	}
	for v, q := range system {
		solver.Assert(smt.Equal(q.factor(v, factors[v])))
	}
}
