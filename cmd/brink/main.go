// Command brink computes how many disturbances it takes to break a strategy in a stochastic game.
// Run "brink help" for its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/brink/brink/cmd/brink/internal/exit"
	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/internal/memory"
	"github.com/brink/brink/internal/report"
)

func main() {
	if status, done := memory.Supervise(exit.Limit); done {
		os.Exit(status)
	}
	os.Exit(run())
}

func run() (status int) {
	defer func() {
		if fault := recover(); fault != nil {
			fmt.Fprintf(os.Stderr, "brink: internal error: %v\nPlease report it, with the command and this trace.\n%s",
				fault, debug.Stack())
			status = exit.Internal
		}
	}()
	root, finish := newRootCommand()
	err := errors.Join(root.ExecuteContext(untilInterrupted()), finish())
	if err != nil {
		fmt.Fprint(os.Stderr, report.ErrorText(err))
	}
	return exit.Status(err)
}

// untilInterrupted returns a context that the first Ctrl-C ends. A second one kills the process.
func untilInterrupted() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	if signal.Notify(signals, syscall.SIGTERM); memory.Supervised() {
		signal.Notify(make(chan os.Signal, 1), os.Interrupt) // or one Ctrl-C would count twice
	} else {
		signal.Notify(signals, os.Interrupt)
	}
	go func() {
		<-signals
		signal.Stop(signals)
		cancel(guard.Cause("interrupted"))
	}()
	return ctx
}
