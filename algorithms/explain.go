package algorithms

import (
	"cmp"
	"context"

	"github.com/brink/brink/algorithms/internal/explain"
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
	if options.Progress == nil {
		options.Progress = func(string) {}
	}
	if err := admitProduct(ctx, game, objective, strategy, options.Options); err != nil {
		return nil, err
	}
	x := &explainer{game: game, objective: objective, options: options.Options}
	err := x.findStrategies(ctx, strategy, !options.NoRival)
	if err == nil {
		err = explain.Describe(ctx, &x.Explanation, objective, options.MaxStates, options.Progress)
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

// The parts of an explanation.
type (
	// Explanation says where and how a strategy breaks. Its breaking points are those of the chosen
	// engine. Everything else is computed in floating point, and is for looking at, not for proof.
	Explanation = explain.Explanation
	// Profile is a strategy with its breaking points, at the start and in each state.
	Profile = explain.Profile
	// Level is the best undisturbed value that was found for one level of resilience.
	Level = explain.Level
	// Margin is the worst-case breaking point of a strategy if the run started in some state.
	Margin = explain.Margin
	// MarginKind says what breaks a strategy in a state. From Within on, a later kind is more resilient.
	MarginKind = explain.MarginKind
	// Gain is the greatest probability of violation within a budget.
	Gain = explain.Gain
	// Price is the least expected price at which the adversary violates with some probability.
	Price = explain.Price
	// Hotspot is a disturbance and how often an attack is expected to use it.
	Hotspot = explain.Hotspot
	// Run is a path that ends in a state that loses, or in a loop that the attack never leaves.
	Run = explain.Run
	// RunStep is a move in a state, and the probability of the outcome that it had.
	RunStep = explain.RunStep
)

// The kinds of margin.
const (
	Unreached   = explain.Unreached   // the state decides nothing, and no run of the strategy visits it
	Won         = explain.Won         // the state decides the run for Player 1
	Lost        = explain.Lost        // the state decides the run against Player 1
	Within      = explain.Within      // Budget breaks, and no smaller one
	Beyond      = explain.Beyond      // some finite budget above Budget breaks
	Endless     = explain.Endless     // only an unbounded budget breaks
	Unbreakable = explain.Unbreakable // nothing breaks
)
