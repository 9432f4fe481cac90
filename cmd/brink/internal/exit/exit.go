// Package exit maps errors to the exit statuses of the command.
package exit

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
	Answer   = 0
	Refuted  = 1
	BadInput = 2
	Limit    = guard.ExitStatus
	Internal = 4
)

// Refutation marks a well-formed question whose answer is no: a rejected certificate or a disagreement.
type Refutation struct{ Err error }

func (r Refutation) Error() string { return r.Err.Error() }
func (r Refutation) Unwrap() error { return r.Err }

// Status returns the status with which an error, or none, ends the process.
func Status(err error) int {
	switch {
	case err == nil:
		return Answer
	case errors.Is(err, sweep.ErrInternal):
		return Internal
	case errors.As(err, new(Refutation)), errors.As(err, new(gate.Unmet)):
		return Refuted
	case errors.Is(err, model.ErrLimit), errors.Is(err, smt.ErrSolver),
		errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return Limit
	default:
		return BadInput
	}
}
