package algorithms

import (
	"cmp"
	"context"

	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/repair"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Synthesis holds the greatest breaking points, and for each a strategy that has it.
type Synthesis struct {
	Result
	// Each strategy is a repair of the best undisturbed one; see [Repair]. Both are pure, and choose in
	// every state. Only WorstStrategy may count disturbances.
	WorstStrategy, ExpectedStrategy *model.Strategy
	// WorstUndisturbed and ExpectedUndisturbed give the price of their resilience. They are nil if a
	// deadline is too long for that; the strategy is then any with the greatest breaking point.
	WorstUndisturbed, ExpectedUndisturbed *Undisturbed
	// BestUndisturbed is set if no strategy meets the objective even undisturbed. It is the greatest
	// probability with which the path property holds, or the best reward.
	BestUndisturbed *rational.Number
	// BestIsInfinite takes the place of BestUndisturbed under a cap, if no strategy is sure to reach the goal.
	BestIsInfinite bool
}

// Synthesize returns the greatest breaking points over all strategies of Player 1.
func Synthesize(ctx context.Context, game *model.Game, objective model.Objective, opts Options) (*Synthesis, error) {
	if err := admit(game, objective.Validate(), nil, opts); err != nil {
		return nil, err
	}
	needsProduct := opts.Measure != model.Worst && !opts.AnswerOnly
	j, err := open(ctx, question{task: proofs.Synth, game: game, objective: objective, needsProduct: needsProduct}, opts)
	if err != nil {
		return nil, err
	}
	found, err := j.synthesize(ctx)
	if found.Statistics = j.finish(); err != nil {
		return nil, err
	}
	return &found, nil
}

func (j *job) synthesize(ctx context.Context) (found Synthesis, err error) {
	var v verdicts
	if v, found.Result, err = j.solve(ctx); err != nil {
		return found, err
	}
	if j.stepwise != nil {
		found.WorstStrategy = j.stepwise.Controllers[v.worst]
	} else if j.opts.wantsStrategy() {
		err = j.findStrategies(ctx, v, &found)
	}
	if first := cmp.Or(v.worst, v.expected); err == nil && first.Attained && first.Point.Cmp(model.BreakingPoint{}) == 0 {
		var best *engine.Verdict
		if best, err = engine.Value(ctx, j.Engine, j.arena, j.query()); err == nil {
			if found.BestIsInfinite = best.Infinite; !best.Infinite {
				found.BestUndisturbed = new(j.product.Bounded(best.Point.Value))
			}
		}
	}
	if j.opts.Certificate && err == nil {
		found.Certificate, err = j.certify(ctx, v)
	}
	return found, stopped(ctx, err, StoppedError{Done: found.Answer})
}

// wantsStrategy also holds if a certificate is for one measure: its strategy is the one that would be returned.
func (o Options) wantsStrategy() bool {
	return !o.AnswerOnly || o.Certificate && o.Measure != model.Both
}

// findStrategies repairs the best undisturbed strategy for each verdict, and makes its guard that of the result.
func (j *job) findStrategies(ctx context.Context, v verdicts, found *Synthesis) error {
	g, err := repair.New(ctx, j.arena, j.objective, repair.Options{Accuracy: j.opts.accuracy(), Stage: j.opts.progress()})
	find := func(measure model.Measure, verdict *engine.Verdict) (strategy *model.Strategy, price *Undisturbed) {
		if verdict == nil || err != nil {
			return nil, nil
		}
		var r *repair.Result
		optimum := j.finding(verdict)
		r, err = g.Repair(ctx, repair.Request{Goal: goalOf(measure, verdict), Effort: repair.Brief, Optimum: optimum, Proof: j.opts.Certificate})
		if err != nil {
			return nil, nil
		}
		if optimum.Guard = r.Guard; j.opts.AnswerOnly {
			return nil, nil
		}
		strategy, err = j.product.Controller(r.Strategy)
		return strategy, &Undisturbed{Own: inGame(j.product, r.Performance), Best: inGame(j.product, g.Best)}
	}
	found.WorstStrategy, found.WorstUndisturbed = find(model.Worst, v.worst)
	found.ExpectedStrategy, found.ExpectedUndisturbed = find(model.Expected, v.expected)
	return err
}
