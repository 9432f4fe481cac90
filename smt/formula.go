package smt

import (
	"strconv"
	"strings"

	"github.com/brink/brink/rational"
)

// Variable is a real variable. It is known by its number alone, so no caller's text reaches a solver.
type Variable uint32

// Term is a linear expression. The zero value is not a term.
type Term struct{ text string }

// Formula is a statement of linear real arithmetic. The zero value is not a formula.
type Formula struct{ text string }

// Term returns the variable as a term.
func (v Variable) Term() Term { return Term{"v" + strconv.FormatUint(uint64(v), 10)} }

// Times returns a multiple of the variable.
func (v Variable) Times(factor rational.Number) Term {
	if factor.IsOne() {
		return v.Term()
	}
	return Term{"(* " + Constant(factor).text + " " + v.Term().text + ")"}
}

// Constant returns a number as a term.
func Constant(x rational.Number) Term {
	text := x.Abs().String()
	if numerator, denominator, ok := strings.Cut(text, "/"); ok {
		text = "(/ " + numerator + " " + denominator + ")"
	}
	if x.Sign() < 0 {
		text = "(- " + text + ")"
	}
	return Term{text}
}

// Sum returns the sum of the terms, which is 0 if there are none.
func Sum(terms ...Term) Term { return Term{apply("+", "0", terms)} }

// AtLeast returns a ≥ b.
func AtLeast(a, b Term) Formula { return Formula{"(>= " + a.text + " " + b.text + ")"} }

// Equal returns a = b.
func Equal(a, b Term) Formula { return Formula{"(= " + a.text + " " + b.text + ")"} }

// Not returns the negation of a formula.
func Not(f Formula) Formula { return Formula{"(not " + f.text + ")"} }

// And returns the conjunction of the formulas, which is true if there are none.
func And(formulas ...Formula) Formula { return Formula{apply("and", "true", formulas)} }

// Or returns the disjunction of the formulas, which is false if there are none.
func Or(formulas ...Formula) Formula { return Formula{apply("or", "false", formulas)} }

func apply[T Term | Formula](operator, neutral string, operands []T) string {
	texts := make([]string, len(operands))
	for i, operand := range operands {
		texts[i] = Term(operand).text
	}
	switch len(texts) {
	case 0:
		return neutral
	case 1:
		return texts[0]
	}
	return "(" + operator + " " + strings.Join(texts, " ") + ")"
}
