package conform

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Defaults for [Options].
const (
	DefaultTimeout  = 10 * time.Second
	DefaultFindings = 3
)

// Implementation answers a case, from which the answer has been removed. It is called concurrently,
// and should return when the context ends. An error or a panic counts as a crash.
type Implementation func(context.Context, Case) (Reply, error)

// Options adjust a run. The zero value asks for exact answers to the default suite.
type Options struct {
	Suite
	// Tolerance is how far a number may be off: absolutely up to 1, and relatively beyond.
	Tolerance rational.Number
	// Timeout limits each case. Zero means DefaultTimeout.
	Timeout time.Duration
	// Jobs is how many cases run at once. Zero means one for each processor.
	Jobs int
	// Findings is how many failures are shrunk, at most. Zero means DefaultFindings, and a negative
	// number none.
	Findings int
	// Progress, if set, is told what is under way. Its calls do not overlap.
	Progress func(description string)
}

// Result is how one case went.
type Result struct {
	Name    string  `json:"name"`
	Regime  string  `json:"regime"`
	Verdict Verdict `json:"verdict"`
	Detail  string  `json:"detail,omitempty"` // what went wrong
	// NearTie marks a threshold within a positive tolerance of one at which the answer jumps.
	NearTie  bool          `json:"near_tie,omitempty"`
	Duration time.Duration `json:"-"`
}

// Run puts a suite to an implementation, and shrinks the simplest failures of different kinds. An
// error means that the run could not be made; for its outcome see [Report.Err].
func Run(ctx context.Context, implementation Implementation, options Options) (*Report, error) {
	if options.Tolerance.Sign() < 0 || options.Timeout < 0 || options.Jobs < 0 {
		return nil, errors.New("the tolerance, the time limit and the number of jobs cannot be negative")
	}
	cases, err := options.selection()
	if err != nil {
		return nil, err
	}
	options.Timeout = cmp.Or(options.Timeout, DefaultTimeout)
	options.Jobs = cmp.Or(options.Jobs, runtime.GOMAXPROCS(0))
	r := &runner{implementation: implementation, options: options}
	results, failures := r.runAll(ctx, cases)
	findings := r.shrinkAll(ctx, failures)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return &Report{results, findings}, nil
}

// Test is [Run] for a Go test, which it fails with the shrunk cases.
func Test(t testing.TB, implementation Implementation, options Options) {
	t.Helper()
	report, err := Run(t.Context(), implementation, options)
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("\n%s", report)
	for _, finding := range report.Findings {
		t.Errorf("%s: %s\n%s", finding.Verdict, finding.Detail, finding.Case)
	}
	if err := report.Err(); err != nil {
		t.Error(err)
	}
}

type runner struct {
	implementation Implementation
	options        Options
	mutex          sync.Mutex // guards Progress, and the results while they come in
}

func (r *runner) progress(format string, args ...any) {
	if r.options.Progress != nil {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.options.Progress(fmt.Sprintf(format, args...))
	}
}

// runAll returns the results in the order of the suite, and the failures in any order.
func (r *runner) runAll(ctx context.Context, cases selection) (results []Result, failures []Finding) {
	var group errgroup.Group
	group.SetLimit(r.options.Jobs)
	for i := 0; i < cases.count && ctx.Err() == nil; i++ {
		r.progress("case %d of %d", i+1, cases.count)
		r.mutex.Lock()
		results = append(results, Result{})
		r.mutex.Unlock()
		group.Go(func() error {
			c := cases.at(i)
			result := r.try(ctx, c)
			result.NearTie = result.Verdict != NotAttempted && c.nearTie(r.options.Tolerance)
			r.mutex.Lock()
			defer r.mutex.Unlock()
			if results[i] = result; result.Verdict.Failed() {
				failures = append(failures, Finding{Result: result, Case: c})
			}
			return nil
		})
	}
	_ = group.Wait() // nothing returns an error
	return results, failures
}

func (r *runner) try(ctx context.Context, c Case) Result {
	ctx, cancel := context.WithTimeout(ctx, r.options.Timeout)
	defer cancel()
	start := time.Now()
	reply, err := r.ask(ctx, c)
	result := Result{Name: c.Name, Regime: c.Regime(), Duration: time.Since(start)}
	switch {
	case err == nil:
		result.Verdict, result.Detail = c.judge(reply, r.options.Tolerance)
	case ctx.Err() != nil:
		result.Verdict, result.Detail = TimedOut, fmt.Sprintf("no answer within %v", r.options.Timeout)
	case errors.Is(err, errUnreadable):
		result.Verdict, result.Detail = Unreadable, err.Error()
	default:
		result.Verdict, result.Detail = Crashed, err.Error()
	}
	return result
}

// grace is how long an implementation has to clean up, once its time is over.
const grace = 2 * time.Second

// ask survives a panic of the implementation, and leaves it behind if it ignores the context.
func (r *runner) ask(ctx context.Context, c Case) (Reply, error) {
	var reply Reply
	c.Answer, c.Value = model.Answer{}, Value{}
	done := make(chan error, 1)
	go func() {
		err := errors.New("the implementation ended its goroutine")
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic: %v", cause)
			}
			done <- err
		}()
		reply, err = r.implementation(ctx, c)
	}()
	select {
	case err := <-done:
		return reply, err
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-time.After(min(grace, r.options.Timeout)):
	}
	return Reply{}, ctx.Err()
}
