package jani

import (
	"fmt"
	"strconv"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

// view says what the variables stand for: in a state, or at one point of a step.
type view struct {
	inStep   bool // transient variables have their initial values, and not those of the locations
	assigned map[*declaration]*expr.Node
	reads    map[*declaration]bool // if not nil, collects the variables that are looked up
	calls    map[call]*expr.Node
}

// env is where an expression stands.
type env struct {
	*scope
	*view
	arguments map[string]*expr.Node
	unfolded  *int // the calls below the outermost one; nil outside functions
	whole     bool // an int is wanted, so a power is one too, as in files that come from PRISM's language
	property  bool
	inReward  bool // of a property
}

func (m *Model) inState(owner *instance) env { return env{scope: m.scopeOf(owner), view: m.state} }

var (
	binary = map[string]expr.Op{
		"∨": expr.OpOr, "∧": expr.OpAnd, "⇒": expr.OpImplies, "=": expr.OpEqual, "≠": expr.OpUnequal,
		"<": expr.OpLess, "≤": expr.OpAtMost, ">": expr.OpGreater, "≥": expr.OpAtLeast,
		"+": expr.OpAdd, "-": expr.OpSubtract, "*": expr.OpMultiply, "/": expr.OpDivide, "%": expr.OpMod,
		"pow": expr.OpPow, "log": expr.OpLog, "min": expr.OpMin, "max": expr.OpMax,
	}
	unary = map[string]expr.Op{"¬": expr.OpNot, "floor": expr.OpFloor, "ceil": expr.OpCeil}
)

func apply(at expr.Position, op expr.Op, args ...*expr.Node) *expr.Node {
	return &expr.Node{Op: op, At: at, Args: args}
}

func literal(at expr.Position, kind expr.Type, number int64) *expr.Node {
	return &expr.Node{Op: expr.OpLiteral, At: at, Type: kind, Value: rational.Int(number)}
}

func reference(at expr.Position, symbol string) *expr.Node {
	return &expr.Node{Op: expr.OpName, At: at, Name: symbol}
}

// undefined is an error of the model in the states where it is evaluated.
func undefined(at expr.Position, kind expr.Type, format string, args ...any) *expr.Node {
	return &expr.Node{Op: expr.OpFault, At: at, Type: kind, Name: fmt.Sprintf(format, args...)}
}

// count bounds the work on a file, which functions, instances and synchronisation multiply.
func (m *Model) count(at value) {
	const maxNodes = expr.MaxTermSize / 4
	if m.nodes++; m.nodes > maxNodes {
		expr.FailLimit(m.at(at), "with its functions and its system expanded, the model has more than %d operators and operands", maxNodes)
	}
}

// typed is expression where a type is wanted. The resolver checks it.
func (m *Model) typed(v value, e env, wanted expr.Type) *expr.Node {
	e.whole = wanted == expr.Int
	return m.expression(v, e)
}

func (m *Model) expression(v value, e env) *expr.Node {
	m.count(v)
	at := m.at(v)
	switch v.Kind() {
	case jsontree.Bool:
		return literal(at, expr.Bool, expr.Bit(v.Text() == "true"))
	case jsontree.Number:
		n := expr.Number(at, v.Text())
		if n.Value.IsInt() {
			n.Type = expr.Int
		}
		return n
	case jsontree.String:
		if argument := e.arguments[v.Text()]; argument != nil {
			return argument
		}
		return m.lookUp(at, find(e.names, v, "variable or constant"), e.view)
	case jsontree.Object:
		return m.operation(v, e)
	default:
		v.Failf("expected an expression, found %v", v.Kind())
		return nil
	}
}

func (m *Model) lookUp(at expr.Position, d *declaration, in *view) *expr.Node {
	if in.reads != nil && d.Kind != expr.ConstantSymbol {
		in.reads[d] = true
	}
	switch {
	case in.assigned[d] != nil:
		return in.assigned[d]
	case in.inStep && d.Kind == transientSymbol:
		return m.typed(d.initial, m.inState(d.owner), d.base)
	}
	return reference(at, d.Name)
}

func (m *Model) operation(v value, e env) *expr.Node {
	at, name := m.at(v), v.Get("op").Text()
	operand := func() value { return asObject(v, "an operation", "op", "exp").need("exp") }
	switch op := binary[name]; {
	case op == expr.OpAnd || op == expr.OpOr:
		return apply(at, op, m.chain(nil, v, name, e)...)
	case op != "":
		return m.infix(asObject(v, "an operation", "op", "left", "right"), op, e)
	case unary[name] != "":
		return apply(at, unary[name], m.typed(operand(), e, expr.Double))
	case name == "ite":
		o := asObject(v, "an operation", "op", "if", "then", "else")
		return apply(at, expr.OpIf, m.typed(o.need("if"), e, expr.Bool), m.expression(o.need("then"), e), m.expression(o.need("else"), e))
	case name == "abs" || name == "sgn" || name == "trc":
		e.whole = e.whole && name == "abs"
		return bySign(at, name, m.share(m.expression(operand(), e)))
	case name == "call":
		return m.call(asObject(v, "a call", "op", "function", "args"), e)
	case v.Get("constant").Exists():
		refuse(v, "the constant "+source.Quote(v.Get("constant").Text()), "all arithmetic is exact, so write a fraction near it")
	case v.Get("distribution").Exists():
		refuse(v, "sampling from a distribution", "give the edge a destination for each value")
	case e.property:
		return m.propertyOperation(object{v, "an expression"}, e)
	}
	refuseOperator(object{v, "an expression"})
	return nil
}

func refuseOperator(o object) {
	refuse(o.value, "the operator "+source.Quote(o.need("op").Text()), "the operators are those of plain JANI, the derived ones and call")
}

// chain appends the operands of nested uses of one connective.
func (m *Model) chain(operands []*expr.Node, v value, connective string, e env) []*expr.Node {
	if string(v.Get("op").Bytes()) != connective {
		return append(operands, m.typed(v, e, expr.Bool))
	}
	o := asObject(v, "an operation", "op", "left", "right")
	return m.chain(m.chain(operands, o.need("left"), connective, e), o.need("right"), connective, e)
}

func (m *Model) infix(o object, op expr.Op, e env) *expr.Node {
	at := m.at(o.value)
	e.whole = e.whole || op == expr.OpMod
	left, right := m.expression(o.need("left"), e), m.expression(o.need("right"), e)
	if op == expr.OpPow && !e.whole && (right.Op != expr.OpLiteral || right.Value.Sign() < 0) {
		left = apply(at, expr.OpMultiply, left, literal(at, expr.Double, 1)) // a power of ints has no negative exponent
	}
	return apply(at, op, left, right)
}

// bySign returns abs, sgn or trc of x.
func bySign(at expr.Position, name string, x *expr.Node) *expr.Node {
	zero := literal(at, expr.Int, 0)
	negative := apply(at, expr.OpLess, x, zero)
	switch name {
	case "abs":
		return apply(at, expr.OpMax, x, apply(at, expr.OpSubtract, zero, x))
	case "trc":
		return apply(at, expr.OpIf, negative, apply(at, expr.OpCeil, x), apply(at, expr.OpFloor, x))
	}
	return apply(at, expr.OpIf, negative, literal(at, expr.Int, -1), apply(at, expr.OpIf, apply(at, expr.OpGreater, x, zero), literal(at, expr.Int, 1), zero))
}

// hidden starts the name of a symbol that no text can mention.
const hidden = "#"

func (m *Model) define(s *expr.Symbol) *expr.Node {
	name := hidden + strconv.Itoa(len(m.Symbols))
	m.Symbols[name] = s
	return reference(s.At, name)
}

// share returns a node for n that is resolved once, however often it is used.
func (m *Model) share(n *expr.Node) *expr.Node {
	if len(n.Args) == 0 {
		return n
	}
	return m.define(&expr.Symbol{Kind: expr.FormulaSymbol, At: n.At, Body: n})
}

// checked is share for a value that must be of a type. The kind and the name are for errors.
func (m *Model) checked(n *expr.Node, t dataType, in *scope, kind expr.SymbolKind, name string) *expr.Node {
	return m.define(&expr.Symbol{Kind: kind, Name: name, At: n.At, Type: t.base, Body: m.bounded(n, t, in, fmt.Sprintf("the %s %q", kind, name))})
}

// bounded makes n undefined outside the bounds of a type.
func (m *Model) bounded(n *expr.Node, t dataType, in *scope, what string) *expr.Node {
	within := func(bound value, op expr.Op, side string) {
		if bound.Exists() {
			x, limit := m.share(n), m.typed(bound, env{scope: in, view: m.state}, t.base)
			n = apply(n.At, expr.OpIf, apply(n.At, op, x, limit), x, undefined(n.At, t.base, "%s is %s bound of its type", what, side))
		}
	}
	within(t.low, expr.OpAtLeast, "below the lower")
	within(t.high, expr.OpAtMost, "above the upper")
	return n
}

// agreed returns the value that two automata give a variable at once, which must be the same.
func (m *Model) agreed(d *declaration, x, y *expr.Node) *expr.Node {
	at := y.At
	x = m.share(x)
	return apply(at, expr.OpIf, apply(at, expr.OpEqual, x, y), x, undefined(at, d.base, "two automata give %s different values at once", d.Name))
}
