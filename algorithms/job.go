package algorithms

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/horizon"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/algorithms/internal/reference"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/smt"
)

// job is one engine at work on one question.
type job struct {
	question
	engine.Engine
	opts   Options
	arena  *arena.Arena
	proved StoppedError

	// product, unless nil, is what the question has been put to. Answers go back through it.
	product *reduce.Reduction
	given   *model.Strategy // as the caller passed it

	// The engine is one of these.
	auto      *auto.Engine
	stepwise  *horizon.Engine
	reference *reference.Engine
}

// start makes a new engine for the arena. For a synthesis the reference engine solves the paper's QPs
// even if Player 1 turns out to have no choice.
func (j *job) start() (err error) {
	opts := j.opts
	if j.proved = (StoppedError{Measure: opts.Measure}); opts.Engine == Reference {
		j.reference, err = reference.New(reference.Options{
			Solver: smt.Options{Command: opts.SMT}, DumpDir: opts.DumpDir, Synthesis: j.task == proofs.Synth, Hooks: j.hooks(),
		})
		j.Engine = j.reference
		return err
	}
	j.auto = auto.New(problem.Options{
		Accuracy: opts.accuracy(), Attack: opts.Attack && j.task == proofs.Eval,
		Strategy: !opts.AnswerOnly && j.task != proofs.Eval || opts.Certificate, Proof: opts.Certificate, Hooks: j.hooks(),
	})
	j.Engine = j.auto
	return nil
}

// finish ends the reference engine's solver, and counts its work.
func (j *job) finish() *Statistics {
	if j.reference == nil {
		return nil
	}
	j.reference.Close()
	pivots, queries, bits := j.reference.Work()
	return &Statistics{pivots, queries, bits}
}

func (j *job) hooks() engine.Hooks {
	return engine.Hooks{
		Stage: j.opts.progress(),
		Proved: func(low model.BreakingPoint) {
			if low.Cmp(j.proved.AtLeast) > 0 {
				j.proved.AtLeast = low
				j.report()
			}
		},
		Capped: func(high model.BreakingPoint) {
			if j.proved.AtMost == nil || high.Cmp(*j.proved.AtMost) < 0 {
				j.proved.AtMost = &high
				j.report()
			}
		},
	}
}

func (j *job) report() {
	if j.opts.Proved != nil {
		j.opts.Proved(j.soFar())
	}
}

// soFar returns what a stop would report. A product keeps breaking points as they are, but may rescale a value.
func (j *job) soFar() StoppedError {
	switch report, r := j.proved, j.product; {
	case r == nil || j.task != proofs.Prob || !r.Rescales():
		return report
	case report.AtMost == nil || report.AtMost.Regime != model.Finite:
		return StoppedError{Measure: report.Measure}
	default:
		report.AtLeast.Value, report.AtMost = r.Value(report.AtLeast.Value), &model.BreakingPoint{Value: r.Value(report.AtMost.Value)}
		return report
	}
}

// verdicts holds one for each measure that was asked for.
type verdicts struct{ worst, expected *engine.Verdict }

func (j *job) solve(ctx context.Context) (v verdicts, result Result, err error) {
	result.Approximate = j.opts.Engine == Float
	seek := func(measure model.Measure, search func(context.Context, *arena.Arena, model.Objective) (*engine.Verdict, error)) *engine.Verdict {
		if err != nil || !j.opts.Measure.Includes(measure) {
			return nil
		}
		j.proved = StoppedError{Done: result.Answer, Measure: measure}
		j.report()
		var verdict *engine.Verdict
		if verdict, err = search(ctx, j.arena, j.objective); err != nil {
			err = stopped(ctx, err, j.proved)
			return nil
		}
		result.CloseCall = result.CloseCall || verdict.CloseCall
		return verdict
	}
	if v.worst = seek(model.Worst, j.Worst); v.worst != nil {
		result.Worst, result.WorstBounds = &v.worst.Point, v.worst.Bounds
	}
	if v.expected = seek(model.Expected, j.Expected); v.expected != nil {
		result.Expected, result.ExpectedBounds, result.Attained = &v.expected.Point, v.expected.Bounds, v.expected.Attained
	}
	if err == nil {
		j.proved = StoppedError{Done: result.Answer}
		j.report()
	}
	return v, result, err
}

// finding returns a verdict with what the auto engine found on the way to it, if that is the engine.
func (j *job) finding(verdict *engine.Verdict) *problem.Finding {
	if j.auto == nil {
		return &problem.Finding{Verdict: *verdict}
	}
	return j.auto.Proofs[verdict]
}

// stopped returns the report in place of an error that the end of the context has caused.
func stopped(ctx context.Context, err error, report StoppedError) error {
	if err == nil || ctx.Err() == nil {
		return err
	}
	report.Cause = context.Cause(ctx)
	return &report
}
