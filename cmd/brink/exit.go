package main

import (
	"context"
	"errors"

	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/model"
	"github.com/brink/brink/smt"
)

// The exit statuses.
const (
	exitAnswer   = 0
	exitRefuted  = 1
	exitBadInput = 2
	exitLimit    = guard.ExitStatus
	exitInternal = 4
)

// refuted marks a well-formed question whose answer is no: a rejected certificate or a disagreement.
type refuted struct{ err error }

func (r refuted) Error() string { return r.err.Error() }
func (r refuted) Unwrap() error { return r.err }

func exitStatus(err error) int {
	switch {
	case err == nil:
		return exitAnswer
	case errors.Is(err, sweep.ErrInternal):
		return exitInternal
	case errors.As(err, new(refuted)), errors.As(err, new(gate.Unmet)):
		return exitRefuted
	case errors.Is(err, model.ErrLimit), errors.Is(err, smt.ErrSolver),
		errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return exitLimit
	default:
		return exitBadInput
	}
}
