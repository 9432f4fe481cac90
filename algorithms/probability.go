package algorithms

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Optimum is the probability or the reward that Player 1 can ensure, undisturbed or within a budget.
type Optimum struct {
	Value rational.Number
	// Infinite says that a reward is, and Value means nothing.
	Infinite bool
	// Bounds, unless nil, says that Value is only an estimate between these; see [Options.Precision].
	Bounds *model.Bounds
	// Approximate marks a value computed in floating point, and CloseCall one that may be far off.
	Approximate, CloseCall bool
	// Strategy ensures the value; it is nil if one was given. It is pure. It has no memory but what a
	// formula, a horizon or a worst-case budget needs.
	Strategy *model.Strategy
	// Silent, unless nil, lists the reachable states in which a given strategy leaves a choice to the adversary.
	Silent *[]model.State
	// Certificate is set on request. Its setting, but for the budget and its measure, is left to the caller.
	Certificate *proofs.Certificate
	// Statistics is set by the reference engine.
	Statistics *Statistics
}

// Probability answers a query on the game without its disturbances.
func Probability(ctx context.Context, game *model.Game, query model.Query, opts Options) (*Optimum, error) {
	if err := admit(game, query.Validate(), nil, opts); err != nil {
		return nil, err
	}
	opts.Measure = model.Both
	optima, err := findOptima(ctx, question{task: proofs.Prob, game: game, value: query}, model.Worst, []rational.Number{{}}, opts)
	if err != nil {
		return nil, err
	}
	return &optima[0], nil
}

// Guarantee answers a query against every adversary within a budget: for the given strategy or, with
// nil, for the best at that budget. A budget of 0 asks for the plain value under the strategy. The query
// says whether Player 1 wants the number high or low.
//
// With [model.Worst] a budget bounds the cost of the disturbances in every run, and is a whole number;
// with [model.Expected] it bounds their mean cost. The budgets must not descend. They share their work,
// and with an error come the optima that were finished. [Options.Measure] is not read.
func Guarantee(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy,
	measure model.Measure, budgets []rational.Number, opts Options,
) ([]Optimum, error) {
	if err := cmp.Or(validateBudgets(measure, budgets), admit(game, query.Validate(), strategy, opts)); err != nil {
		return nil, err
	}
	opts.Measure = measure
	needsProduct := measure == model.Expected && strategy == nil && !opts.AnswerOnly
	q := question{task: proofs.Prob, game: game, value: query, strategy: strategy, needsProduct: needsProduct}
	optima, err := findOptima(ctx, q, measure, budgets, opts)
	for i, optimum := range optima {
		if optimum.Certificate != nil {
			certify.Within(optimum.Certificate, measure, budgets[i])
		}
	}
	return optima, err
}

func validateBudgets(measure model.Measure, budgets []rational.Number) error {
	if measure != model.Worst && measure != model.Expected {
		return errors.New("a budget is either worst-case or expected")
	}
	for i, budget := range budgets {
		switch {
		case budget.Sign() < 0:
			return fmt.Errorf("the budget %s is negative", budget.Short())
		case i > 0 && budget.Cmp(budgets[i-1]) < 0:
			return fmt.Errorf("the budget %s follows a greater one", budget.Short())
		case measure == model.Worst && !budget.IsInt():
			return fmt.Errorf("the worst-case budget %s is not a whole number; an expected one may be any fraction", budget.Short())
		case measure == model.Worst && budget.Cmp(rational.PowerOfTwo(62)) >= 0:
			return fmt.Errorf("%w: the worst-case budget %s is not below 2^62", model.ErrLimit, budget.Short())
		}
	}
	return nil
}

var errTooFarApart = errors.New("the bounds are too far apart")

// findOptima answers a question about a value. To take off a product's offset can cancel digits. Then
// bounds are sought far nearer, and at last the exact value.
func findOptima(ctx context.Context, q question, measure model.Measure, budgets []rational.Number, opts Options) ([]Optimum, error) {
	j, err := open(ctx, q, opts)
	if err != nil {
		return nil, err
	}
	for finer := rational.PowerOfTwo(-20); ; finer = (rational.Number{}) {
		optima, err := j.optima(ctx, measure, budgets, opts.Precision)
		if !errors.Is(err, errTooFarApart) || j.opts.Precision.IsZero() {
			return optima, err
		}
		j.opts.Precision = opts.Precision.Mul(finer)
		if err := j.start(); err != nil {
			return nil, err
		}
	}
}

// optima returns those that the engine has finished, as far as they have the precision epsilon.
func (j *job) optima(ctx context.Context, measure model.Measure, budgets []rational.Number, epsilon rational.Number) (optima []Optimum, err error) {
	verdicts, err := j.Guarantee(ctx, j.arena, j.value, measure, budgets)
	err = stopped(ctx, err, j.soFar())
	statistics := j.finish()
	for _, verdict := range verdicts {
		optimum, failed := j.optimum(ctx, verdict)
		if failed != nil {
			return optima, stopped(ctx, failed, StoppedError{Measure: j.opts.Measure})
		}
		if j.product != nil && j.product.Rescales() && !optimum.rescale(j.product, epsilon) {
			return optima, cmp.Or(err, errTooFarApart)
		}
		optimum.Statistics = statistics
		optima = append(optima, optimum)
	}
	return optima, err
}

func (j *job) optimum(ctx context.Context, verdict *engine.Verdict) (optimum Optimum, err error) {
	optimum = Optimum{
		Value: verdict.Point.Value, Infinite: verdict.Infinite, Bounds: verdict.Bounds,
		Approximate: j.opts.Engine == Float, CloseCall: verdict.CloseCall,
	}
	if silent := j.silent(); silent != nil {
		optimum.Silent = &silent
	}
	if j.chooses() {
		optimum.Strategy, err = j.strategyOf(verdict)
	}
	if err == nil && j.opts.Certificate {
		b := certify.New(proofs.Prob, j.arena, j.strategy)
		optimum.Certificate, err = j.certificate(b, b.Value(ctx, j.auto.Proofs[verdict]))
	}
	return optimum, err
}

// strategyOf returns Player 1's strategy in a verdict. For a plain question it is silent in the states
// that no run visits before it is decided.
func (j *job) strategyOf(verdict *engine.Verdict) (*model.Strategy, error) {
	if j.stepwise != nil {
		return j.stepwise.Controllers[verdict], nil
	}
	a, builder := j.arena, model.NewStrategyBuilder(j.game)
	var steps []model.Step
	for s, controlled := range a.Controlled {
		if !controlled {
			continue
		}
		steps = engine.AppendSteps(steps[:0], a, arena.State(s), verdict.Controller, nil)
		if err := builder.Count(0, a.Origin[s], steps); err != nil {
			return nil, err
		}
	}
	return j.product.Controller(builder.Build())
}

// rescale turns the numbers of a product into those of the game. It reports whether the bounds, if there
// are any, are still near enough.
func (o *Optimum) rescale(r *reduce.Reduction, epsilon rational.Number) bool {
	v := engine.Verdict{Point: model.BreakingPoint{Value: r.Value(o.Value)}}
	if o.Bounds != nil {
		v.Bounds = &model.Bounds{Lower: r.Value(o.Bounds.Lower), Upper: r.Value(o.Bounds.Upper)}
		if !(ladder.Accuracy{Epsilon: epsilon}).Accepts(v.Bounds.Lower, v.Bounds.Upper) {
			return false
		}
	}
	// The float engine has proved seven digits of the distance from the offset.
	distance := v.Point.Value.Sub(r.Value(rational.Number{}))
	o.CloseCall = o.CloseCall || o.Approximate && distance.Cmp(v.Point.Value.Abs().Mul(rational.Int(10))) > 0
	if epsilon.Sign() > 0 {
		problem.Shorten(&v, epsilon)
	}
	if c := o.Certificate; c != nil {
		if c.Claim.Value = fraction(v.Point.Value); v.Bounds != nil && !v.Bounds.Lower.Equal(v.Bounds.Upper) {
			c.Format, c.Claim.Lower, c.Claim.Upper = proofs.Format2, fraction(v.Bounds.Lower), fraction(v.Bounds.Upper)
		}
	}
	o.Value, o.Bounds = v.Point.Value, v.Bounds
	return true
}

func fraction(x rational.Number) *proofs.Fraction {
	return new(proofs.NewFraction(x.Rat().Num(), x.Rat().Denom()))
}
