package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/brink/brink/internal/memory"
)

// How long work may take to notice that it should stop. A reader may wait for ever, and has nothing to tidy up.
const readingGrace, workingGrace = 200 * time.Millisecond, 3 * time.Second

const bequestPeriod = 20 * time.Millisecond

// guard stops a command at its limits: by its context and, if that is not heeded, by ending the process.
type guard struct {
	cmd    *cobra.Command
	status *status
	limit  memory.Limit

	working atomic.Bool                              // the files have been read
	proved  atomic.Pointer[func(cause error) string] // what to print if the process has to end
	relieve atomic.Pointer[func(cause error)]        // what to stop when memory is short; by default all
	ending  sync.Mutex                               // held for good by whoever ends it

	bequeathed *func(cause error) string // guarded by ending
}

func addMemoryFlag(cmd *cobra.Command, size *memory.Size) {
	cmd.Flags().Var(size, "max-memory", "stop before using more than `SIZE`, like 4G (default: all that this process may use)")
}

// guarded runs the work of a command. A zero limit is none, or for memory the default.
func guarded(cmd *cobra.Command, limit timeout, size memory.Size, work func(context.Context, *guard) error) error {
	g := &guard{cmd: cmd, status: newStatus(cmd.ErrOrStderr()), limit: memory.Allowed(size)}
	defer g.status.close()
	g.keep(func(error) string { return "" })
	g.bequeath()

	ctx, stop := context.WithCancelCause(cmd.Context())
	defer stop(nil)
	g.relieve.Store(new(func(cause error) { stop(cause) }))
	if limit > 0 {
		defer time.AfterFunc(time.Duration(limit), func() { stop(stopCause("timed out after " + limit.String())) }).Stop()
	}
	running, finish := context.WithCancel(context.WithoutCancel(ctx))
	var watchers sync.WaitGroup
	watchers.Go(func() {
		cause := stopCause(g.limit.Exceeded())
		memory.Watch(running, g.limit.Size, func() { (*g.relieve.Load())(cause) }, func() { g.exit(cause) })
	})
	watchers.Go(func() { g.exitIfStuck(ctx, running.Done()) })
	watchers.Go(func() { g.keepBequeathing(running.Done()) })
	defer watchers.Wait()
	defer finish()
	return work(ctx, g)
}

// keep records how to print what has been proved so far.
func (g *guard) keep(proved func(cause error) string) { g.proved.Store(&proved) }

// bequeath tells a supervisor what was last kept. The caller holds g.ending.
func (g *guard) bequeath() {
	if proved := g.proved.Load(); memory.Supervised() && proved != g.bequeathed {
		cause := stopCause(g.limit.Exceeded())
		memory.Bequeath((*proved)(cause), errorText(stopped(cause)))
		g.bequeathed = proved
	}
}

func (g *guard) keepBequeathing(finished <-chan struct{}) {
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

// print writes to standard output, in one piece even if the process is about to end. What was kept is then out of date.
func (g *guard) print(text string) error {
	g.ending.Lock()
	defer g.ending.Unlock()
	g.keep(func(error) string { return "" })
	g.bequeath()
	if err := g.status.beside(g.cmd.OutOrStdout(), text); err != nil {
		return fmt.Errorf("cannot print the answer: %w", err)
	}
	return nil
}

func (g *guard) exitIfStuck(ctx context.Context, finished <-chan struct{}) {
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

func (g *guard) exit(cause error) {
	g.ending.Lock()
	g.status.close()
	_, _ = io.WriteString(g.cmd.OutOrStdout(), (*g.proved.Load())(cause))
	_, _ = io.WriteString(g.cmd.ErrOrStderr(), errorText(stopped(cause)))
	os.Exit(exitLimit)
}

func stopped(cause error) error { return fmt.Errorf("stopped: %w", cause) }
