package algorithms

import (
	"cmp"
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/horizon"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// question is what a public function is asked. An engine answers only a plain one, on a path or on a
// reward until a goal. Any other is first put to a product, unless it is a deadline that can do without.
type question struct {
	task      proofs.Task
	game      *model.Game
	objective model.Objective // unless the task is Prob
	value     model.Query     // if it is
	strategy  *model.Strategy // nil leaves the choices to Player 1
	// needsProduct says that something is wanted which stepping back from a deadline does not give.
	needsProduct bool
}

// query returns the number that the question is about.
func (q question) query() model.Query {
	if q.task == proofs.Prob {
		return q.value
	}
	return q.objective.Query()
}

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

// open starts the engine for a question that has been admitted. The job must be finished.
func open(ctx context.Context, q question, opts Options) (*job, error) {
	j := &job{question: q, given: q.strategy, opts: opts}
	if q.task == proofs.Eval && q.strategy == nil {
		j.strategy = model.NewStrategyBuilder(q.game).Build()
	}
	return j, stopped(ctx, j.pose(ctx), StoppedError{Measure: opts.Measure})
}

func (j *job) pose(ctx context.Context) (err error) {
	if reduce.Needed(j.query(), j.strategy) {
		if stepwise, err := j.startStepping(ctx); stepwise || err != nil {
			return err
		}
		if err := j.enterProduct(ctx); err != nil {
			return err
		}
	}
	if j.arena, err = arena.For(ctx, j.game, j.query(), j.strategy, j.opts.MaxStates); err != nil {
		return err
	}
	return j.start()
}

// startStepping starts the engine for plain deadlines, and reports whether that serves.
func (j *job) startStepping(ctx context.Context) (bool, error) {
	if j.needsProduct || j.opts.Engine == Reference || j.opts.Certificate {
		return false, nil
	}
	g, err := horizon.New(ctx, j.game, j.query(), j.strategy, j.opts.MaxStates)
	if g == nil || j.task == proofs.Synth && !j.opts.AnswerOnly && g.Unfoldable(j.opts.MaxStates) { // a repair needs the product
		return false, err
	}
	j.stepwise = horizon.NewEngine(g, problem.Options{Accuracy: j.opts.accuracy(), Strategy: j.chooses(), Hooks: j.hooks()})
	j.Engine, j.arena = j.stepwise, g.Arena
	return true, nil
}

// chooses reports whether the caller wants to be given a strategy.
func (j *job) chooses() bool { return j.strategy == nil && !j.opts.AnswerOnly }

// enterProduct replaces the question by a plain one.
func (j *job) enterProduct(ctx context.Context) (err error) {
	options := reduce.Options{MaxStates: j.opts.MaxStates, AllStarts: j.task == proofs.Synth && j.opts.wantsStrategy()}
	if j.task == proofs.Prob {
		j.product, err = reduce.Query(ctx, j.game, j.value, j.strategy, options)
	} else {
		j.product, err = reduce.Objective(ctx, j.game, j.objective, j.strategy, options)
	}
	if r := j.product; err == nil {
		j.game, j.objective, j.value, j.strategy = r.Game, r.Objective, r.Query, r.Strategy
	}
	return err
}
