package prism

import (
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/internal/suggest"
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
	bindsRemainder
	bindsPower
	bindsSign
)

var binding = map[string]int{
	"?": bindsIf, "=>": bindsImplies, "<=>": bindsIff, "|": bindsOr, "&": bindsAnd,
	"=": bindsEquality, "!=": bindsEquality, "<": bindsOrder, "<=": bindsOrder, ">": bindsOrder, ">=": bindsOrder,
	"+": bindsSum, "-": bindsSum, "*": bindsProduct, "/": bindsProduct, "%": bindsRemainder, "^": bindsPower,
}

// arity gives the number of arguments of each function; zero stands for any number.
var arity = map[string]int{"min": 0, "max": 0, "floor": 1, "ceil": 1, "round": 1, "pow": 2, "mod": 2, "log": 2}

// parseExpression reads a text that is one expression.
func parseExpression(from *expr.Source, text string) *expr.Node {
	p := newParser(from, text)
	n := p.expression()
	p.expectEnd()
	return n
}

func (p *parser) expression() *expr.Node { return p.climb(bindsIf) }

// climb reads an expression whose operators bind at least as tightly as loosest.
func (p *parser) climb(loosest int) *expr.Node {
	defer p.descend()()
	start := p.token.Start
	left := p.written(start, p.operand())
	for p.token.Kind == lex.Symbol && binding[p.token.Text] >= loosest {
		symbol := p.advance()
		op, strength := expr.Op(symbol.Text), binding[symbol.Text]
		args := []*expr.Node{left}
		switch op {
		case expr.OpIf:
			args = append(args, p.expression())
			p.expect(":")
			args = append(args, p.expression())
		case expr.OpImplies:
			args = append(args, p.climb(strength))
		case "%":
			op, args = expr.OpMod, append(args, p.climb(strength+1))
		case "^":
			op, args = expr.OpPow, append(args, p.climb(strength))
		case expr.OpAnd, expr.OpOr:
			p.list(symbol.Text, func() { args = append(args, p.climb(strength+1)) })
		default:
			args = append(args, p.climb(strength+1))
		}
		left = p.written(start, &expr.Node{Op: op, At: symbol.At, Args: args})
		if op == expr.OpImplies && loosest == bindsImplies && !p.remarked { // only the right side of => is read at that strength
			left.Remark, p.remarked = "a => b => c is read as a => (b => c), as in PRISM; Storm groups it to the left, so add parentheses", true
		}
	}
	return left
}

// written gives a node its text, from start to here.
func (p *parser) written(start int32, n *expr.Node) *expr.Node {
	if n.Text == "" {
		n.Text = p.lexer.Text[start:p.previous.End]
	}
	return n
}

func (p *parser) operand() *expr.Node {
	at := p.token.At
	switch {
	case p.within != nil && p.operator():
		return &expr.Node{Op: opOperator, At: at}
	case p.inPath && p.seesUnaryTemporal():
		p.failUnparenthesised()
	case p.inPath && p.sees("|") && p.previous.Is("|"):
		p.refuse(p.previous.At, "||")
		p.advance()
		return p.path()
	case p.accept("+"):
		return &expr.Node{Op: expr.OpNegate, At: at, Args: []*expr.Node{{Op: expr.OpNegate, At: at, Args: []*expr.Node{p.climb(bindsSign)}}}}
	case p.inPath && p.accept("("):
		inner := p.path()
		p.expect(")")
		return inner
	case p.accept("!"):
		return &expr.Node{Op: expr.OpNot, At: at, Args: []*expr.Node{p.climb(bindsNot)}}
	case p.accept("-"):
		return &expr.Node{Op: expr.OpNegate, At: at, Args: []*expr.Node{p.climb(bindsSign)}}
	case p.accept("("):
		inner := p.expression()
		p.expect(")")
		return inner
	case p.sees("true", "false"):
		return &expr.Node{Op: expr.OpLiteral, At: at, Type: expr.Bool, Value: expr.Truth(p.advance().Is("true"))}
	case p.token.Kind == lex.Number:
		return expr.Number(at, p.advance().Text)
	case p.token.Kind == lex.Quoted:
		return &expr.Node{Op: expr.OpLabel, At: at, Name: p.advance().Text}
	}
	name := p.name("an expression")
	// In a properties file, a parenthesis on a later line may start the next property.
	if _, known := arity[name.Text]; p.sees("(") && (known || name.Is("func") || p.token.At.Line == at.Line && !p.inBound) {
		return p.call(name)
	}
	p.names++
	return &expr.Node{Op: expr.OpName, At: at, Name: name.Text}
}

// call reads the arguments of f(x, y), or of the older func(f, x, y).
func (p *parser) call(function lex.Token) *expr.Node {
	p.expect("(")
	if function.Is("func") {
		function = p.name("the name of a function")
		p.expect(",")
	}
	count, known := arity[function.Text]
	if !known {
		expr.Fail(function.At, "unknown function %v%s", function,
			suggest.Among(function.Text, "functions", slices.Sorted(maps.Keys(arity))))
	}
	n := &expr.Node{Op: expr.Op(function.Text), At: function.At}
	p.list(",", func() { n.Args = append(n.Args, p.expression()) })
	p.expect(")")
	if count > 0 && len(n.Args) != count {
		expr.Fail(n.At, "%s takes %s, not %d", n.Op, []string{1: "one argument", 2: "two arguments"}[count], len(n.Args))
	}
	return n
}

// parseConstant reads the value that the command line gives to a constant.
func parseConstant(name, text string) *expr.Node {
	return parseExpression(&expr.Source{Name: "--const " + name + "=" + text}, text)
}
