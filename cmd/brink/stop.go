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
	r, proved := j.provedBefore(ctx, err)
	if err = stopped(context.Cause(ctx)); proved {
		err = errors.Join(err, j.print(r.text, r.parts...))
	}
	return err
}

// provedBefore returns what had been proved, if the error is a stop and there is anything.
func (j *job) provedBefore(ctx context.Context, err error) (r reply, proved bool) {
	so, ok := errors.AsType[*algorithms.StoppedError](err)
	if !ok || ctx.Err() == nil || so.Measure == model.Both && so.Done == (model.Answer{}) {
		return r, false
	}
	j.seconds.Solve = j.lap()
	fields := report.Fields{"stopped": context.Cause(ctx).Error()}
	if so.Measure != model.Both {
		fields["at_least"] = report.Fields{
			"measure": so.Measure.String(), "transient": so.AtLeast.Transient(), "frequency": so.AtLeast.Frequency(),
		}
	}
	return reply{text: j.words.Bounds(so.Done, so.Measure, so.AtLeast), parts: []any{so.Done, fields}}, true
}
