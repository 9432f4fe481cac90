package algorithms

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/algorithms/internal/repair"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// RepairOptions adjust [Repair]. They must name one measure.
type RepairOptions struct {
	Options
	// To is the least breaking point that is wanted; nil asks for the greatest.
	To *model.BreakingPoint
	// Brisk keeps the changes that the breaking point does not need, but without which runs take much longer.
	Brisk bool
}

// Repaired is a strategy that has the wanted breaking point, with its evaluation.
type Repaired struct {
	Strategy *model.Strategy
	// These are about that strategy, and mean what they do in an [Evaluation].
	model.Answer
	CloseCall                   bool
	Certificate                 *proofs.Certificate
	Statistics                  *Statistics
	WorstAttack, ExpectedAttack *model.Attack
	Silent                      []model.State

	// Original is the strategy that was repaired, and Before its breaking point.
	Original *model.Strategy
	Before   model.Answer
	// Changed lists the states in which the two choose differently, the most important first.
	Changed []model.State
	// CutShort says that the game is too large to try every change. Otherwise, if a strategy was given
	// and Brisk was not asked for, none can be undone alone.
	CutShort bool
	// Undisturbed compares the new strategy with the best, and UndisturbedBefore is about the original.
	Undisturbed       Undisturbed
	UndisturbedBefore Performance
}

func (r *Repaired) evaluated(e *Evaluation) *Repaired {
	r.Answer, r.CloseCall, r.Certificate, r.Statistics = e.Answer, e.CloseCall, e.Certificate, e.Statistics
	r.WorstAttack, r.ExpectedAttack, r.Silent = e.WorstAttack, e.ExpectedAttack, e.Silent
	return r
}

// Performance is what a strategy achieves if nothing disturbs it: the probability or the reward that the
// objective bounds, and the expected number of steps until the run is decided. Both are computed in
// floating point, and may be infinite.
type Performance struct{ Value, Steps float64 }

// Undisturbed shows the price of a strategy's resilience. The best undisturbed strategy has the best
// value and, among those that have it, takes the fewest steps.
type Undisturbed struct{ Own, Best Performance }

// TargetError reports that no strategy has the breaking point that a repair was asked for.
type TargetError struct {
	Target  model.BreakingPoint
	Optimum model.Answer
}

func (e *TargetError) Error() string {
	return fmt.Sprintf("no strategy has the breaking point %s; the greatest is %s", e.Target, cmp.Or(e.Optimum.Worst, e.Optimum.Expected))
}

// Repair changes a strategy in few states, until it has the wanted breaking point. A strategy that has
// it is returned as it is. Nil stands for the best undisturbed strategy. If none has it, the error is a
// [*TargetError].
//
// The chosen engine finds the optimum and evaluates the result. The changes are proposed by the auto
// engine, or by the float engine if that is the chosen one.
func Repair(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, opts RepairOptions) (*Repaired, error) {
	switch to := opts.To; {
	case opts.Measure == model.Both:
		return nil, errors.New("a repair needs one measure, since the best strategies for the two may differ")
	case to != nil && (to.Regime > model.Unbreakable || to.Value.Sign() < 0 || to.Regime == model.Unbreakable && !to.Value.IsZero()):
		return nil, errors.New("the target is not a breaking point")
	}
	w, err := newWorkshop(ctx, game, objective, strategy, opts.Options)
	var r *Repaired
	if err == nil {
		w.brisk = opts.Brisk
		r, err = w.repair(ctx, opts.To)
	}
	return r, stopped(ctx, err, StoppedError{}) // the bounds of the steps on the way are about other strategies
}

// workshop holds what the repairs of one strategy share. Where a formula or the strategy has memory,
// they work in the product.
type workshop struct {
	game      *model.Game
	objective model.Objective
	opts      Options
	given     *model.Strategy // or nil
	original  *model.Strategy // the given one, or else the best undisturbed
	before    *Evaluation
	brisk     bool

	reduction *reduce.Reduction // or nil
	arena     *arena.Arena
	plain     model.Objective
	repairs   *repair.Game
	optimum   *problem.Finding // once it is known
	greatest  model.Answer
}

func newWorkshop(ctx context.Context, game *model.Game, objective model.Objective, given *model.Strategy, opts Options) (w *workshop, err error) {
	if err := admit(game, objective.Validate(), given, opts); err != nil {
		return nil, err
	}
	opts.Proved, opts.AnswerOnly = nil, false
	w = &workshop{game: game, objective: objective, opts: opts, given: given, original: given, plain: objective}
	options := repair.Options{Given: given, Accuracy: opts.accuracy(), Stage: opts.progress()}
	if reduce.Needed(objective.Query(), given) || given != nil && (given.Horizon() > 0 || len(given.Modes()) > 1) {
		r, err := reduce.Objective(ctx, game, objective, given, reduce.Options{MaxStates: opts.MaxStates, AllActions: true, AllStarts: given == nil})
		if err != nil {
			return nil, err
		}
		if w.reduction, game, w.plain, options.Given = r, r.Game, r.Objective, r.Strategy; given != nil {
			options.Original = r.State
		}
	}
	if w.arena, err = arena.For(ctx, game, w.plain.Query(), nil, opts.MaxStates); err != nil {
		return nil, err
	}
	if w.repairs, err = repair.New(ctx, w.arena, w.plain, options); err != nil {
		return nil, err
	}
	if given == nil {
		calm, err := w.repairs.Repair(ctx, repair.Request{})
		if err == nil {
			w.original, err = w.back(calm.Strategy)
		}
		if err != nil {
			return nil, err
		}
	}
	w.before, err = Evaluate(ctx, w.game, objective, w.original, w.answerOnly())
	return w, err
}

func (w *workshop) answerOnly() Options {
	opts := w.opts
	opts.Certificate, opts.Attack, opts.DumpDir = false, false, ""
	return opts
}

// back returns the strategy in the game for one that a repair has made.
func (w *workshop) back(strategy *model.Strategy) (*model.Strategy, error) {
	switch {
	case w.reduction != nil:
		return w.reduction.Controller(strategy)
	case w.given == nil:
		return strategy, nil
	}
	b := model.NewStrategyBuilder(w.game)
	for s := range model.State(w.game.NumStates()) {
		steps := strategy.Steps(0, s)
		if steps == nil {
			steps = w.original.Steps(0, s)
		}
		if steps == nil {
			continue
		}
		if err := b.Count(0, s, steps); err != nil {
			return nil, err
		}
	}
	return b.Build(), nil
}

// enclosing returns the least and the greatest that the one breaking point of an answer may be.
func enclosing(answer model.Answer) (low, high model.BreakingPoint) {
	low = *cmp.Or(answer.Worst, answer.Expected)
	high = low
	if bounds := cmp.Or(answer.WorstBounds, answer.ExpectedBounds); bounds != nil {
		low.Value, high.Value = bounds.Lower, bounds.Upper
	}
	return low, high
}

// findOptimum takes the exact one if the bounds leave open whether it reaches the target.
func (w *workshop) findOptimum(ctx context.Context, to *model.BreakingPoint) error {
	for opts := w.answerOnly(); ; opts.Precision = (rational.Number{}) {
		if w.optimum == nil {
			j := &job{question: question{task: proofs.Synth, objective: w.plain}, arena: w.arena, opts: opts}
			if err := j.start(); err != nil {
				return err
			}
			v, result, err := j.solve(ctx)
			if j.finish(); err != nil {
				return err
			}
			w.optimum, w.greatest = j.finding(cmp.Or(v.worst, v.expected)), result.Answer
		}
		switch low, high := enclosing(w.greatest); {
		case to == nil || w.reaches(low, *to):
			return nil
		case high.Cmp(*to) < 0:
			return &TargetError{*to, w.greatest}
		}
		w.optimum = nil
	}
}

func (w *workshop) reaches(p, target model.BreakingPoint) bool {
	return p.Cmp(target) >= 0 || w.opts.Engine == Float && p.Regime == target.Regime && ladder.Near(p.Value, target.Value, ladder.Margin)
}

// goalOf asks for the breaking point of a verdict, or for its lower bound.
func goalOf(measure model.Measure, v *engine.Verdict) repair.Goal {
	goal := repair.Goal{Measure: measure, Point: v.Point, Unattained: measure == model.Expected && !v.Attained}
	if v.Bounds != nil && !v.Bounds.Lower.Equal(v.Bounds.Upper) {
		goal.Point.Value, goal.Unattained = v.Bounds.Lower, false
	}
	return goal
}

// propose returns a repair that has not been evaluated yet.
func (w *workshop) propose(ctx context.Context, to *model.BreakingPoint) (r *Repaired, goal repair.Goal, err error) {
	request := repair.Request{Effort: repair.Thorough, Brisk: w.brisk}
	if low, _ := enclosing(w.before.Answer); to == nil || !w.reaches(low, *to) {
		if err := w.findOptimum(ctx, to); err != nil {
			return nil, goal, err
		}
		if request.Optimum, request.Goal = w.optimum, goalOf(w.opts.Measure, &w.optimum.Verdict); to != nil {
			request.Goal.Point, request.Goal.Unattained = *to, false
		}
		if w.reaches(low, request.Goal.Point) && (!request.Goal.Unattained || !w.before.Attained) {
			request.Goal = repair.Goal{}
		}
	}
	result, err := w.repairs.Repair(ctx, request)
	if err != nil {
		return nil, goal, err
	}
	r = &Repaired{Strategy: w.original, Original: w.original, Before: w.before.Answer, CutShort: result.CutShort}
	r.Undisturbed = Undisturbed{Own: inGame(w.reduction, result.Performance), Best: inGame(w.reduction, w.repairs.Best)}
	if result.Changed == nil {
		r.UndisturbedBefore = r.Undisturbed.Own
		return r, request.Goal, nil
	}
	seen := map[model.State]bool{}
	for _, copied := range result.Changed {
		if s := w.reduction.State(copied); !seen[s] {
			r.Changed, seen[s] = append(r.Changed, s), true
		}
	}
	before, err := w.repairs.Before(ctx)
	if r.UndisturbedBefore = inGame(w.reduction, before); err == nil {
		r.Strategy, err = w.back(result.Strategy)
	}
	return r, request.Goal, err
}

// repair evaluates the new strategy afresh, until the bounds show that it reaches a stated target.
func (w *workshop) repair(ctx context.Context, to *model.BreakingPoint) (*Repaired, error) {
	r, goal, err := w.propose(ctx, to)
	if err != nil {
		return nil, err
	}
	if r.Changed == nil && w.opts.DumpDir == "" && !w.opts.Certificate && !w.opts.Attack {
		return r.evaluated(w.before), nil
	}
	for opts, finer := w.opts, rational.New(1, 64); ; opts.Precision, finer = opts.Precision.Mul(finer), (rational.Number{}) {
		e, err := Evaluate(ctx, w.game, w.objective, r.Strategy, opts)
		if err != nil {
			return nil, err
		}
		switch low, high := enclosing(e.Answer); {
		case !w.reaches(high, goal.Point) && opts.Engine != Float:
			return nil, fmt.Errorf("internal error: the repaired strategy has the breaking point %s, and not %s", high, goal.Point)
		case !w.reaches(high, goal.Point):
			e.CloseCall = true
		case to != nil && !w.reaches(low, *to):
			continue
		}
		return r.evaluated(e), nil
	}
}

// inGame maps a performance back from a product, unless that is nil.
func inGame(r *reduce.Reduction, p repair.Performance) Performance {
	if r != nil && !math.IsInf(p.Value, 0) {
		p.Value = r.Bounded(rational.FromFloat(p.Value)).Float64()
	}
	return Performance(p)
}
