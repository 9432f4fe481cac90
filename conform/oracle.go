package conform

import (
	"errors"
	"fmt"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Evaluate returns the breaking points of a strategy, by brute force. A nil strategy is silent
// everywhere. The error wraps [model.ErrLimit] unless the game is tiny: about ten states with a
// choice, the strategy's memory and the objective's included, and a worst-case transient of at most 500.
func Evaluate(game *model.Game, objective model.Objective, strategy *model.Strategy) (model.Answer, error) {
	if strategy == nil {
		strategy = model.NewStrategyBuilder(game).Build()
	}
	return bruteForce(game, objective, strategy)
}

// Synthesize returns the greatest breaking points, by brute force, within the limits of [Evaluate].
func Synthesize(game *model.Game, objective model.Objective) (model.Answer, error) {
	return bruteForce(game, objective, nil)
}

// Probability returns the undisturbed value of a query, by brute force, within the limits of
// [Evaluate]. An infinite reward is an error; [Guarantee] gives it.
func Probability(game *model.Game, query model.Query) (rational.Number, error) {
	value, err := Guarantee(game, query, nil, model.Worst, rational.Number{})
	if err == nil && value.Infinite {
		err = errors.New("the reward is infinite")
	}
	return value.Number, err
}

// Value is a probability or an expected reward.
type Value struct {
	Number   rational.Number // zero if it is infinite
	Infinite bool
}

// String returns a fraction or "infinity".
func (v Value) String() string {
	if v.Infinite {
		return infinity
	}
	return v.Number.String()
}

const infinity = "infinity"

// Guarantee returns the value of a query that a strategy or, given nil, the best one keeps against
// every adversary within a budget: on every run, or in the mean if the measure is [model.Expected].
// It works by brute force, within the limits of [Evaluate].
func Guarantee(game *model.Game, query model.Query, strategy *model.Strategy, measure model.Measure, budget rational.Number) (Value, error) {
	if budget.Sign() < 0 {
		return Value{}, fmt.Errorf("the budget %s is negative", budget.Short())
	}
	solver, err := oracle.For(game, query, strategy)
	if err != nil {
		return Value{}, err
	}
	harm, err := solver.Guarantee(measure, budget)
	if err != nil {
		return Value{}, err
	}
	return Value{oracle.Convert(query, harm.Number), harm.Infinite != 0}, nil
}

func bruteForce(game *model.Game, objective model.Objective, strategy *model.Strategy) (model.Answer, error) {
	if err := objective.Validate(); err != nil {
		return model.Answer{}, err
	}
	solver, err := oracle.For(game, objective.Query(), strategy)
	if err != nil {
		return model.Answer{}, err
	}
	return solver.Answer(oracle.Goal(objective))
}
