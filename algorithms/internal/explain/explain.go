// Package explain describes where and how a strategy breaks. It reads the layers and the hull of the
// searches from every state at once, in floats: what it finds is for looking at, and proves nothing.
package explain

import (
	"cmp"
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// Describe completes an explanation whose strategies and breaking points are set.
func Describe(ctx context.Context, x *Explanation, objective model.Objective, maxStates int, progress func(string)) error {
	profile := func(p *Profile) (*survey, error) {
		progress("finding each state's breaking point")
		a, err := arena.Build(ctx, p.Strategy.Game(), objective.Path, p.Strategy, maxStates)
		if err != nil {
			return nil, err
		}
		v, err := newSurvey(ctx, a, objective)
		if err == nil {
			p.Margins, err = v.margins(ctx, objective, p.Worst)
		}
		return v, err
	}
	subject, err := profile(&x.Subject)
	if err != nil {
		return err
	}
	x.Gains, x.Unlimited = subject.byBudget, subject.initially(subject.unlimited)
	progress("finding the cheapest attack")
	visits, err := subject.describeAttack(ctx, x, thresholdOf(objective))
	if err != nil || x.Rival == nil {
		return err
	}
	if _, err = profile(x.Rival); err == nil {
		x.Differences = differences(x.Subject, *x.Rival, visits)
	}
	return err
}

// differences takes the visits of the cheapest attack, by state of the game.
func differences(subject, rival Profile, visits []float64) (states []model.State) {
	sameStep := func(a, b model.Step) bool {
		return a.From == b.From && slices.EqualFunc(a.Choice, b.Choice, func(a, b model.Share) bool {
			return a.Move == b.Move && a.Probability.Equal(b.Probability)
		})
	}
	game := subject.Strategy.Game()
	for s := range model.State(game.NumStates()) {
		own := subject.Margins[s]
		if own.Kind < Within || !game.Controlled(s) || game.NumActions(s) == 1 {
			continue
		}
		other := rival.Strategy.Steps(rival.Margins[s].Memory.Mode, s)
		if other != nil && !slices.EqualFunc(subject.Strategy.Steps(own.Memory.Mode, s), other, sameStep) {
			states = append(states, s)
		}
	}
	slices.SortStableFunc(states, func(s, t model.State) int { return cmp.Compare(visits[t], visits[s]) })
	return states
}
