package main

import (
	"context"
	"errors"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/model"
	"github.com/brink/brink/smt"
)

// The exit statuses.
const (
	exitAnswer   = 0
	exitRefuted  = 1
	exitBadInput = 2
	exitLimit    = 3
	exitInternal = 4
)

// refuted marks a well-formed question whose answer is no: a rejected certificate, a disagreement
// or a failed requirement.
type refuted struct{ err error }

func (r refuted) Error() string { return r.err.Error() }
func (r refuted) Unwrap() error { return r.err }

// stopCause says why a run was told to stop.
type stopCause string

func (c stopCause) Error() string { return string(c) }
func (c stopCause) Unwrap() error { return context.Canceled }

func exitStatus(err error) int {
	switch {
	case err == nil:
		return exitAnswer
	case errors.Is(err, sweep.ErrInternal):
		return exitInternal
	case errors.As(err, new(refuted)):
		return exitRefuted
	case errors.Is(err, model.ErrLimit), errors.Is(err, smt.ErrSolver),
		errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return exitLimit
	default:
		return exitBadInput
	}
}

func errorText(err error) string { return printableLines("brink: " + err.Error()) }

func printableLines(text string) string {
	var lines strings.Builder
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		lines.WriteString(report.Printable(line) + "\n")
	}
	return lines.String()
}
