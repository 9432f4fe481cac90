package expr

import (
	"errors"
	"fmt"

	"github.com/brink/brink/formats/internal/source"
)

// Limits on text and on expressions.
const (
	MaxNesting   = 10_000     // operators inside one another, also through formulas and constants
	MaxTermSize  = 10_000_000 // operators in a text, and in one expression once its formulas are expanded
	maxValueBits = 1 << 17    // in the numerator or the denominator of a computed value
)

// errIrrational marks a value that exists but is no fraction.
var errIrrational = errors.New("not a rational number")

// Source names a text in messages.
type Source struct {
	Name string
	File bool // otherwise a short text, whose first line needs no number
	// Locate, if set, words the place of a byte. The Column of a position is then an offset.
	Locate func(offset int) string
}

// Position is a place in a text.
type Position struct {
	Source       *Source
	Line, Column int32
}

func (p Position) String() string {
	switch {
	case p.Source.Locate != nil:
		return p.Source.Locate(int(p.Column))
	case p.Source.File:
		return fmt.Sprintf("%s:%d:%d", p.Source.Name, p.Line, p.Column)
	case p.Line > 1:
		return fmt.Sprintf("%s, line %d, column %d", p.Source.Name, p.Line, p.Column)
	}
	return fmt.Sprintf("%s, column %d", p.Source.Name, p.Column)
}

// Fail raises a fault at a place.
func Fail(at Position, format string, args ...any) { source.FailAt(at, format, args...) }

// FailLimit raises a fault that is a [model.ErrLimit].
func FailLimit(at Position, format string, args ...any) {
	Fail(at, "%w", source.Limitf(format, args...))
}

// FailNesting raises the fault of passing MaxNesting.
func FailNesting(at Position) {
	FailLimit(at, "nesting is deeper than %d levels", MaxNesting)
}
