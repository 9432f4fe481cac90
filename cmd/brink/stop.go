package main

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

// explainStop prints what an interrupted run had proved, and names the reason for the stop.
// Other errors pass through.
func (j *job) explainStop(ctx context.Context, err error) error {
	if ctx.Err() == nil || exitStatus(err) != exitLimit {
		return err
	}
	cause := context.Cause(ctx)
	so, ok := errors.AsType[*algorithms.StoppedError](err)
	if !ok || so.Measure == model.Both && so.Done == (model.Answer{}) {
		return stopped(cause)
	}
	j.seconds.Solve = j.lap()
	fields := report.Fields{"stopped": cause.Error()}
	if so.Measure != model.Both {
		fields["at_least"] = report.Fields{
			"measure": so.Measure.String(), "transient": so.AtLeast.Transient(), "frequency": so.AtLeast.Frequency(),
		}
	}
	return errors.Join(stopped(cause), j.print(j.words.Bounds(so.Done, so.Measure, so.AtLeast), so.Done, fields))
}
