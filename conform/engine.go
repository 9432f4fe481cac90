package conform

import (
	"context"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/proofs"
)

// Solve puts a case to one of Brink's engines. A certificate, if the options ask for one, names the
// case's property.
func (c Case) Solve(ctx context.Context, options algorithms.Options) (algorithms.Result, error) {
	var result algorithms.Result
	if c.Task == Eval {
		evaluation, err := algorithms.Evaluate(ctx, c.Game, c.Objective, c.Strategy, options)
		if err != nil {
			return result, err
		}
		result = evaluation.Result
	} else {
		synthesis, err := algorithms.Synthesize(ctx, c.Game, c.Objective, options)
		if err != nil {
			return result, err
		}
		result = synthesis.Result
	}
	if result.Certificate != nil {
		result.Certificate.Setting = proofs.Setting{Property: c.Property}
	}
	return result, nil
}
