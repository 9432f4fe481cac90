package conform

import (
	"fmt"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

var errNotPlain = fmt.Errorf("%w: brute force for a path formula, a reward or a strategy with a clock", model.ErrUnsupported)

// Evaluate returns the breaking points of a strategy, by brute force. A nil strategy is silent
// everywhere. The error wraps [model.ErrLimit] unless the game is tiny: about ten states with a
// choice, the strategy's memory included, and a worst-case transient of at most 500.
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
// [Evaluate].
func Probability(game *model.Game, query model.Query) (rational.Number, error) {
	if !query.Plain() {
		return rational.Number{}, errNotPlain
	}
	free, err := oracle.Explore(game, query.Wanted(), nil)
	if err != nil {
		return rational.Number{}, err
	}
	budgets, err := oracle.NewBudgets(free)
	if err != nil {
		return rational.Number{}, err
	}
	if query.Minimize {
		return budgets.At(0), nil
	}
	return rational.One().Sub(budgets.At(0)), nil
}

func bruteForce(game *model.Game, objective model.Objective, strategy *model.Strategy) (model.Answer, error) {
	if !objective.Plain() || strategy.Timed() {
		return model.Answer{}, errNotPlain
	}
	if err := objective.Validate(); err != nil {
		return model.Answer{}, err
	}
	solver, err := oracle.For(game, objective.Path, strategy)
	if err != nil {
		return model.Answer{}, err
	}
	return solver.Answer(objective)
}
