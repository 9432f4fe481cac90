package reference

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"github.com/brink/brink/exact"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/smt"
)

// prepareDump leaves a directory without the programs of an earlier run. Other files stay.
func prepareDump(directory string) error {
	if directory == "" {
		return nil
	}
	if err := os.MkdirAll(directory, 0o777); err != nil {
		return fmt.Errorf("cannot make the directory for --dump: %w", err)
	}
	entries, err := os.ReadDir(directory)
	for _, entry := range entries {
		if path := filepath.Join(directory, entry.Name()); err == nil && entry.Type().IsRegular() && wasDumped(path) {
			err = os.Remove(path)
		}
	}
	if err != nil {
		return fmt.Errorf("cannot clear the directory for --dump: %w", err)
	}
	return nil
}

var dumpName = regexp.MustCompile(`^\d{4,}-(?:([\w-]+)\.lp|QP[\w-]+\.smt2)$`)

// wasDumped knows a program by its name and by how it starts.
func wasDumped(path string) bool {
	name := dumpName.FindStringSubmatch(filepath.Base(path))
	if name == nil {
		return false
	}
	want := `\ ` + name[1]
	if name[1] == "" {
		want = "(set-option :print-success false)"
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	start := make([]byte, len(want))
	_, err = io.ReadFull(file, start)
	return errors.Join(err, file.Close()) == nil && string(start) == want
}

// dump writes the next file, whose name starts with its place in the run.
func (e *Engine) dump(name string, fill func(io.Writer) error) error {
	e.dumped++
	return atomicfile.Write(filepath.Join(e.DumpDir, fmt.Sprintf("%04d-%s", e.dumped, name)), fill)
}

// solveLP returns the outcome of a linear program, whatever it is. The start may be nil.
func (e *Engine) solveLP(ctx context.Context, name string, lp *exact.Problem, start *exact.Basis) (*exact.Result, error) {
	e.Hooks.Stage("solving " + name)
	result, err := exact.Solve(ctx, lp, exact.Options{Start: start})
	comment := name
	if err == nil {
		e.pivots += result.Pivots
		if comment += ": " + result.Status.String(); result.Status == exact.Optimal {
			comment += " " + result.Objective.String()
		}
	}
	if e.DumpDir != "" {
		err = errors.Join(err, e.dump(name+".lp", func(w io.Writer) error { return lp.WriteLP(w, comment) }))
	}
	return result, err
}

// optimise is solveLP for a program that must have an optimum.
func (e *Engine) optimise(ctx context.Context, name string, lp *exact.Problem, start *exact.Basis) (*exact.Result, error) {
	result, err := e.solveLP(ctx, name, lp, start)
	if err == nil && result.Status != exact.Optimal {
		return nil, defect("%s is %v", name, result.Status)
	}
	return result, err
}

// converse lends out the solver, in a scope of its own. The script is dumped even if it fails.
func (e *Engine) converse(ctx context.Context, name string, ask func(*smt.Solver) error) (err error) {
	if e.solver == nil {
		if e.solver, err = smt.Start(ctx, e.Solver); err != nil {
			return err
		}
	}
	talk := func(transcript io.Writer) error {
		e.solver.Record(transcript)
		defer e.solver.Record(nil)
		e.solver.Push()
		defer e.solver.Pop()
		return ask(e.solver)
	}
	if e.DumpDir == "" {
		return talk(nil)
	}
	written := e.dump(name+".smt2", func(w io.Writer) error {
		err = talk(w)
		return nil
	})
	return errors.Join(err, written)
}
