package smt

import (
	"context"

	"github.com/brink/brink/rational"
)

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
