package algorithms

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// The functions here answer what package reduce turns into a plain question: they ask that, and map the answer back.

func needsReduction(query model.Query, strategy *model.Strategy) bool {
	return query.Formula != nil || query.Reward != nil && query.Reward.Kind != model.UntilGoal || strategy.Timed()
}

// admit checks the arguments of a question that is to be reduced.
func admit(game *model.Game, invalid error, strategy *model.Strategy, opts Options) error {
	switch {
	case game == nil:
		return errors.New("there is no game")
	case strategy != nil && strategy.Game() != game:
		return errors.New("the strategy was made for another game")
	}
	return cmp.Or(invalid, opts.validate(), game.RequireController())
}

func reduceObjective(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, opts Options) (*reduce.Reduction, error) {
	if err := admit(game, objective.Validate(), strategy, opts); err != nil {
		return nil, err
	}
	r, err := reduce.Objective(ctx, game, objective, strategy, opts.MaxStates)
	return r, stopped(ctx, err, StoppedError{Measure: opts.Measure})
}

func evaluateReduced(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, opts Options) (*Evaluation, error) {
	r, err := reduceObjective(ctx, game, objective, strategy, opts)
	if err != nil {
		return nil, err
	}
	e, err := Evaluate(ctx, r.Game, r.Objective, r.Strategy, opts)
	if err != nil {
		return nil, err
	}
	e.Silent = r.States(e.Silent)
	restate(e.Certificate, r, strategy)
	for _, attack := range []**model.Attack{&e.WorstAttack, &e.ExpectedAttack} {
		if *attack, err = r.Attack(*attack); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func synthesizeReduced(ctx context.Context, game *model.Game, objective model.Objective, opts Options) (*Synthesis, error) {
	r, err := reduceObjective(ctx, game, objective, nil, opts)
	if err != nil {
		return nil, err
	}
	found, err := Synthesize(ctx, r.Game, r.Objective, opts)
	if err != nil {
		return nil, err
	}
	restate(found.Certificate, r, nil)
	if found.BestUndisturbed != nil {
		found.BestUndisturbed = new(r.Bounded(*found.BestUndisturbed))
	}
	for _, strategy := range []**model.Strategy{&found.WorstStrategy, &found.ExpectedStrategy} {
		if *strategy, err = r.Controller(*strategy); err != nil {
			return nil, err
		}
	}
	return found, nil
}

func optimizeReduced(ctx context.Context, game *model.Game, query model.Query, opts Options) (*Optimum, error) {
	if err := admit(game, query.Validate(), nil, opts); err != nil {
		return nil, err
	}
	r, err := reduce.Query(ctx, game, query, nil, opts.MaxStates)
	if err != nil {
		return nil, stopped(ctx, err, StoppedError{})
	}
	optimum, err := Probability(ctx, r.Game, r.Query, opts)
	if err != nil {
		return nil, err
	}
	restate(optimum.Certificate, r, nil)
	optimum.Value = r.Value(optimum.Value)
	if optimum.Strategy, err = r.Controller(optimum.Strategy); err != nil {
		return nil, err
	}
	return optimum, nil
}

// restate puts a certificate for the product, unless it is nil, in the terms of the question that was asked.
func restate(c *proofs.Certificate, r *reduce.Reduction, strategy *model.Strategy) {
	if c == nil {
		return
	}
	if c.Format, c.Strategy = proofs.Format2, nil; strategy != nil {
		c.Strategy = certify.Strategy(strategy, strategy.Game().Name)
	}
	for i, name := range c.States {
		s, _ := strconv.Atoi(name) // the product's states have no other names
		c.States[i] = r.Name(model.State(s))
	}
	for _, number := range []**proofs.Fraction{&c.Claim.Value, &c.Claim.Lower, &c.Claim.Upper} {
		if *number != nil {
			value := r.Value(rational.FromRat((*number).Rat())).Rat()
			*number = new(proofs.NewFraction(value.Num(), value.Denom()))
		}
	}
}
