// Package guard stands around the work of a command. It stops the work at its limits of time and memory without
// losing what was proved, and shows its progress.
package guard

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/brink/brink/internal/memory"
	"github.com/brink/brink/internal/report"
)

// How long work may take to notice that it should stop. A reader may wait for ever, and has nothing to tidy up.
const readingGrace, workingGrace = 200 * time.Millisecond, 3 * time.Second

// ExitStatus is that of a process that was stopped.
const ExitStatus = 3

const bequestPeriod = 20 * time.Millisecond

// Guard stops a command at its limits: by its context and, if that is not heeded, by ending the process.
type Guard struct {
	stdout io.Writer
	Status *Status
	limit  memory.Limit

	working atomic.Bool
	proved  atomic.Pointer[func(cause error) string] // what to print if the process has to end
	relieve atomic.Pointer[func(cause error)]
	ending  sync.Mutex // held for good by whoever ends it

	bequeathed *func(cause error) string // guarded by ending
}

// Run runs the work of a command. A zero limit is none, or for memory the default.
func Run(ctx context.Context, stdout, stderr io.Writer, limit time.Duration, size memory.Size, work func(context.Context, *Guard) error) error {
	g := &Guard{stdout: stdout, Status: newStatus(stderr), limit: memory.Allowed(size)}
	defer g.Status.Close()
	g.Keep(func(error) string { return "" })
	g.bequeath()

	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	g.Relieve(stop)
	if limit > 0 {
		defer time.AfterFunc(limit, func() { stop(Cause("timed out after " + limit.String())) }).Stop()
	}
	running, finish := context.WithCancel(context.WithoutCancel(ctx))
	var watchers sync.WaitGroup
	watchers.Go(func() {
		cause := Cause(g.limit.Exceeded())
		memory.Watch(running, g.limit.Size, func() { (*g.relieve.Load())(cause) }, func() { g.exit(cause) })
	})
	watchers.Go(func() { g.exitIfStuck(ctx, running.Done()) })
	watchers.Go(func() { g.keepBequeathing(running.Done()) })
	defer watchers.Wait()
	defer finish()
	return work(ctx, g)
}

// Working says that the files have been read.
func (g *Guard) Working() { g.working.Store(true) }

// Relieve sets what to stop when memory is short, in place of all the work.
func (g *Guard) Relieve(stop func(cause error)) { g.relieve.Store(&stop) }

// Keep records how to print what has been proved so far.
func (g *Guard) Keep(proved func(cause error) string) { g.proved.Store(&proved) }

// bequeath tells a supervisor what was last kept. The caller holds g.ending.
func (g *Guard) bequeath() {
	if proved := g.proved.Load(); memory.Supervised() && proved != g.bequeathed {
		cause := Cause(g.limit.Exceeded())
		memory.Bequeath((*proved)(cause), report.ErrorText(Stopped(cause)))
		g.bequeathed = proved
	}
}

func (g *Guard) keepBequeathing(finished <-chan struct{}) {
	for memory.Supervised() {
		select {
		case <-finished:
			return
		case <-time.After(bequestPeriod):
			g.ending.Lock()
			g.bequeath()
			g.ending.Unlock()
		}
	}
}

// Print writes to standard output, in one piece even if the process is about to end. What was kept is then out of date.
func (g *Guard) Print(text string) error {
	g.ending.Lock()
	defer g.ending.Unlock()
	g.Keep(func(error) string { return "" })
	g.bequeath()
	if err := g.Status.beside(g.stdout, text); err != nil {
		return fmt.Errorf("cannot print the answer: %w", err)
	}
	return nil
}

func (g *Guard) exitIfStuck(ctx context.Context, finished <-chan struct{}) {
	select {
	case <-finished:
		return
	case <-ctx.Done():
	}
	grace := readingGrace
	if g.working.Load() {
		grace = workingGrace
	}
	select {
	case <-finished:
	case <-time.After(grace):
		g.exit(context.Cause(ctx))
	}
}

func (g *Guard) exit(cause error) {
	g.ending.Lock()
	g.Status.Close()
	_, _ = io.WriteString(g.stdout, (*g.proved.Load())(cause))
	_, _ = io.WriteString(g.Status.out, report.ErrorText(Stopped(cause)))
	os.Exit(ExitStatus)
}

// Stopped returns the error of work that was stopped.
func Stopped(cause error) error { return fmt.Errorf("stopped: %w", cause) }

// Cause says why a run was told to stop.
type Cause string

func (c Cause) Error() string { return string(c) }
func (c Cause) Unwrap() error { return context.Canceled }
