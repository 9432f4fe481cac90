package smt

import (
	"context"

	"github.com/brink/brink/rational"
)

// Settle asserts the first of some alternatives that can hold; the last needs no question, since it
// requires that one of them can. Where the assertions have one solution this loses nothing, and it
// spares the solver the same search at every later question.
func (s *Solver) Settle(ctx context.Context, alternatives ...Formula) error {
	for len(alternatives) > 1 {
		answers, err := s.Satisfiable(ctx, alternatives[0])
		if err != nil {
			return err
		}
		if answers[0] {
			alternatives = alternatives[:1]
		} else {
			alternatives = alternatives[1:]
		}
	}
	s.Assert(Or(alternatives...))
	return nil
}

// Extract returns the values of variables that the assertions determine, cut off after their binary
// digits of weight 2^first down to 2^last. It requires 0 ≤ value < 2^(first+1).
//
// Each digit costs one question: can the variable be at least its digits so far, followed by a 1?
// The variables advance together, so that one exchange with the solver serves them all.
func (s *Solver) Extract(ctx context.Context, variables []Variable, first, last int) ([]rational.Number, error) {
	known := make([]rational.Number, len(variables))
	questions := make([]Formula, len(variables))
	for digit := first; digit >= last; digit-- {
		weight := rational.PowerOfTwo(digit)
		for i, v := range variables {
			questions[i] = AtLeast(v.Term(), Constant(known[i].Add(weight)))
		}
		answers, err := s.Satisfiable(ctx, questions...)
		if err != nil {
			return nil, err
		}
		for i, set := range answers {
			if set {
				known[i] = known[i].Add(weight)
			}
		}
		s.bits += int64(len(variables))
	}
	return known, nil
}
