package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/rational"
)

// Operator is the kind of a [Formula].
type Operator uint8

// The operators. Those from Eventually on may have bounds, and mean what they do in PRISM.
const (
	Atom       Operator = iota // the state is one of States
	Not                        // one operand
	And                        // any number of operands
	Or                         // any number of operands
	Next                       // X a
	Eventually                 // F a, which is true U a
	Always                     // G a, which is !F !a
	Until                      // a U b: b holds at a point within the bounds, and a at all points before it
	WeakUntil                  // a W b, which is !((a & !b) U (!a & !b))
	Release                    // a R b, which is !(!a U !b)
)

var operatorSigns = [...]string{"", "!", "&", "|", "X", "F", "G", "U", "W", "R"}

// Formula is a property of runs in linear temporal logic. It must not change once it is in use.
type Formula struct {
	Operator Operator
	Operands []*Formula
	// Bounds must all hold at the point that the operator looks for. F[a,b] and F=k have two.
	Bounds []Bound
	// States and Text belong to an atom. The text stands for it in messages, as in `"goal"` or `x>3`.
	States StateSet
	Text   string
}

// Bound limits the steps taken, or the reward collected, from where its operator starts to look.
// A step collects the reward of the state that it leaves and that of the move taken.
type Bound struct {
	Rewards *Rewards // not negative; nil counts steps
	Limit   rational.Number
	Upper   bool // <= or <, and otherwise >= or >
	Strict  bool // < or >
}

// NewAtom returns the formula that holds of the runs that start in one of the states.
func NewAtom(text string, states StateSet) *Formula { return &Formula{Text: text, States: states} }

// Of applies an operator to its operands, as in Until.Of(a, b).
func (op Operator) Of(operands ...*Formula) *Formula {
	return &Formula{Operator: op, Operands: operands}
}

// Within returns a copy of the formula whose outermost operator has the bounds too.
func (f *Formula) Within(bounds ...Bound) *Formula {
	bounded := *f
	bounded.Bounds = slices.Concat(f.Bounds, bounds)
	return &bounded
}

// Validate returns an error unless every operator has its number of operands, and bounds only if it may.
func (f *Formula) Validate() error {
	if f == nil || f.Operator > Release {
		return errors.New("a formula lacks an operand, or has an unknown operator")
	}
	sign := operatorSigns[f.Operator]
	if wanted := [...]int{0, 1, -1, -1, 1, 1, 1, 2, 2, 2}[f.Operator]; wanted >= 0 && len(f.Operands) != wanted {
		return fmt.Errorf("the operator %q has %d operands, not %d", sign, len(f.Operands), wanted)
	}
	if len(f.Bounds) > 0 && f.Operator < Eventually {
		return fmt.Errorf("the operator %q takes no bounds", sign)
	}
	for _, operand := range f.Operands {
		if err := operand.Validate(); err != nil {
			return err
		}
	}
	return nil
}

// String returns a valid formula in PRISM's notation.
func (f *Formula) String() string {
	sign := operatorSigns[f.Operator]
	for i, bound := range f.Bounds {
		sign += strings.Repeat(",", min(i, 1)) + bound.String()
	}
	parts := make([]string, len(f.Operands))
	for i, operand := range f.Operands {
		if parts[i] = operand.String(); operand.Operator > Not || strings.ContainsAny(operand.Text, " &|=<>?") {
			parts[i] = "(" + parts[i] + ")"
		}
	}
	switch {
	case f.Operator == Atom:
		return f.Text
	case len(parts) == 0:
		return fmt.Sprint(f.Operator == And)
	case f.Operator == Not:
		return sign + parts[0]
	case f.Operator >= Next && f.Operator <= Always:
		return sign + " " + parts[0]
	}
	return strings.Join(parts, " "+sign+" ")
}

// String returns the bound as it follows an operator, as in <=5 or {"time"}>2.
func (b Bound) String() string {
	text := ">"
	if b.Upper {
		text = "<"
	}
	if !b.Strict {
		text += "="
	}
	if b.Rewards != nil {
		text = fmt.Sprintf("{%q}%s", b.Rewards.Name(), text)
	}
	return text + b.Limit.Short()
}
