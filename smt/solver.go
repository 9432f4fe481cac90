// Package smt asks an SMT solver about linear real arithmetic.
//
// A [Solver] is one long-lived process that reads SMT-LIB 2 on its standard input. It is only ever
// asked whether formulas are satisfiable: [Solver.Extract] learns values from such answers, bit by
// bit, as a machine with an NP oracle does.
package smt

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// ErrSolver is wrapped by every error for a solver that is missing, ends, hangs, gives up, or
// answers with nonsense.
var ErrSolver = errors.New("the SMT solver failed")

const (
	prelude = "(set-option :print-success false)\n(set-logic QF_LRA)\n"

	defaultPatience  = 2 * time.Minute
	greetingPatience = 10 * time.Second
)

// Options say how to run a solver.
type Options struct {
	// Command is the program and its arguments; nil means z3 -in. No shell is involved.
	Command []string
	// Patience is how long one answer may take before the solver counts as hung. 0 means two minutes,
	// or until the deadline of the context given to Start, if that is later.
	Patience time.Duration
}

func (o Options) patience(ctx context.Context) time.Duration {
	patience := defaultPatience
	if deadline, ok := ctx.Deadline(); ok {
		patience = max(patience, time.Until(deadline))
	}
	return cmp.Or(o.Patience, patience)
}

// Solver is a solver process with a stack of assertions. After an error the process is gone, and
// every later question returns that error. A Solver is not for concurrent use.
type Solver struct {
	name     string
	patience time.Duration
	process  *process
	failure  error

	script     bytes.Buffer // commands not sent yet
	transcript io.Writer
	queries    int64
	bits       int64
}

// Start runs a solver, and makes sure that it answers two trivial questions. The caller must Close it.
func Start(ctx context.Context, options Options) (*Solver, error) {
	command := options.Command
	if len(command) == 0 {
		command = []string{"z3", "-in"}
	}
	patience := options.patience(ctx)
	s := &Solver{name: strings.Join(command, " "), patience: min(patience, greetingPatience)}
	var err error
	if s.process, err = startProcess(command); err != nil {
		return nil, fmt.Errorf("%w: cannot start %q: %w; install Z3, or name a solver with --smt", ErrSolver, s.name, err)
	}
	if strings.HasPrefix(filepath.Base(command[0]), "cvc") {
		s.script.WriteString("(set-option :incremental true)\n") // which Z3 rejects
	}
	s.script.WriteString(prelude)
	answers, err := s.Satisfiable(ctx, And(), Or())
	if err != nil {
		return nil, err
	}
	if !slices.Equal(answers, []bool{true, false}) {
		return nil, s.Reject("cannot tell true from false")
	}
	s.patience, s.queries = patience, 0
	return s, nil
}

// Close ends the process.
func (s *Solver) Close() {
	s.failure = cmp.Or(s.failure, errors.New("the SMT solver was closed"))
	s.process.stop()
}

// Reject ends a solver whose answers have proved wrong, and returns an error with the reason.
func (s *Solver) Reject(reason string) error {
	s.failure = cmp.Or(s.failure, fmt.Errorf("%w: %q %s", ErrSolver, s.name, reason))
	s.process.stop()
	return s.failure
}

// Queries returns the number of questions answered so far.
func (s *Solver) Queries() int64 { return s.queries }

// Bits returns the number of bits extracted so far.
func (s *Solver) Bits() int64 { return s.bits }

// Record copies the commands from now on to w, and the answers as comments; nil stops that. If
// nothing is declared yet, the copy is a script that runs on its own. Errors are left to w to keep.
func (s *Solver) Record(w io.Writer) {
	s.transcript = w
	s.record(prelude)
}

func (s *Solver) record(text string) {
	if s.transcript != nil {
		_, _ = io.WriteString(s.transcript, text)
	}
}

func (s *Solver) command(text string) {
	s.script.WriteString(text)
	s.record(text)
}

// Push opens a scope.
func (s *Solver) Push() { s.command("(push 1)\n") }

// Pop forgets what was declared and asserted since the matching Push.
func (s *Solver) Pop() { s.command("(pop 1)\n") }

// Declare makes a variable known in the current scope.
func (s *Solver) Declare(v Variable) { s.command("(declare-const " + v.Term().text + " Real)\n") }

// Assert adds a formula to the current scope.
func (s *Solver) Assert(f Formula) { s.command("(assert " + f.text + ")\n") }

// Satisfiable reports, for each formula by itself, whether it can hold together with the assertions.
// If the context ends first, it returns the cause.
func (s *Solver) Satisfiable(ctx context.Context, formulas ...Formula) ([]bool, error) {
	if s.failure != nil {
		return nil, s.failure
	}
	for _, f := range formulas {
		s.command("(push 1) (assert " + f.text + ") (check-sat) (pop 1)\n")
	}
	hung := fmt.Errorf("%w: %q gave no answer within %v", ErrSolver, s.name, s.patience)
	watched, abandon := context.WithCancelCause(ctx)
	defer abandon(nil)
	defer context.AfterFunc(watched, s.process.stop)()
	watchdog := time.AfterFunc(s.patience, func() { abandon(hung) })
	defer watchdog.Stop()

	sent := s.process.send(s.script.Bytes())
	answers := make([]bool, len(formulas))
	for i := 0; i < len(answers) && s.failure == nil; i++ {
		answers[i], s.failure = s.readAnswer(watched)
		watchdog.Reset(s.patience)
	}
	<-sent
	s.script.Reset()
	if s.failure = cmp.Or(s.failure, context.Cause(watched)); s.failure != nil {
		s.process.stop()
		return nil, s.failure
	}
	return answers, nil
}

// readAnswer leaves the process stopped, or about to be, if it returns an error.
func (s *Solver) readAnswer(ctx context.Context) (bool, error) {
	line, err := s.process.readLine()
	switch {
	case ctx.Err() != nil:
		return false, context.Cause(ctx)
	case err != nil:
		return false, s.Reject(s.process.obituary())
	case line == "unknown":
		return false, s.Reject("answered unknown")
	case line != "sat" && line != "unsat":
		return false, s.Reject(fmt.Sprintf("printed %q instead of sat or unsat", line[:min(len(line), quoted)]))
	}
	s.queries++
	s.record("; " + line + "\n")
	return line == "sat", nil
}
