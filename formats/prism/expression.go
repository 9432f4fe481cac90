package prism

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/rational"
)

// operator is spelt as in the language, but for the leaves and the sign.
type operator string

const (
	opLiteral  operator = "literal"
	opName     operator = "name"     // only in nodes
	opLabel    operator = "label"    // only in nodes
	opVariable operator = "variable" // only in terms
	opIsSet    operator = "is set"   // only in terms: whether a state defines an optional variable
	opNegate   operator = "unary -"

	opIf, opImplies, opIff, opOr, opAnd, opNot operator = "?", "=>", "<=>", "|", "&", "!"
	opEqual, opUnequal                         operator = "=", "!="
	opLess, opAtMost, opGreater, opAtLeast     operator = "<", "<=", ">", ">="
	opAdd, opSubtract, opMultiply, opDivide    operator = "+", "-", "*", "/"
	opMin, opMax, opFloor, opCeil, opRound     operator = "min", "max", "floor", "ceil", "round"
	opPow, opMod, opLog                        operator = "pow", "mod", "log"
)

// Binding strengths, loosest first.
const (
	bindsIf = iota + 1
	bindsImplies
	bindsIff
	bindsOr
	bindsAnd
	bindsNot
	bindsEquality
	bindsOrder
	bindsSum
	bindsProduct
	bindsPower
	bindsSign
)

var binding = map[string]int{
	"?": bindsIf, "=>": bindsImplies, "<=>": bindsIff, "|": bindsOr, "&": bindsAnd,
	"=": bindsEquality, "!=": bindsEquality, "<": bindsOrder, "<=": bindsOrder, ">": bindsOrder, ">=": bindsOrder,
	"+": bindsSum, "-": bindsSum, "*": bindsProduct, "/": bindsProduct, "^": bindsPower,
}

// arity gives the number of arguments of each function; zero stands for any number.
var arity = map[string]int{"min": 0, "max": 0, "floor": 1, "ceil": 1, "round": 1, "pow": 2, "mod": 2, "log": 2}

// node is an expression as written. A chain of & or of | is one node.
type node struct {
	op    operator
	at    position
	args  []*node
	name  string          // of a name or a label
	kind  valueType       // of a literal
	value rational.Number // of a literal
}

// parseExpression reads a text that is one expression.
func parseExpression(from *source, text string) *node {
	p := newParser(from, text)
	n := p.expression()
	p.expectEnd()
	return n
}

func (p *parser) expression() *node { return p.climb(bindsIf) }

// climb reads an expression whose operators bind at least as tightly as loosest.
func (p *parser) climb(loosest int) *node {
	defer p.descend()()
	left := p.operand()
	for p.token.kind == symbolToken && binding[p.token.text] >= loosest {
		symbol := p.advance()
		op, strength := operator(symbol.text), binding[symbol.text]
		args := []*node{left}
		switch op {
		case opIf:
			args = append(args, p.expression())
			p.expect(":")
			args = append(args, p.expression())
		case opImplies:
			args = append(args, p.climb(strength))
		case "^":
			op, args = opPow, append(args, p.climb(strength))
		case opAnd, opOr:
			p.list(symbol.text, func() { args = append(args, p.climb(strength+1)) })
		default:
			args = append(args, p.climb(strength+1))
		}
		left = &node{op: op, at: symbol.at, args: args}
	}
	return left
}

func (p *parser) operand() *node {
	at := p.token.at
	switch {
	case p.accept("!"):
		return &node{op: opNot, at: at, args: []*node{p.climb(bindsNot)}}
	case p.accept("-"):
		return &node{op: opNegate, at: at, args: []*node{p.climb(bindsSign)}}
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.sees("true", "false"):
		return &node{op: opLiteral, at: at, kind: boolType, value: truthValue(p.advance().is("true"))}
	case p.token.kind == numberToken:
		return numberNode(p.advance())
	case p.token.kind == quotedToken:
		return &node{op: opLabel, at: at, name: p.advance().text}
	}
	name := p.name("an expression")
	// In a properties file, a parenthesis on a later line may start the next property.
	if _, known := arity[name.text]; p.sees("(") && (known || name.is("func") || p.token.at.line == at.line) {
		return p.call(name)
	}
	return &node{op: opName, at: at, name: name.text}
}

// call reads the arguments of f(x, y), or of the older func(f, x, y).
func (p *parser) call(function token) *node {
	p.expect("(")
	if function.is("func") {
		function = p.name("the name of a function")
		p.expect(",")
	}
	count, known := arity[function.text]
	if !known {
		fail(function.at, "unknown function %v%s", function,
			suggest.Among(function.text, "functions", slices.Sorted(maps.Keys(arity))))
	}
	n := &node{op: operator(function.text), at: function.at}
	p.list(",", func() { n.args = append(n.args, p.expression()) })
	p.expect(")")
	if count > 0 && len(n.args) != count {
		fail(n.at, "%s takes %s, not %d", n.op, []string{1: "one argument", 2: "two arguments"}[count], len(n.args))
	}
	return n
}

func numberNode(t token) *node {
	digits, exponent, scaled := strings.Cut(strings.ToLower(t.text), "e")
	if len(digits) > maxDigits {
		failLimit(t.at, "a number has more than %d digits", maxDigits)
	}
	if size, err := strconv.Atoi(exponent); scaled && (err != nil || size > maxDigits || size < -maxDigits) {
		failLimit(t.at, "the exponent of a number is beyond ±%d", maxDigits)
	}
	value, err := rational.Parse(t.text)
	if err != nil {
		fail(t.at, "%w", err)
	}
	n := &node{op: opLiteral, at: t.at, kind: intType, value: value}
	if scaled || strings.Contains(digits, ".") {
		n.kind = doubleType
	}
	return n
}
