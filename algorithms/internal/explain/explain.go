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

// Describe completes an explanation whose strategies and breaking points are set.
func Describe(ctx context.Context, x *Explanation, objective model.Objective, maxStates int, progress func(string)) error {
	d := describer{objective, maxStates, progress}
	if reduce.Needed(objective.Query(), x.Subject.Strategy) {
		return d.describeReduced(ctx, x)
	}
	err := d.describeSubject(ctx, x)
	if err == nil && x.Rival != nil {
		_, err = d.profile(ctx, x.Rival)
	}
	return err
}

type describer struct {
	objective model.Objective
	maxStates int
	progress  func(string)
}

// profile sets the margins of a strategy, and returns what they were read from.
func (d describer) profile(ctx context.Context, p *Profile) (*survey, error) {
	d.progress("finding each state's breaking point")
	a, err := arena.For(ctx, p.Strategy.Game(), d.objective.Query(), p.Strategy, d.maxStates)
	if err != nil {
		return nil, err
	}
	v, err := newSurvey(ctx, a, d.objective)
	if err == nil {
		p.Margins, err = v.margins(ctx, d.objective, p.Worst)
	}
	return v, err
}

func (d describer) describeSubject(ctx context.Context, x *Explanation) error {
	subject, err := d.profile(ctx, &x.Subject)
	if err != nil {
		return err
	}
	x.Gains, x.Unlimited = subject.byBudget, subject.initially(subject.unlimited)
	d.progress("finding the cheapest attack")
	err = subject.describeAttack(ctx, x, thresholdOf(d.objective))
	if subject.Floor() { // the gain is minus the reward
		x.Unlimited = math.Abs(x.Unlimited)
		for i, gain := range x.Gains {
			x.Gains[i].Violation = math.Abs(gain.Violation)
		}
		for i, price := range x.Prices {
			x.Prices[i].Violation = math.Abs(price.Violation)
		}
	}
	return err
}
