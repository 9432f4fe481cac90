package linear

import (
	"context"
	"errors"

	"github.com/brink/brink/rational"
)

// Table holds the distinct probabilities that systems refer to.
type Table struct {
	Exact []rational.Number
	Float []float64
}

// NewTable returns the table of the given probabilities.
func NewTable(probabilities []rational.Number) *Table {
	t := &Table{Exact: probabilities, Float: make([]float64, len(probabilities))}
	for i, p := range probabilities {
		t.Float[i] = p.Float64()
	}
	return t
}

// System is x = P·x + b, where from every row the chain P leaks with probability one.
// So I−P is an M-matrix, and elimination may take its pivots on the diagonal in any order.
type System struct {
	table  *Table
	first  []int32
	column []int32
	weight []int32
	leak   []float64 // 1 minus the row's sum, found without a subtraction

	pattern  *pattern
	floats   *floatLU
	integers *integerMatrix
}

// NewSystem returns a system without rows.
func NewSystem(table *Table) *System { return &System{table: table, first: []int32{0}} }

// AddEntry adds a probability, by its place in the table, to the row under construction.
// The columns of a row are distinct.
func (s *System) AddEntry(column, weight int32) {
	s.column, s.weight = append(s.column, column), append(s.weight, weight)
}

// EndRow completes a row, whose remaining probability is about leak.
func (s *System) EndRow(leak float64) {
	s.first, s.leak = append(s.first, int32(len(s.column))), append(s.leak, leak)
}

func (s *System) size() int { return len(s.leak) }

// Eliminates reports whether elimination takes at most about so many operations.
func (s *System) Eliminates(ctx context.Context, operations int64) bool {
	return s.analyse(ctx, operations) == nil
}

// ErrLong reports that an exact solution has more digits than the caller wanted to wait for.
var ErrLong = errors.New("the exact solution is long")

// SolveExact overwrites each right-hand side with its solution. If onlyShort is set, it may give
// up with ErrLong, and leave them as they were.
func (s *System) SolveExact(ctx context.Context, onlyShort bool, sides ...[]Value) error {
	const largestEliminated = 12
	if err := s.analyse(ctx, unlimited); err != nil {
		return err
	}
	if s.size() > largestEliminated {
		return s.solveByLifting(ctx, onlyShort, sides)
	}
	factors := s.factorExactly()
	for _, side := range sides {
		factors.solve(side)
	}
	return nil
}
