package evaluation

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/exact"
	"github.com/brink/brink/internal/atomicfile"
)

// Programs solves linear programs, counts their pivots, and dumps programs of any kind.
type Programs struct {
	Hooks     engine.Hooks
	Pivots    int64
	directory string
	dumped    int
}

// NewPrograms returns programs that are dumped into a directory, unless that is empty.
func NewPrograms(hooks engine.Hooks, directory string) (*Programs, error) {
	return &Programs{Hooks: hooks, directory: directory}, prepareDump(directory)
}

var errDefect = errors.New("defect in the reference engine")

// Defect returns the error for something that the theory rules out.
func Defect(format string, arguments ...any) error {
	return fmt.Errorf("%w: %s", errDefect, fmt.Sprintf(format, arguments...))
}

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

var dumpName = regexp.MustCompile(`^\d{4,}-(?:([\w-]+)\.lp|(?:QP|guess)[\w-]+\.smt2)$`)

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

// Dump writes the next file, whose name starts with its place in the run.
func (p *Programs) Dump(name string, fill func(io.Writer) error) error {
	p.dumped++
	return atomicfile.Write(filepath.Join(p.directory, fmt.Sprintf("%04d-%s", p.dumped, name)), fill)
}

// Solve returns the outcome of a linear program, whatever it is. The start may be nil.
func (p *Programs) Solve(ctx context.Context, name string, lp *exact.Problem, start *exact.Basis) (*exact.Result, error) {
	p.Hooks.Stage("solving " + name)
	result, err := exact.Solve(ctx, lp, exact.Options{Start: start})
	comment := name
	if err == nil {
		p.Pivots += result.Pivots
		if comment += ": " + result.Status.String(); result.Status == exact.Optimal {
			comment += " " + result.Objective.String()
		}
	}
	if p.directory != "" {
		err = errors.Join(err, p.Dump(name+".lp", func(w io.Writer) error { return lp.WriteLP(w, comment) }))
	}
	return result, err
}

// Optimise is Solve for a program that must have an optimum.
func (p *Programs) Optimise(ctx context.Context, name string, lp *exact.Problem, start *exact.Basis) (*exact.Result, error) {
	result, err := p.Solve(ctx, name, lp, start)
	if err == nil && result.Status != exact.Optimal {
		return nil, Defect("%s is %v", name, result.Status)
	}
	return result, err
}
