package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

// gracePeriod is how long work may take to notice that it should stop.
const gracePeriod = 5 * time.Second

// exitIfStuck ends the process if the context has ended and the work does not, as when it waits
// for standard input. Calling the result withdraws the threat.
func (j *job) exitIfStuck(ctx context.Context) (withdraw func()) {
	finished := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		select {
		case <-finished:
		case <-time.After(gracePeriod):
			j.status.close()
			printError(j.cmd.ErrOrStderr(), fmt.Errorf("stopped: %w", context.Cause(ctx)))
			os.Exit(exitLimit)
		}
	})
	return func() {
		stop()
		close(finished)
	}
}

// explainStop prints what an interrupted run had proved, and names the reason for the stop.
// Other errors pass through.
func (j *job) explainStop(ctx context.Context, err error) error {
	if ctx.Err() == nil || exitStatus(err) != exitLimit {
		return err
	}
	cause := context.Cause(ctx)
	reason := fmt.Errorf("stopped: %w", cause)
	stopped, ok := errors.AsType[*algorithms.StoppedError](err)
	if !ok || stopped.Measure == model.Both && stopped.Done == (model.Answer{}) {
		return reason
	}
	j.seconds.Solve = j.lap()
	fields := report.Fields{"stopped": cause.Error()}
	if stopped.Measure != model.Both {
		fields["at_least"] = report.Fields{
			"measure": stopped.Measure.String(), "transient": stopped.AtLeast.Transient(), "frequency": stopped.AtLeast.Frequency(),
		}
	}
	return errors.Join(reason, j.print(j.words.Bounds(stopped.Done, stopped.Measure, stopped.AtLeast), stopped.Done, fields))
}
