package algorithms

import (
	"cmp"
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/algorithms/internal/repair"
	"github.com/brink/brink/model"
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
	if reduce.Needed(objective.Query(), nil) {
		return synthesizeReduced(ctx, game, objective, opts)
	}
	if err := objective.Validate(); err != nil {
		return nil, err
	}
	j, err := open(ctx, game, objective.Query(), nil, true, opts)
	if err != nil {
		return nil, err
	}
	found, err := j.synthesize(ctx, objective)
	if found.Statistics = j.finish(); err != nil {
		return nil, err
	}
	return &found, nil
}

func (j *job) synthesize(ctx context.Context, objective model.Objective) (found Synthesis, err error) {
	var v verdicts
	if v, found.Result, err = j.solve(ctx, objective); err != nil {
		return found, err
	}
	if j.opts.wantsStrategy() {
		err = j.findStrategies(ctx, objective, v, &found)
	}
	if first := cmp.Or(v.worst, v.expected); err == nil && first.Attained && first.Point.Cmp(model.BreakingPoint{}) == 0 {
		var best *engine.Verdict
		if best, err = j.Value(ctx, j.arena, objective.Query()); err == nil {
			if found.BestIsInfinite = best.Infinite; !best.Infinite {
				found.BestUndisturbed = &best.Point.Value
			}
		}
	}
	if j.opts.Certificate && err == nil {
		found.Certificate, err = j.certify(ctx, nil, v)
	}
	return found, stopped(ctx, err, StoppedError{Done: found.Answer})
}

// wantsStrategy also holds if a certificate is for one measure: its strategy is the one that would be returned.
func (o Options) wantsStrategy() bool {
	return !o.AnswerOnly || o.Certificate && o.Measure != model.Both
}

// findStrategies repairs the best undisturbed strategy for each verdict, and makes its guard that of the result.
func (j *job) findStrategies(ctx context.Context, objective model.Objective, v verdicts, found *Synthesis) error {
	g, err := repair.New(ctx, j.arena, objective, repairOptions(j.opts))
	find := func(measure model.Measure, verdict *engine.Verdict) (*model.Strategy, *Undisturbed) {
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
		return r.Strategy, new(undisturbed(nil, r.Performance, g.Best))
	}
	found.WorstStrategy, found.WorstUndisturbed = find(model.Worst, v.worst)
	found.ExpectedStrategy, found.ExpectedUndisturbed = find(model.Expected, v.expected)
	return err
}

// strategyOf is silent in the states that no run visits before it is decided.
func strategyOf(a *arena.Arena, phases []engine.Phase) (*model.Strategy, error) {
	builder := model.NewStrategyBuilder(a.Game)
	var steps []model.Step
	for s, controlled := range a.Controlled {
		if !controlled {
			continue
		}
		steps = steps[:0]
		for i, phase := range phases {
			if m := phase.Moves[s]; i == 0 || m != phases[i-1].Moves[s] {
				steps = append(steps, model.Step{From: phase.From, Choice: model.Pure(a.Source[m])})
			}
		}
		if err := builder.Count(0, a.Origin[s], steps); err != nil {
			return nil, err
		}
	}
	return builder.Build(), nil
}
