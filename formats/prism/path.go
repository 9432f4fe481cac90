package prism

import (
	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/query"
	"github.com/brink/brink/formats/prism/internal/lex"
)

var relations = []string{"<", "<=", ">", ">=", "="}

// path reads a path formula. As in PRISM, temporal operators bind loosest, U, W and R looser than
// X, F and G, and any other nesting needs parentheses.
func (p *parser) path() *expr.Node {
	left := p.unaryPath()
	if !p.sees("U", "W", "R") {
		return left
	}
	n := p.temporal(left)
	if p.sees("U", "W", "R") {
		p.failUnparenthesised()
	}
	return n
}

func (p *parser) unaryPath() *expr.Node {
	if p.seesUnaryTemporal() {
		return p.temporal()
	}
	return p.expression()
}

// temporal reads an operator, its bounds and its last operand.
func (p *parser) temporal(operands ...*expr.Node) *expr.Node {
	defer p.descend()()
	p.temporals++
	letter := p.advance()
	bounds := p.bounds()
	if letter.Is("X") && bounds != nil {
		p.refuse(letter.At, "X")
	}
	return &expr.Node{Op: expr.OpPath, At: letter.At, Name: letter.Text, Args: append(append(operands, p.unaryPath()), bounds...)}
}

// seesUnaryTemporal tells the operators X, F and G from variables of those names: an operand follows
// them and their bounds. At the start of a path, F and G are always operators.
func (p *parser) seesUnaryTemporal() bool {
	return p.sees("F", "G") && p.previous.Is("[") || p.sees("X", "F", "G") && p.operandFollows(func(q *parser) bool {
		return !q.sees("U", "W", "R") && q.seesOperand() ||
			q.sees("U", "W", "R") && !q.operandFollows(func(r *parser) bool { return r.seesOperand() || r.sees("-") })
	})
}

// operandFollows applies a test to what comes after the current token and any bounds.
func (p *parser) operandFollows(test func(*parser) bool) (follows bool) {
	return p.wouldRead(func(q *parser) {
		q.advance()
		q.bounds()
		follows = test(q)
	}) && follows
}

func (p *parser) seesOperand() bool {
	return p.token.Kind != lex.Symbol && !p.atEnd() || p.sees("(", "!", "'", "<<")
}

func (p *parser) failUnparenthesised() {
	expr.Fail(p.token.At, "syntax error: this %s needs parentheses around its formula, as in (F a) & (G b) or a U (b U c)", p.token.Text)
}

// bounds reads those of a temporal operator: a list of them, which may stand in ^{…}.
func (p *parser) bounds() (list []*expr.Node) {
	braced := p.sees("^") && p.peek(1).Is("{")
	if braced {
		p.expect("^", "{")
	} else if !p.sees(relations...) && !p.sees("[", "{") && (!p.sees("rew") || !p.peek(1).Is("{")) {
		return nil
	}
	p.list(",", func() { list = append(list, p.bound()...) })
	if braced {
		p.expect("}")
	}
	return list
}

// bound reads what is counted, and a relation or an interval. The last two forms give two nodes.
func (p *parser) bound() []*expr.Node {
	at := p.token.At
	var structure []*expr.Node
	if p.accept("rew") || p.sees("{") {
		structure = []*expr.Node{p.structure()}
	} else if p.sees("steps", "time") {
		p.advance()
	}
	of := func(relation string, limit *expr.Node) *expr.Node {
		return &expr.Node{Op: query.OpBound, At: at, Name: relation, Args: append([]*expr.Node{limit}, structure...)}
	}
	switch {
	case p.accept("["):
		low := p.number()
		p.expect(",")
		high := p.number()
		p.expect("]")
		return []*expr.Node{of(">=", low), of("<=", high)}
	case p.accept("="):
		point := p.number()
		return []*expr.Node{of(">=", point), of("<=", point)}
	case !p.sees(relations...):
		p.failExpecting("a bound such as <=10 or [2,5]")
	}
	return []*expr.Node{of(p.advance().Text, p.number())}
}
