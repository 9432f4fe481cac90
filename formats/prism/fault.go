package prism

import (
	"errors"
	"fmt"

	"github.com/brink/brink/model"
)

// Limits on text and on expressions.
const (
	maxTextBytes = 64 << 20
	maxNesting   = 10_000     // operators inside one another, also through formulas and constants
	maxTermSize  = 10_000_000 // operators in a text, and in one expression once its formulas are expanded
	maxDigits    = 10_000     // in a literal, and the size of its exponent
	maxValueBits = 1 << 17    // in the numerator or the denominator of a computed value
)

// errIrrational marks a value that exists but is no fraction.
var errIrrational = errors.New("not a rational number")

// source names a text in messages.
type source struct {
	name string
	file bool // otherwise a short text, whose first line needs no number
}

type position struct {
	source       *source
	line, column int32
}

func (p position) String() string {
	switch {
	case p.source.file:
		return fmt.Sprintf("%s:%d:%d", p.source.name, p.line, p.column)
	case p.line > 1:
		return fmt.Sprintf("%s, line %d, column %d", p.source.name, p.line, p.column)
	}
	return fmt.Sprintf("%s, column %d", p.source.name, p.column)
}

// fault is the panic that carries an error to the nearest catch.
type fault struct{ err error }

func fail(at position, format string, args ...any) {
	panic(fault{fmt.Errorf("%v: %w", at, fmt.Errorf(format, args...))})
}

func failLimit(at position, format string, args ...any) {
	fail(at, "%w: %s", model.ErrLimit, fmt.Sprintf(format, args...))
}

func failNesting(at position) {
	failLimit(at, "nesting is deeper than %d levels", maxNesting)
}

// catch runs work and returns the fault that ended it, if any.
func catch(work func()) (err error) {
	defer func() {
		switch caught := recover().(type) {
		case nil:
		case fault:
			err = caught.err
		default:
			panic(caught)
		}
	}()
	work()
	return nil
}
