// Package exact solves linear programs over the rationals.
//
// [Solve] is a sparse revised simplex method with bounded variables. Optimal, infeasible and
// unbounded are all results, and each comes with a proof that [Result.Verify] checks by
// substitution. As in QSopt_ex (Applegate, Cook, Dash and Espinoza, 2007), the same method first
// runs in floating point, which only proposes a basis: the rational run decides.
package exact

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/brink/brink/rational"
)

// Variable numbers a variable of a problem.
type Variable int

// Term is a coefficient times a variable.
type Term struct {
	Variable    Variable
	Coefficient rational.Number
}

// Range is the set of values that a variable or a row may take. The zero value is all numbers.
type Range struct {
	Lower, Upper       rational.Number
	HasLower, HasUpper bool
}

// AtLeast returns the numbers from lower up.
func AtLeast(lower rational.Number) Range { return Range{Lower: lower, HasLower: true} }

// AtMost returns the numbers up to upper.
func AtMost(upper rational.Number) Range { return Range{Upper: upper, HasUpper: true} }

// Between returns the numbers from lower to upper.
func Between(lower, upper rational.Number) Range { return Range{lower, upper, true, true} }

// Exactly returns the range of one number.
func Exactly(value rational.Number) Range { return Between(value, value) }

// Contains reports whether x is in the range.
func (r Range) Contains(x rational.Number) bool {
	return (!r.HasLower || x.Cmp(r.Lower) >= 0) && (!r.HasUpper || x.Cmp(r.Upper) <= 0)
}

func (r Range) empty() bool { return r.HasLower && r.HasUpper && r.Lower.Cmp(r.Upper) > 0 }

func (r Range) single() bool { return r.HasLower && r.HasUpper && r.Lower.Equal(r.Upper) }

// Problem asks to minimise a linear cost over ranges of variables and of rows, which are linear
// forms. To maximise, negate the costs. The zero value has no variables.
type Problem struct {
	variables []variable
	rows      []row
}

type variable struct {
	name string
	cost rational.Number
	Range
}

type row struct {
	terms []Term // of distinct variables, and none is zero
	Range
}

// AddVariable adds a variable with its coefficient in the cost. The name serves [Problem.WriteLP].
func (p *Problem) AddVariable(name string, cost rational.Number, values Range) Variable {
	p.variables = append(p.variables, variable{name, cost, values})
	return Variable(len(p.variables) - 1)
}

// AddRow demands that the sum of the terms lies in a range. A variable may occur more than once.
func (p *Problem) AddRow(terms []Term, values Range) {
	terms = slices.Clone(terms)
	slices.SortStableFunc(terms, func(a, b Term) int { return cmp.Compare(a.Variable, b.Variable) })
	merged := terms[:0]
	for _, term := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Variable == term.Variable {
			merged[last].Coefficient = merged[last].Coefficient.Add(term.Coefficient)
		} else {
			merged = append(merged, term)
		}
	}
	p.rows = append(p.rows, row{slices.DeleteFunc(merged, func(t Term) bool { return t.Coefficient.IsZero() }), values})
}

func (p *Problem) validate() error {
	for j, v := range p.variables {
		if v.empty() {
			return fmt.Errorf("variable %d has the empty range from %v to %v", j, v.Lower, v.Upper)
		}
	}
	for i, r := range p.rows {
		if r.empty() {
			return fmt.Errorf("row %d has the empty range from %v to %v", i, r.Lower, r.Upper)
		}
		for _, term := range r.terms {
			if term.Variable < 0 || int(term.Variable) >= len(p.variables) {
				return fmt.Errorf("row %d uses variable %d, which the problem does not have", i, term.Variable)
			}
		}
	}
	return nil
}

func (r row) at(point []rational.Number) (sum rational.Number) {
	for _, term := range r.terms {
		sum = sum.Add(term.Coefficient.Mul(point[term.Variable]))
	}
	return sum
}

func (p *Problem) costAt(point []rational.Number) (sum rational.Number) {
	for j, v := range p.variables {
		sum = sum.Add(v.cost.Mul(point[j]))
	}
	return sum
}
