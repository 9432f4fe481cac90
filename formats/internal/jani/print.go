package jani

import (
	"strings"

	"github.com/brink/brink/formats/internal/expr"
)

// strength orders the infix operators as PRISM binds them. A function and a leaf bind tightest.
var strength = map[expr.Op]int{
	"F": temporal, "G": temporal, "U": temporal, "W": temporal, "R": temporal,
	expr.OpIf: 2, expr.OpImplies: 3, expr.OpOr: 4, expr.OpAnd: 5, expr.OpNot: 6,
	expr.OpEqual: comparison, expr.OpUnequal: comparison,
	expr.OpLess: comparison, expr.OpAtMost: comparison, expr.OpGreater: comparison, expr.OpAtLeast: comparison,
	expr.OpAdd: 8, expr.OpSubtract: 8, expr.OpMultiply: 9, expr.OpDivide: 9,
}

const temporal, comparison, tightest = 1, 7, 10

// printer writes nodes in PRISM's syntax.
type printer struct {
	strings.Builder
	symbols expr.Symbols
	labels  map[string]bool // the names that it quotes
}

// labels returns the transient Booleans that have one name as symbols and as labels.
func (m *Model) labels() map[string]bool {
	names := map[string]bool{}
	for _, d := range m.declared {
		if d.isLabel() && d.label() == d.Name {
			names[d.Name] = true
		}
	}
	return names
}

func (m *Model) print(n *expr.Node, labels map[string]bool) string {
	p := printer{symbols: m.Symbols, labels: labels}
	p.write(n, 0)
	return p.String()
}

// printBound writes an expression that another follows, which must not be taken for its arguments.
func (m *Model) printBound(n *expr.Node) string {
	if n.Op == expr.OpLiteral {
		return m.print(n, nil)
	}
	return "(" + m.print(n, nil) + ")"
}

// write puts n in parentheses if it binds less tightly than wanted.
func (p *printer) write(n *expr.Node, wanted int) {
	const maxLength = 1 << 20
	if p.Len() > maxLength {
		expr.FailLimit(n.At, "the property is longer than %d characters", maxLength)
	}
	own := strength[n.Op]
	if own > 0 && own < wanted || wanted == tightest && n.Value.Sign() < 0 {
		p.WriteString("(")
		defer p.WriteString(")")
	}
	switch {
	case n.Op == expr.OpName && strings.HasPrefix(n.Name, hidden):
		p.write(p.symbols[n.Name].Body, wanted)
	case len(n.Args) == 0:
		p.WriteString(p.leaf(n))
	case own == 0:
		p.WriteString(string(n.Op) + "(")
		p.list(n.Args, ",", 0, 0)
		p.WriteString(")")
	case n.Op == expr.OpIf:
		p.list(n.Args[:2], " ? ", own+1, own+1)
		p.WriteString(" : ")
		p.write(n.Args[2], own)
	case n.Op == expr.OpNot:
		p.WriteString("!")
		p.write(n.Args[0], tightest)
	case len(n.Args) == 1:
		p.WriteString(string(n.Op) + n.Name + " ")
		p.write(n.Args[0], tightest)
	case own == temporal:
		p.list(n.Args, " "+string(n.Op)+n.Name+" ", tightest, tightest)
	case own < comparison:
		p.list(n.Args, " "+string(n.Op)+" ", own+1, own+1)
	default:
		p.list(n.Args, string(n.Op), max(own, comparison+1), own+1)
	}
}

func (p *printer) list(args []*expr.Node, separator string, first, others int) {
	p.write(args[0], first)
	for _, arg := range args[1:] {
		p.WriteString(separator)
		p.write(arg, others)
	}
}

func (p *printer) leaf(n *expr.Node) string {
	switch {
	case n.Op == expr.OpLabel || n.Op == expr.OpName && p.labels[n.Name]:
		return `"` + n.Name + `"`
	case len(n.Name) == 1 && strings.ContainsAny(n.Name, "XFGUWR"): // not the temporal operator
		return "(" + n.Name + ")"
	case n.Op == expr.OpName || !n.Value.IsInt():
		return n.Name
	case n.Type == expr.Bool:
		return [...]string{"false", "true"}[n.Value.Sign()]
	case n.Type == expr.Double:
		return n.Value.String() + ".0"
	}
	return n.Value.String()
}
