package algorithms

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
)

// job is one engine at work on one arena.
type job struct {
	engine.Engine
	opts  Options
	arena *arena.Arena
	auto  *auto.Engine // nil for the reference engine
	// finish releases the engine, and must be called.
	finish func() *Statistics
	proved StoppedError // what a stop would report
}

// open builds the arena and starts the engine. A nil strategy leaves the choices to Player 1.
func open(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy, synthesis bool, opts Options) (*job, error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	if game == nil {
		return nil, errors.New("there is no game")
	}
	if err := game.RequireController(); err != nil {
		return nil, err
	}
	a, err := arena.For(ctx, game, query, strategy, opts.MaxStates)
	if err != nil {
		return nil, stopped(ctx, err, StoppedError{Measure: opts.Measure})
	}
	return start(a, strategy != nil, synthesis, opts)
}

func start(a *arena.Arena, evaluation, synthesis bool, opts Options) (j *job, err error) {
	j = &job{opts: opts, arena: a, finish: func() *Statistics { return nil }}
	if opts.Engine == Reference {
		j.Engine, j.finish, err = newReference(opts, j.hooks(), synthesis)
		return j, err
	}
	j.auto = auto.New(problem.Options{
		Accuracy: ladder.Accuracy{Epsilon: opts.Precision, FloatsOnly: opts.Engine == Float},
		Attack:   opts.Attack && evaluation, Strategy: !opts.AnswerOnly || opts.Certificate, Proof: opts.Certificate, Hooks: j.hooks(),
	})
	j.Engine = j.auto
	return j, nil
}

func (j *job) hooks() engine.Hooks {
	hooks := engine.Silent()
	if j.opts.Progress != nil {
		hooks.Stage = j.opts.Progress
	}
	hooks.Proved = func(low model.BreakingPoint) {
		if low.Cmp(j.proved.AtLeast) > 0 {
			j.proved.AtLeast = low
			j.report()
		}
	}
	hooks.Capped = func(high model.BreakingPoint) {
		if j.proved.AtMost == nil || high.Cmp(*j.proved.AtMost) < 0 {
			j.proved.AtMost = &high
			j.report()
		}
	}
	return hooks
}

func (j *job) report() {
	if j.opts.Proved != nil {
		j.opts.Proved(j.proved)
	}
}

// verdicts holds one for each measure that was asked for.
type verdicts struct{ worst, expected *engine.Verdict }

func (j *job) solve(ctx context.Context, objective model.Objective) (v verdicts, result Result, err error) {
	result.Approximate = j.opts.Engine == Float
	seek := func(measure model.Measure, search func(context.Context, *arena.Arena, model.Objective) (*engine.Verdict, error)) *engine.Verdict {
		if err != nil || !j.opts.Measure.Includes(measure) {
			return nil
		}
		j.proved = StoppedError{Done: result.Answer, Measure: measure}
		j.report()
		var verdict *engine.Verdict
		if verdict, err = search(ctx, j.arena, objective); err != nil {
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
