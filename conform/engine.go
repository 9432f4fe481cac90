package conform

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Solve puts a case to one of Brink's engines. A certificate, if the options ask for one, names the
// case's property.
func (c Case) Solve(ctx context.Context, options algorithms.Options) (algorithms.Result, error) {
	var result algorithms.Result
	if c.Task == Prob {
		return result, errors.New("the case asks for a value, which Case.Optimum gives")
	}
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
		result.Certificate.Setting.Property = c.Property
	}
	return result, nil
}

// Optimum is [Case.Solve] for the task [Prob].
func (c Case) Optimum(ctx context.Context, options algorithms.Options) (algorithms.Optimum, error) {
	optima, err := algorithms.Guarantee(ctx, c.Game, c.Query, c.Strategy, c.Measure, []rational.Number{c.Budget}, options)
	if err != nil {
		return algorithms.Optimum{}, err
	}
	if certificate := optima[0].Certificate; certificate != nil {
		certificate.Setting.Property = c.Property
	}
	return optima[0], nil
}

// ask puts a case of any task to one of Brink's engines.
func (c Case) ask(ctx context.Context, options algorithms.Options) (Reply, *proofs.Certificate, error) {
	if c.Task == Prob {
		optimum, err := c.Optimum(ctx, options)
		return Reply{Value: Value{optimum.Value, optimum.Infinite}.String()}, optimum.Certificate, err
	}
	result, err := c.Solve(ctx, options)
	return ReplyOf(result.Answer), result.Certificate, err
}
