package expr

import (
	"errors"
	"slices"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Type is a type of the language. A "double" is an exact fraction; a bool is 0 or 1.
type Type uint8

// The types.
const (
	Bool Type = iota
	Int
	Double
)

func (t Type) String() string { return [...]string{"bool", "int", "double"}[t] }

// fits reports whether a value of this type may stand where the other is wanted.
func (t Type) fits(wanted Type) bool {
	return t == wanted || t == Int && wanted == Double
}

// Values of term.reads other than the place of a variable.
const (
	readsNothing = -1
	readsSeveral = -2
)

// Term is a typed expression over numbered variables. The uses of a formula share one term.
type Term struct {
	Op      Op
	Type    Type
	At      Position
	args    []*Term
	Value   rational.Number // of a literal
	Text    string          // of a literal that was written as a decimal
	Decimal bool            // it is computed from such a literal, which may have been rounded

	Reads       int  // the only variable that it depends on, or a negative number
	Partial     bool // it may be undefined, as a quotient is
	optional    bool // it is a number that reads a variable which a state may leave unset
	inexact     bool // it is a number that may be irrational
	depth, size int

	wordCode  WordCode // compiled when first asked for, and never while code runs
	exactCode ExactCode
}

// Truth returns the value of a bool.
func Truth(holds bool) rational.Number { return rational.Int(Bit(holds)) }

// Bit returns a bool as compiled code has it.
func Bit(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// Literal returns a constant term.
func Literal(at Position, kind Type, value rational.Number) *Term {
	return &Term{Op: OpLiteral, Type: kind, At: at, Value: value, Reads: readsNothing, size: 1}
}

// Variable returns the term of the variable at a place. An optional one may be [model.Unset].
func Variable(at Position, kind Type, place int, optional bool) *Term {
	t := &Term{Op: OpVariable, Type: kind, At: at, Reads: place, size: 1, optional: optional}
	t.Exact() // compiled now, since goroutines may share it
	return t
}

// Apply returns the term op(args). It checks the types, and folds the term if it is constant. A
// constant that has no value stays as it is, since a condition may keep it from being evaluated.
func Apply(at Position, op Op, args ...*Term) *Term {
	t := &Term{Op: op, Type: resultType(at, op, args), At: at, args: args, Reads: readsNothing, size: 1}
	if op == OpIf && args[0].Op == OpLiteral {
		return Widen(args[1+Bit(args[0].Value.IsZero())], t.Type)
	}
	for _, arg := range args {
		t.inherit(arg)
	}
	switch op {
	case OpDivide, OpMod:
		t.Partial = t.Partial || args[1].Op != OpLiteral || args[1].Value.Sign() <= 0
	case OpPow, OpLog:
		t.Partial, t.inexact = true, t.inexact || op == OpLog || args[1].Type == Double
	}
	t.inexact = t.inexact && t.Type == Double
	if t.Reads == readsNothing && !slices.ContainsFunc(args, (*Term).failedToFold) {
		value, err := source.Try(func() rational.Number { return t.Exact()(nil) })
		if err == nil {
			folded := Literal(at, t.Type, value)
			folded.Decimal = t.Decimal
			return folded
		}
		if errors.Is(err, model.ErrLimit) {
			source.Raise(err)
		}
	}
	return t
}

// failedToFold reports whether t is a constant that is not merely irrational, but undefined.
func (t *Term) failedToFold() bool { return t.Op != OpLiteral && !t.inexact }

func (t *Term) inherit(arg *Term) {
	if t.Reads == readsNothing {
		t.Reads = arg.Reads
	} else if arg.Reads != readsNothing && arg.Reads != t.Reads {
		t.Reads = readsSeveral
	}
	t.Partial, t.optional, t.inexact = t.Partial || arg.Partial, t.optional || arg.optional, t.inexact || arg.inexact
	t.Decimal = t.Decimal || arg.Decimal
	t.depth, t.size = max(t.depth, arg.depth+1), t.size+arg.size
	if t.depth > MaxNesting {
		FailNesting(t.At)
	}
	if t.size > MaxTermSize {
		FailLimit(t.At, "with its formulas expanded, this expression has more than %d operators", MaxTermSize)
	}
}

// Widen returns t as a term of the given type, which it must fit.
func Widen(t *Term, kind Type) *Term {
	if t.Type == kind {
		return t
	}
	return Apply(t.At, OpMultiply, t, Literal(t.At, Double, rational.One()))
}

func resultType(at Position, op Op, args []*Term) Type {
	switch op {
	case OpNot, OpAnd, OpOr, OpImplies, OpIff:
		return operandType(at, op, args, Bool)
	case OpIf:
		if args[0].Type != Bool {
			Fail(at, "type error: the condition before ? must be of type bool, not %v", args[0].Type)
		}
		return commonType(at, op, args[1], args[2])
	case OpEqual, OpUnequal:
		commonType(at, op, args[0], args[1])
		return Bool
	case OpMod:
		return operandType(at, op, args, Int)
	}
	widest := operandType(at, op, args, Double)
	switch op {
	case OpLess, OpAtMost, OpGreater, OpAtLeast:
		return Bool
	case OpFloor, OpCeil, OpRound:
		return Int
	case OpDivide, OpLog:
		return Double
	}
	return widest
}

// operandType returns the widest type among the operands, which must all fit the wanted one.
func operandType(at Position, op Op, args []*Term, wanted Type) (widest Type) {
	for _, arg := range args {
		if !arg.Type.fits(wanted) {
			needs := [...]string{"truth values", "integers", "numbers"}[wanted]
			Fail(at, "type error: %q needs %s, but has an operand of type %v", op, needs, arg.Type)
		}
		widest = max(widest, arg.Type)
	}
	return widest
}

func commonType(at Position, op Op, x, y *Term) Type {
	if (x.Type == Bool) != (y.Type == Bool) {
		Fail(at, "type error: %q cannot mix the types %v and %v", op, x.Type, y.Type)
	}
	return max(x.Type, y.Type)
}

// Variables returns the places of the variables that t reads, each once.
func (t *Term) Variables() (places []int) {
	seen := map[*Term]bool{}
	for stack := []*Term{t}; len(stack) > 0; {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if next.Reads >= 0 {
			places = append(places, next.Reads)
		} else if next.Reads == readsSeveral && !seen[next] {
			seen[next], stack = true, append(stack, next.args...)
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// Conjuncts appends the operands of t, however its & are nested, in order.
func (t *Term) Conjuncts(list []*Term) []*Term {
	if t.Op != OpAnd {
		return append(list, t)
	}
	for _, arg := range t.args {
		list = arg.Conjuncts(list)
	}
	return list
}

// Demand returns the variable and the value of a conjunct of the form variable = constant.
func (t *Term) Demand() (place int, value int64, ok bool) {
	if t.Op != OpEqual {
		return 0, 0, false
	}
	left, right := t.args[0], t.args[1]
	if left.Op == OpLiteral {
		left, right = right, left
	}
	value, fits := right.Value.Int64()
	return left.Reads, value, left.Op == OpVariable && right.Op == OpLiteral && fits
}
