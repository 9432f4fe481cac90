package prism

import (
	"errors"
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// valueType is a type of the language. A "double" is an exact fraction; a bool is 0 or 1.
type valueType uint8

const (
	boolType valueType = iota
	intType
	doubleType
)

func (t valueType) String() string { return [...]string{"bool", "int", "double"}[t] }

// fits reports whether a value of this type may stand where the other is wanted.
func (t valueType) fits(wanted valueType) bool {
	return t == wanted || t == intType && wanted == doubleType
}

// Values of term.reads other than the place of a variable.
const (
	readsNothing = -1
	readsSeveral = -2
)

// term is a typed expression over numbered variables. The uses of a formula share one term.
type term struct {
	op    operator
	kind  valueType
	at    position
	args  []*term
	value rational.Number // of a literal

	reads       int  // the only variable that it depends on, or readsNothing or readsSeveral
	partial     bool // it may be undefined, as a quotient is
	optional    bool // it is a number that reads a variable which a state may leave unset
	inexact     bool // it is a number that may be irrational
	depth, size int

	wordCode  wordCode // compiled when first asked for, and never while code runs
	exactCode exactCode
}

func truthValue(holds bool) rational.Number { return rational.Int(bit(holds)) }

func bit(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

func literal(at position, kind valueType, value rational.Number) *term {
	return &term{op: opLiteral, kind: kind, at: at, value: value, reads: readsNothing, size: 1}
}

func variableTerm(at position, kind valueType, place int) *term {
	t := &term{op: opVariable, kind: kind, at: at, reads: place, size: 1}
	t.exact() // compiled now, since the users of a Scope share it
	return t
}

// apply returns the term op(args). It checks the types, and folds the term if it is constant. A
// constant that has no value stays as it is, since a condition may keep it from being evaluated.
func apply(at position, op operator, args ...*term) *term {
	t := &term{op: op, kind: resultType(at, op, args), at: at, args: args, reads: readsNothing, size: 1}
	if op == opIf && args[0].op == opLiteral {
		return widen(args[1+bit(args[0].value.IsZero())], t.kind)
	}
	for _, arg := range args {
		t.inherit(arg)
	}
	switch op {
	case opDivide, opMod:
		t.partial = t.partial || args[1].op != opLiteral || args[1].value.Sign() <= 0
	case opPow, opLog:
		t.partial, t.inexact = true, t.inexact || op == opLog || args[1].kind == doubleType
	}
	t.inexact = t.inexact && t.kind == doubleType
	if t.reads == readsNothing && !slices.ContainsFunc(args, (*term).failedToFold) {
		var value rational.Number
		err := catch(func() { value = t.exact()(nil) })
		if err == nil {
			return literal(at, t.kind, value)
		}
		if errors.Is(err, model.ErrLimit) {
			panic(fault{err})
		}
	}
	return t
}

// failedToFold reports whether t is a constant that is not merely irrational, but undefined.
func (t *term) failedToFold() bool { return t.op != opLiteral && !t.inexact }

func (t *term) inherit(arg *term) {
	if t.reads == readsNothing {
		t.reads = arg.reads
	} else if arg.reads != readsNothing && arg.reads != t.reads {
		t.reads = readsSeveral
	}
	t.partial, t.optional, t.inexact = t.partial || arg.partial, t.optional || arg.optional, t.inexact || arg.inexact
	t.depth, t.size = max(t.depth, arg.depth+1), t.size+arg.size
	if t.depth > maxNesting {
		failNesting(t.at)
	}
	if t.size > maxTermSize {
		failLimit(t.at, "with its formulas expanded, this expression has more than %d operators", maxTermSize)
	}
}

// widen returns t as a term of the given type, which it must fit.
func widen(t *term, kind valueType) *term {
	if t.kind == kind {
		return t
	}
	return apply(t.at, opMultiply, t, literal(t.at, doubleType, rational.One()))
}

func resultType(at position, op operator, args []*term) valueType {
	switch op {
	case opNot, opAnd, opOr, opImplies, opIff:
		return operandType(at, op, args, boolType)
	case opIf:
		if args[0].kind != boolType {
			fail(at, "type error: the condition before ? must be of type bool, not %v", args[0].kind)
		}
		return commonType(at, op, args[1], args[2])
	case opEqual, opUnequal:
		commonType(at, op, args[0], args[1])
		return boolType
	case opMod:
		return operandType(at, op, args, intType)
	}
	widest := operandType(at, op, args, doubleType)
	switch op {
	case opLess, opAtMost, opGreater, opAtLeast:
		return boolType
	case opFloor, opCeil, opRound:
		return intType
	case opDivide, opLog:
		return doubleType
	}
	return widest
}

// operandType returns the widest type among the operands, which must all fit the wanted one.
func operandType(at position, op operator, args []*term, wanted valueType) (widest valueType) {
	for _, arg := range args {
		if !arg.kind.fits(wanted) {
			needs := [...]string{"truth values", "integers", "numbers"}[wanted]
			fail(at, "type error: %q needs %s, but has an operand of type %v", op, needs, arg.kind)
		}
		widest = max(widest, arg.kind)
	}
	return widest
}

func commonType(at position, op operator, x, y *term) valueType {
	if (x.kind == boolType) != (y.kind == boolType) {
		fail(at, "type error: %q cannot mix the types %v and %v", op, x.kind, y.kind)
	}
	return max(x.kind, y.kind)
}

// variables returns the places of the variables that t reads, each once.
func (t *term) variables() (places []int) {
	seen := map[*term]bool{}
	for stack := []*term{t}; len(stack) > 0; {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if next.reads >= 0 {
			places = append(places, next.reads)
		} else if next.reads == readsSeveral && !seen[next] {
			seen[next], stack = true, append(stack, next.args...)
		}
	}
	slices.Sort(places)
	return slices.Compact(places)
}

// conjuncts appends the operands of t, however its & are nested, in order.
func (t *term) conjuncts(list []*term) []*term {
	if t.op != opAnd {
		return append(list, t)
	}
	for _, arg := range t.args {
		list = arg.conjuncts(list)
	}
	return list
}
