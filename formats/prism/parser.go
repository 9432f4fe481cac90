package prism

import (
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/prism/internal/lex"
)

// reserved holds the keywords that cannot be names. PRISM also reserves the letters of its temporal
// operators and a few words more; Storm does not, and neither do we.
var reserved = strings.Fields(`bool const double dtmc ctmc mdp smg endinit endmodule endplayer endrewards
	endsystem false formula global init int label module rewards system true`)

// parser is a cursor over tokens. A copy of it is a way to look ahead.
type parser struct {
	lexer           lex.Lexer
	previous, token lex.Token
	depth, operands int

	within  *Property // being read; nil where no operator such as P may stand
	inPath  bool      // temporal operators may stand here
	inBound bool      // another operand may follow, so a parenthesis after a name starts no call

	names, temporals int  // read so far
	remarked         bool // on a chain of =>
}

func newParser(from *expr.Source, text string) *parser {
	p := &parser{lexer: lex.New(from, text)}
	p.advance()
	return p
}

// advance returns the current token and moves on.
func (p *parser) advance() lex.Token {
	p.previous, p.token = p.token, p.lexer.Next()
	return p.previous
}

// peek returns the token that lies distance places after the current one.
func (p *parser) peek(distance int) lex.Token {
	ahead := *p
	for range distance {
		ahead.advance()
	}
	return ahead.token
}

func (p *parser) atEnd() bool { return p.token.Kind == lex.End }

func (p *parser) sees(texts ...string) bool { return slices.ContainsFunc(texts, p.token.Is) }

func (p *parser) accept(text string) bool {
	if !p.token.Is(text) {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(texts ...string) {
	for _, text := range texts {
		if !p.accept(text) {
			p.failExpecting(strconv.Quote(text))
		}
	}
}

func (p *parser) expectEnd() {
	if !p.atEnd() {
		p.failExpecting("the end")
	}
}

func (p *parser) name(what string) lex.Token {
	if p.token.Kind != lex.Name || slices.Contains(reserved, p.token.Text) {
		p.failExpecting(what)
	}
	return p.advance()
}

func (p *parser) quoted(what string) lex.Token {
	if p.token.Kind != lex.Quoted {
		p.failExpecting(what + " in double quotes")
	}
	return p.advance()
}

// list reads one item or more, with a separator between them.
func (p *parser) list(separator string, item func()) {
	for item(); p.accept(separator); {
		item()
	}
}

// descend counts a level of recursion, and returns what ends it.
func (p *parser) descend() (ascend func()) {
	if p.depth++; p.depth > expr.MaxNesting {
		expr.FailNesting(p.token.At)
	}
	if p.operands++; p.operands > expr.MaxTermSize/2 {
		expr.FailLimit(p.token.At, "the text has more than %d operators and operands", expr.MaxTermSize)
	}
	return func() { p.depth-- }
}

func (p *parser) failExpecting(what string) {
	hint := ""
	switch {
	case p.token.Is(",") && p.previous.Kind == lex.Number && p.peek(1).Kind == lex.Number:
		hint = "; write a decimal point, not a decimal comma"
	case p.previous.Is(",") && p.sees(")", "]", "}", ">", "endplayer"):
		hint = "; remove the trailing comma"
	case p.token.Is("'") && (p.previous.Kind != lex.Name || what == "an expression"), p.sees("<<") && p.peek(2).Is(">"):
		hint = "; labels take double quotes"
	case p.token.At.Line > p.previous.At.Line && p.previous.At.Line > 0 && what == `";"`:
		hint = "; line " + strconv.Itoa(int(p.previous.At.Line)) + " may lack its semicolon"
	}
	expr.Fail(p.token.At, "syntax error: expected %s, found %v%s", what, p.token, hint)
}
