package algorithms

import (
	"cmp"
	"context"
	"errors"
	"strconv"

	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// The functions here answer what package reduce turns into a plain question: they ask that, and map
// the answer back. A plain deadline goes without the product where it can; see deadline.go.

// admit checks the arguments of a question.
func admit(game *model.Game, invalid error, strategy *model.Strategy, opts Options) error {
	switch {
	case game == nil:
		return errors.New("there is no game")
	case strategy != nil && strategy.Game() != game:
		return errors.New("the strategy was made for another game")
	}
	return cmp.Or(invalid, opts.validate(), game.RequireController())
}

// admitProduct refuses an explanation whose product is too large, before anything is solved without one.
func admitProduct(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, opts Options) error {
	if !reduce.Needed(objective.Query(), strategy) {
		return nil
	}
	if err := admit(game, objective.Validate(), strategy, opts); err != nil {
		return err
	}
	err := reduce.Fits(ctx, game, objective.Query(), strategy, reduce.Options{MaxStates: opts.MaxStates})
	return stopped(ctx, err, StoppedError{Measure: opts.Measure})
}

func evaluateReduced(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, opts Options) (*Evaluation, error) {
	if err := admit(game, objective.Validate(), strategy, opts); err != nil {
		return nil, err
	}
	if e, err := evaluateDeadline(ctx, game, objective, strategy, opts); e != nil || err != nil {
		return e, err
	}
	r, err := reduce.Objective(ctx, game, objective, strategy, reduce.Options{MaxStates: opts.MaxStates})
	if err != nil {
		return nil, stopped(ctx, err, StoppedError{Measure: opts.Measure})
	}
	e, err := Evaluate(ctx, r.Game, r.Objective, r.Strategy, opts)
	if err != nil {
		return nil, err
	}
	e.Silent = r.States(e.Silent)
	restate(e.Certificate, r, strategy)
	for _, attack := range []**model.Attack{&e.WorstAttack, &e.ExpectedAttack} {
		if *attack, err = r.Attack(*attack); err != nil {
			return nil, err
		}
	}
	return e, nil
}

func synthesizeReduced(ctx context.Context, game *model.Game, objective model.Objective, opts Options) (*Synthesis, error) {
	if err := admit(game, objective.Validate(), nil, opts); err != nil {
		return nil, err
	}
	if found, err := synthesizeDeadline(ctx, game, objective, opts); found != nil || err != nil {
		return found, err
	}
	r, err := reduce.Objective(ctx, game, objective, nil, reduce.Options{MaxStates: opts.MaxStates, AllStarts: opts.wantsStrategy()})
	if err != nil {
		return nil, stopped(ctx, err, StoppedError{Measure: opts.Measure})
	}
	found, err := Synthesize(ctx, r.Game, r.Objective, opts)
	if err != nil {
		return nil, err
	}
	restate(found.Certificate, r, nil)
	if found.BestUndisturbed != nil {
		found.BestUndisturbed = new(r.Bounded(*found.BestUndisturbed))
	}
	for _, price := range []*Undisturbed{found.WorstUndisturbed, found.ExpectedUndisturbed} {
		if price != nil {
			*price = price.back(r)
		}
	}
	for _, strategy := range []**model.Strategy{&found.WorstStrategy, &found.ExpectedStrategy} {
		if *strategy, err = r.Controller(*strategy); err != nil {
			return nil, err
		}
	}
	return found, nil
}

// valueQuestion holds the arguments of [Guarantee] or, without budgets, those of [Probability].
type valueQuestion struct {
	game     *model.Game
	query    model.Query
	strategy *model.Strategy
	measure  model.Measure
	budgets  []rational.Number
}

func optimizeReduced(ctx context.Context, game *model.Game, query model.Query, opts Options) (*Optimum, error) {
	if err := admit(game, query.Validate(), nil, opts); err != nil {
		return nil, err
	}
	optima, err := valueQuestion{game: game, query: query}.reduced(ctx, opts)
	if err != nil {
		return nil, err
	}
	return &optima[0], nil
}

func (q valueQuestion) plain(ctx context.Context, opts Options) ([]Optimum, error) {
	if q.measure != model.Both {
		return Guarantee(ctx, q.game, q.query, q.strategy, q.measure, q.budgets, opts)
	}
	optimum, err := Probability(ctx, q.game, q.query, opts)
	if err != nil {
		return nil, err
	}
	return []Optimum{*optimum}, nil
}

func (q valueQuestion) reduced(ctx context.Context, opts Options) (optima []Optimum, err error) {
	if optima, err = q.deadline(ctx, opts); optima != nil || err != nil {
		return optima, err
	}
	r, err := reduce.Query(ctx, q.game, q.query, q.strategy, reduce.Options{MaxStates: opts.MaxStates})
	if err != nil {
		return nil, stopped(ctx, err, StoppedError{Measure: q.measure})
	}
	inner, plain := opts, valueQuestion{r.Game, r.Query, r.Strategy, q.measure, q.budgets}
	if opts.Proved != nil {
		inner.Proved = func(report StoppedError) { opts.Proved(rescaled(report, r)) }
	}
	// To take off an offset can cancel digits. Then bounds are sought far nearer, and at last the exact value.
	for _, share := range []rational.Number{rational.One(), rational.PowerOfTwo(-20), {}} {
		inner.Precision = opts.Precision.Mul(share)
		optima, err = plain.plain(ctx, inner)
		if report := (*StoppedError)(nil); errors.As(err, &report) {
			*report = rescaled(*report, r)
		}
		near := true
		for i := range optima {
			var failed error
			if near = optima[i].rescale(r, q.strategy, opts.Precision) && near; near {
				optima[i].Strategy, failed = r.Controller(optima[i].Strategy)
			}
			if failed != nil || !near && err != nil {
				return optima[:i], cmp.Or(failed, err)
			}
		}
		if near {
			break
		}
	}
	return optima, err
}

func rescaled(report StoppedError, r *reduce.Reduction) StoppedError {
	if report.AtMost != nil && report.AtMost.Regime == model.Finite {
		report.AtLeast.Value, report.AtMost = r.Value(report.AtLeast.Value), &model.BreakingPoint{Value: r.Value(report.AtMost.Value)}
	} else if r.Rescales() {
		report.AtLeast, report.AtMost = model.BreakingPoint{}, nil
	}
	return report
}

// rescale turns an optimum of the product into one of the game, but for its strategy. It reports
// whether its bounds, if it has any, are still near enough.
func (o *Optimum) rescale(r *reduce.Reduction, given *model.Strategy, epsilon rational.Number) bool {
	if restate(o.Certificate, r, given); o.Silent != nil {
		*o.Silent = r.States(*o.Silent)
	}
	if !r.Rescales() {
		return true
	}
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
	if c := o.Certificate; c != nil {
		c.Claim.Value = fraction(r.Value(rational.FromRat(c.Claim.Value.Rat())))
	}
	if epsilon.Sign() > 0 {
		problem.Shorten(&v, epsilon)
	}
	if c := o.Certificate; c != nil && c.Claim.Lower != nil {
		c.Claim.Value, c.Claim.Lower, c.Claim.Upper = fraction(v.Point.Value), fraction(v.Bounds.Lower), fraction(v.Bounds.Upper)
	}
	o.Value, o.Bounds = v.Point.Value, v.Bounds
	return true
}

func fraction(x rational.Number) *proofs.Fraction {
	return new(proofs.NewFraction(x.Rat().Num(), x.Rat().Denom()))
}

// restate names the nodes of a certificate for the product, unless it is nil, as the checker will, and gives it the strategy.
func restate(c *proofs.Certificate, r *reduce.Reduction, strategy *model.Strategy) {
	if c == nil {
		return
	}
	if c.Format, c.Strategy = proofs.Format2, nil; strategy != nil {
		c.Strategy = certify.Strategy(strategy, strategy.Game().Name)
	}
	for i, name := range c.States {
		s, _ := strconv.Atoi(name) // the product's states have no other names
		c.States[i] = r.Name(model.State(s))
	}
}
