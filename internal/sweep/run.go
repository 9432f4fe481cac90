package sweep

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/internal/report"
)

// Result is what came of one point.
type Result struct {
	Figures []report.Figure
	Words   report.Wording
	JSON    []any // the objects whose keys make up its line
	Err     error // why it has no answer; JSON may still say what was proved
	Unmet   error // the requirements that its answer fails
}

// ErrInternal is wrapped by the error of a point at which the work panicked.
var ErrInternal = errors.New("internal error")

// Runner works through a plan, with models of the type M.
type Runner[M any] struct {
	Jobs int
	// Build reads the model for a batch. Others that have its constants share it.
	Build func(context.Context, Batch) (M, error)
	// Solve returns a result for each budget or, without budgets, one. The error is that of the points left over.
	Solve func(context.Context, M, Batch) ([]Result, error)
	// Finished receives each point's result, by its place in the plan. Calls do not overlap.
	Finished func(int, Result)

	mutex   sync.Mutex // guards what follows, and Finished
	running map[int]context.CancelCauseFunc
}

// Run finishes every point, if only with the cause for which the context ended.
func (r *Runner[M]) Run(ctx context.Context, plan *Plan) {
	batches := plan.Batches()
	if jobs := min(r.Jobs, len(batches)); jobs > 1 {
		batches = r.round(ctx, batches, jobs)
	}
	r.round(ctx, batches, 1)
}

// shed is the cause for which [Runner.Shed] stops a batch.
type shed struct{ error }

func (s shed) Unwrap() error { return s.error }

// Shed stops the batches under way, to free their memory. Any that had company is tried again at the end, alone.
func (r *Runner[M]) Shed(cause error) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	for _, stop := range r.running {
		stop(shed{cause})
	}
}

// sharedModel is built by the first batch that needs it. It is garbage once the last has ended.
type sharedModel[M any] struct {
	key   string
	once  sync.Once
	model M
	err   error
}

// round returns the batches to try again.
func (r *Runner[M]) round(ctx context.Context, batches []Batch, jobs int) (again []Batch) {
	var workers errgroup.Group
	workers.SetLimit(jobs)
	var latest *sharedModel[M]
	for _, b := range batches {
		if latest == nil || latest.key != b.modelKey() {
			latest = &sharedModel[M]{key: b.modelKey()}
		}
		shared := latest
		workers.Go(func() error {
			results, err := r.attempt(ctx, shared, b)
			r.mutex.Lock()
			defer r.mutex.Unlock()
			if errors.As(err, new(shed)) && jobs > 1 {
				again = append(again, b)
				return nil
			}
			for i := range b.size {
				if i >= len(results) {
					results = append(results, Result{Err: err})
				}
				r.Finished(b.first+i, results[i])
			}
			return nil
		})
	}
	_ = workers.Wait() // a failure is a result
	return again
}

func (r *Runner[M]) attempt(ctx context.Context, shared *sharedModel[M], b Batch) (results []Result, err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r.track(b, stop)
	defer r.track(b, nil)
	shared.once.Do(func() {
		shared.err = protect(ctx, func() (err error) { shared.model, err = r.Build(ctx, b); return err })
	})
	if shared.err != nil {
		return nil, shared.err
	}
	err = protect(ctx, func() (err error) { results, err = r.Solve(ctx, shared.model, b); return err })
	return results, err
}

func (r *Runner[M]) track(b Batch, stop context.CancelCauseFunc) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.running == nil {
		r.running = map[int]context.CancelCauseFunc{}
	}
	if r.running[b.first] = stop; stop == nil {
		delete(r.running, b.first)
	}
}

// protect keeps a panic to its own point, and gives work that was stopped the cause as its error.
func protect(ctx context.Context, work func() error) (err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%w: %v\nPlease report it, with the command and this trace.\n%s", ErrInternal, fault, debug.Stack())
		}
	}()
	if err = ctx.Err(); err == nil {
		err = work()
	}
	if err == nil || ctx.Err() == nil {
		return err
	}
	if errors.As(context.Cause(ctx), new(shed)) {
		debug.FreeOSMemory() // before the next batch starts
	}
	return guard.Stopped(context.Cause(ctx))
}
