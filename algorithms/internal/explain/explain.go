// Package explain describes where and how a strategy breaks. It reads the layers and the hull of the
// searches from every state at once, in floats: what it finds is for looking at, and proves nothing.
package explain

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
)

// Subject is a strategy to describe, with its breaking points.
type Subject struct {
	Objective model.Objective
	Strategy  *model.Strategy
	Answer    model.Answer
	MaxStates int
	Progress  func(string)
}

// Describe returns the margins by state of the game, and sets the details unless they are nil.
func (d Subject) Describe(ctx context.Context, x *Details) ([]Margin, error) {
	if reduce.Needed(d.Objective.Query(), d.Strategy) {
		return d.describeReduced(ctx, x)
	}
	d.Progress("finding each state's breaking point")
	a, err := arena.For(ctx, d.Strategy.Game(), d.Objective.Query(), d.Strategy, d.MaxStates)
	if err != nil {
		return nil, err
	}
	v, err := newSurvey(ctx, a, d.Objective)
	if err != nil {
		return nil, err
	}
	margins, err := v.margins(ctx, d.Objective, d.Answer.Worst)
	if err != nil || x == nil {
		return margins, err
	}
	x.Gains, x.Unlimited = v.byBudget, v.initially(v.unlimited)
	d.Progress("finding the cheapest attack")
	err = v.describeAttack(ctx, x, d.Answer, thresholdOf(d.Objective))
	if v.Floor() { // the gain is minus the reward
		x.convert(math.Abs)
	}
	return margins, err
}
