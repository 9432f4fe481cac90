package algorithms

import (
	"cmp"
	"context"

	"github.com/brink/brink/algorithms/internal/explain"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
)

// ExplainOptions adjust [Explain]. It writes no attack and no certificate.
type ExplainOptions struct {
	Options
	// NoRival skips the repair of a given strategy, and the price of resilience.
	NoRival bool
}

// Explain finds where and how a strategy breaks or, given nil, the most resilient one.
func Explain(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, options ExplainOptions) (*Explanation, error) {
	options.Attack, options.Certificate, options.AnswerOnly = false, false, false
	options.Progress = options.progress()
	if err := admit(game, objective.Validate(), strategy, options.Options); err != nil {
		return nil, err
	}
	if reduce.Needed(objective.Query(), strategy) { // refuse a product that is too large, before anything is solved without one
		if err := reduce.Fits(ctx, game, objective.Query(), strategy, reduce.Options{MaxStates: options.MaxStates}); err != nil {
			return nil, stopped(ctx, err, StoppedError{Measure: options.Measure})
		}
	}
	x := &explainer{game: game, objective: objective, options: options.Options}
	err := x.findStrategies(ctx, strategy, !options.NoRival)
	if err == nil {
		err = x.describe(ctx)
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
	game      *model.Game
	objective model.Objective
	options   Options
	done      *model.Answer                 // the first answer, once it is known
	repairs   [model.Expected + 1]*Repaired // of the given strategy, by measure
}

func (x *explainer) evaluate(ctx context.Context, strategy *model.Strategy, measure model.Measure) (*Evaluation, error) {
	options := x.options
	if options.Measure = measure; x.done != nil {
		options.Proved = nil
	}
	return Evaluate(ctx, x.game, x.objective, strategy, options)
}

// findStrategies sets the subject and its rival, with their breaking points.
func (x *explainer) findStrategies(ctx context.Context, given *model.Strategy, compare bool) error {
	if given != nil {
		own, err := x.evaluate(ctx, given, x.options.Measure)
		if err != nil {
			return err
		}
		x.Subject, x.Silent, x.done = Profile{Answer: own.Answer, Strategy: given}, own.Silent, &own.Answer
		if x.options.Proved = nil; !compare {
			return nil
		}
	}
	best, err := x.optimal(ctx, given)
	if err != nil {
		return err
	}
	x.Optimum, x.BestUndisturbed, x.done = &best.Answer, best.BestUndisturbed, cmp.Or(x.done, &best.Answer)
	chosen, err := x.mostResilient(ctx, best)
	if given == nil {
		x.Subject = chosen
	} else if x.Rival, x.RepairedFor = &chosen, model.Expected; chosen.Strategy == best.WorstStrategy {
		x.RepairedFor = model.Worst
	}
	if r := x.repairs[x.RepairedFor]; r != nil {
		x.Differences, x.CutShort = r.Changed, r.CutShort
	}
	if err != nil || !compare {
		return err
	}
	return x.findLevels(ctx)
}

// optimal returns, for each measure, the repair of the given strategy or else the synthesised one.
func (x *explainer) optimal(ctx context.Context, given *model.Strategy) (best *Synthesis, err error) {
	options := x.options
	options.AnswerOnly = given != nil
	if best, err = Synthesize(ctx, x.game, x.objective, options); err != nil || given == nil {
		return best, err
	}
	repaired := func(measure model.Measure) *model.Strategy {
		if err != nil || !x.options.Measure.Includes(measure) {
			return nil
		}
		var w *workshop
		if w, err = x.workshop(ctx, given, measure); err == nil {
			x.repairs[measure], _, err = w.propose(ctx, nil)
		}
		if err != nil {
			return nil
		}
		return x.repairs[measure].Strategy
	}
	best.WorstStrategy, best.ExpectedStrategy = repaired(model.Worst), repaired(model.Expected)
	return best, err
}

func (x *explainer) workshop(ctx context.Context, given *model.Strategy, measure model.Measure) (*workshop, error) {
	options := x.options
	options.Measure = measure
	return newWorkshop(ctx, x.game, x.objective, given, options)
}

// findLevels prefers the worst case, unless resilience costs nothing there. It finds none if the best
// undisturbed strategy withstands so much that the layers to count it have no end in sight.
func (x *explainer) findLevels(ctx context.Context) error {
	const mostStages = 20_000
	inner, stop := context.WithCancel(ctx)
	defer stop()
	progress, stages := x.options.Progress, 0
	x.options.Progress = func(description string) {
		if progress(description); stages > mostStages {
			stop()
		}
		stages++
	}
	for _, measure := range []model.Measure{model.Worst, model.Expected} {
		if !x.options.Measure.Includes(measure) || len(x.Levels) > 1 {
			continue
		}
		w, err := x.workshop(inner, nil, measure)
		if err == nil {
			x.Levels, err = w.tradeOff(inner)
		}
		if inner.Err() != nil {
			return context.Cause(ctx)
		} else if err != nil {
			return err
		}
		if r := x.repairs[measure]; r != nil {
			own, _ := enclosing(r.Before)
			x.Given = &Level{Point: own, Value: r.UndisturbedBefore.Value, Steps: r.UndisturbedBefore.Steps}
		}
		x.LevelsOf = measure
	}
	return nil
}

// mostResilient picks one strategy where the two measures have one each. The worst case decides,
// unless nothing is to be gained there, over the other strategy or over the subject.
func (x *explainer) mostResilient(ctx context.Context, best *Synthesis) (Profile, error) {
	chosen := Profile{Answer: best.Answer, Strategy: cmp.Or(best.ExpectedStrategy, best.WorstStrategy)}
	if x.options.Measure != model.Both {
		return chosen, nil
	}
	other, err := x.evaluate(ctx, chosen.Strategy, model.Worst)
	if err != nil {
		return chosen, err
	}
	optimal := func(p *model.BreakingPoint) bool { return p != nil && p.Cmp(*best.Worst) >= 0 }
	if optimal(other.Worst) || optimal(x.Subject.Worst) && x.Subject.Expected.Cmp(*best.Expected) < 0 {
		chosen.Worst, chosen.WorstBounds = other.Worst, other.WorstBounds
		return chosen, nil
	}
	if other, err = x.evaluate(ctx, best.WorstStrategy, model.Expected); err != nil {
		return chosen, err
	}
	chosen.Strategy, chosen.Expected, chosen.ExpectedBounds, chosen.Attained = best.WorstStrategy, other.Expected, other.ExpectedBounds, other.Attained
	return chosen, nil
}

// describe adds the margins and the details.
func (x *explainer) describe(ctx context.Context) error {
	var d explain.Details
	if err := x.findMargins(ctx, &x.Subject, &d); err != nil {
		return err
	}
	x.Unlimited, x.PerStep = d.Unlimited, d.PerStep
	x.Gains = mapped(d.Gains, func(g explain.Gain) Gain { return Gain(g) })
	x.Prices = mapped(d.Prices, func(p explain.Price) Price { return Price(p) })
	x.Hotspots = mapped(d.Hotspots, func(h explain.Hotspot) Hotspot { return Hotspot(h) })
	if run := d.Run; run != nil {
		x.Run = &Run{mapped(run.Steps, func(s explain.RunStep) RunStep { return RunStep(s) }), run.End, run.LoopFrom}
	}
	if x.Rival == nil {
		return nil
	}
	return x.findMargins(ctx, x.Rival, nil)
}

// findMargins also sets the details, unless they are nil.
func (x *explainer) findMargins(ctx context.Context, p *Profile, details *explain.Details) error {
	subject := explain.Subject{Objective: x.objective, Strategy: p.Strategy, Answer: p.Answer, MaxStates: x.options.MaxStates, Progress: x.options.Progress}
	margins, err := subject.Describe(ctx, details)
	p.Margins = mapped(margins, func(m explain.Margin) Margin { return Margin{MarginKind(m.Kind), m.Budget, m.Memory} })
	return err
}

func mapped[From, To any](list []From, convert func(From) To) (result []To) {
	for _, item := range list {
		result = append(result, convert(item))
	}
	return result
}
