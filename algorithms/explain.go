package algorithms

import (
	"cmp"
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// ExplainOptions adjust [Explain]. It writes no attack and no certificate.
type ExplainOptions struct {
	Options
	// NoRival skips the comparison of a given strategy with the most resilient one.
	NoRival bool
}

// Explain finds where and how a strategy breaks or, given nil, the most resilient one.
func Explain(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, options ExplainOptions) (*Explanation, error) {
	if !objective.Plain() || strategy.Timed() {
		return nil, errNotPlain
	}
	options.Attack, options.Certificate = false, false
	if options.Progress == nil {
		options.Progress = func(string) {}
	}
	x := &explainer{ctx: ctx, game: game, objective: objective, options: options.Options}
	err := x.findStrategies(strategy, !options.NoRival)
	if err == nil {
		err = x.findDetails()
	}
	if err != nil && ctx.Err() != nil && x.done != nil {
		err = &StoppedError{Cause: context.Cause(ctx), Done: *x.done} // and not the bounds of some later question
	}
	if err != nil {
		return nil, err
	}
	return &x.Explanation, nil
}

// explainer is an explanation under construction.
type explainer struct {
	Explanation
	ctx       context.Context
	game      *model.Game
	objective model.Objective
	options   Options
	done      *model.Answer // the first answer, once it is known
}

func (x *explainer) evaluate(strategy *model.Strategy, measure model.Measure) (*Evaluation, error) {
	options := x.options
	options.Measure = measure
	return Evaluate(x.ctx, x.game, x.objective, strategy, options)
}

// findStrategies sets the subject and its rival, with their breaking points.
func (x *explainer) findStrategies(given *model.Strategy, compare bool) error {
	if given != nil {
		own, err := x.evaluate(given, x.options.Measure)
		if err != nil {
			return err
		}
		x.Subject, x.Silent, x.done = Profile{Answer: own.Answer, Strategy: given}, own.Silent, &own.Answer
		if !compare {
			return nil
		}
	}
	best, err := Synthesize(x.ctx, x.game, x.objective, x.options)
	if err != nil {
		return err
	}
	x.Optimum, x.BestUndisturbed, x.done = &best.Answer, best.BestUndisturbed, cmp.Or(x.done, &best.Answer)
	chosen, err := x.mostResilient(best)
	if given == nil {
		x.Subject = chosen
	} else {
		x.Rival = &chosen
	}
	return err
}

// mostResilient picks one strategy where the two measures have one each. The worst case decides,
// unless nothing is to be gained there, over the other strategy or over the subject.
func (x *explainer) mostResilient(best *Synthesis) (Profile, error) {
	chosen := Profile{Answer: best.Answer, Strategy: cmp.Or(best.ExpectedStrategy, best.WorstStrategy)}
	if x.options.Measure != model.Both {
		return chosen, nil
	}
	other, err := x.evaluate(chosen.Strategy, model.Worst)
	if err != nil {
		return chosen, err
	}
	optimal := func(p *model.BreakingPoint) bool { return p != nil && p.Cmp(*best.Worst) >= 0 }
	if optimal(other.Worst) || optimal(x.Subject.Worst) && x.Subject.Expected.Cmp(*best.Expected) < 0 {
		chosen.Worst = other.Worst
		return chosen, nil
	}
	if other, err = x.evaluate(best.WorstStrategy, model.Expected); err != nil {
		return chosen, err
	}
	chosen.Strategy, chosen.Expected, chosen.Attained = best.WorstStrategy, other.Expected, other.Attained
	return chosen, nil
}

func (x *explainer) findDetails() error {
	subject, err := x.profile(&x.Subject)
	if err != nil {
		return err
	}
	x.Gains, x.Unlimited = subject.byBudget, subject.initially(subject.unlimited)
	visits, err := x.describeAttack(subject)
	if err != nil {
		return err
	}
	if x.Rival != nil {
		if _, err := x.profile(x.Rival); err != nil {
			return err
		}
		x.findDifferences(visits)
	}
	return nil
}

// profile sets the margins of a strategy, and returns what they were read from.
func (x *explainer) profile(p *Profile) (*survey, error) {
	x.options.Progress("finding each state's breaking point")
	a, err := arena.Build(x.ctx, x.game, x.objective.Path, p.Strategy, x.options.MaxStates)
	if err != nil {
		return nil, err
	}
	v, err := newSurvey(x.ctx, a, x.objective)
	if err != nil {
		return nil, err
	}
	p.Margins, err = v.margins(x.objective, p.Worst)
	return v, err
}

// findDifferences takes the visits of the cheapest attack, by state of the game.
func (x *explainer) findDifferences(visits []float64) {
	sameStep := func(a, b model.Step) bool {
		return a.From == b.From && slices.EqualFunc(a.Choice, b.Choice, func(a, b model.Share) bool {
			return a.Move == b.Move && a.Probability.Equal(b.Probability)
		})
	}
	for s := range model.State(x.game.NumStates()) {
		own := x.Subject.Margins[s]
		if own.Kind < Within || !x.game.Controlled(s) || x.game.NumActions(s) == 1 {
			continue
		}
		other := x.Rival.Strategy.Steps(x.Rival.Margins[s].Memory.Mode, s)
		if other != nil && !slices.EqualFunc(x.Subject.Strategy.Steps(own.Memory.Mode, s), other, sameStep) {
			x.Differences = append(x.Differences, s)
		}
	}
	slices.SortStableFunc(x.Differences, func(s, t model.State) int { return cmp.Compare(visits[t], visits[s]) })
}
