package main

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/exit"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

// partial returns what a stop reports, and whether that is anything.
func (j *job) partial(stop algorithms.StoppedError) (p report.Partial, proved bool) {
	p = report.Partial{Done: stop.Done, Low: stop.AtLeast, High: stop.AtMost}
	switch {
	case j.ofQuery && stop.AtMost != nil:
		p.Name = report.Value
	case !j.ofQuery && stop.Measure != model.Both:
		p.Name = stop.Measure.String()
	}
	return p, p.Name != "" || p.Done != (model.Answer{})
}

func (j *job) stoppedReply(p report.Partial, cause error) reply {
	text, fields := j.words.Proved(p)
	fields["stopped"] = cause.Error()
	return reply{text, []any{p.Done, fields}, p.Figures()}
}

// provedBefore returns what had been proved, if the error is a stop and there is anything.
func (j *job) provedBefore(ctx context.Context, err error) (r reply, proved bool) {
	stop, ok := errors.AsType[*algorithms.StoppedError](err)
	if !ok || ctx.Err() == nil {
		return r, false
	}
	p, proved := j.partial(*stop)
	j.seconds.Solve = j.lap()
	return j.stoppedReply(p, context.Cause(ctx)), proved
}

// follow returns the hook that shows the bounds on a terminal, and keeps them for an abrupt end. It is called
// often, so it only leaves functions, which read a copy of the job.
func (j *job) follow() func(algorithms.StoppedError) {
	own := *j
	return func(stop algorithms.StoppedError) {
		p, proved := own.partial(stop)
		if !proved {
			return
		}
		own.status.ShowBounds(func() string {
			if p.Name == "" {
				return ""
			}
			return report.Figure{Name: p.Name}.Title() + " " + own.words.Bounds(p) + "; "
		})
		own.guard.Keep(func(cause error) string {
			r := own.stoppedReply(p, cause)
			text, _ := own.render(r.text, r.parts) // these parts always encode
			return text
		})
	}
}

// explainStop prints what an interrupted run had proved, and names the reason for the stop.
// Other errors pass through.
func (j *job) explainStop(ctx context.Context, err error) error {
	if ctx.Err() == nil || exit.Status(err) != exit.Limit {
		return err
	}
	r, proved := j.provedBefore(ctx, err)
	if err = guard.Stopped(context.Cause(ctx)); !proved {
		return err
	}
	printed := j.print(r.text, r.parts...)
	if decided, unmet := j.decidedBy(r.figures); decided {
		j.status.Notice(err.Error() + "; the bounds that were proved decide --require")
		err = unmet
	}
	return errors.Join(err, printed)
}

// interrupted tells Ctrl-C from a limit.
func (j *job) interrupted() bool { return j.cmd.Context().Err() != nil }

// decidedBy reports whether the bounds of a run that met a limit settle its requirements, so that it has done
// its job. It has not if a file is missing. Only the auto engine closes in on a number from both sides.
func (j *job) decidedBy(figures []report.Figure) (decided bool, unmet error) {
	if len(j.requirements) == 0 || j.solve.Engine != algorithms.Auto || j.interrupted() {
		return false, nil
	}
	settled, open := gate.Settled(j.requirements, figures)
	if unmet = gate.Check(settled, figures, j.words); unmet != nil {
		return true, unmet
	}
	return !open && j.singleAnswerFlag() == "", nil
}
