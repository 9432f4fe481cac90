package prism

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/query"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/model"
)

// opOperator stands in a tree for P, R, T or an operator that is refused. Each is an operand, as in
// PRISM's grammar, so a property of any kind ends where that says. One that is such a node is answered.
const opOperator expr.Op = "operator"

var operatorName = regexp.MustCompile(`^(P|R|T|S|LRA|E|A)((?:min|max){0,2})$`)

// refusals gives, for what is not supported, its name and the nearest thing that is.
var refusals = map[string][2]string{
	"S":           {"steady-state properties (S)", "P=? [F=k a] gives the probability of a at step k"},
	"LRA":         {"long-run averages (S, LRA)", "R=? [Cdiscount=0.99] and R=? [C<=k] sum up a long run"},
	"E":           {"path quantifiers (E)", "Pmax=? is above 0 if a path can happen"},
	"A":           {"path quantifiers (A)", "Pmin=? is 1 if a path is almost sure"},
	"filter":      {"filters", "a property holds for the initial state, which --initial can pick"},
	"multi":       {"multi-objective properties (multi)", "ask for each objective by itself"},
	"quantile":    {"quantiles", "sweep the bound of F<=k with --const"},
	"[[":          {"dual coalitions ([[…]])", "name the other players in <<…>>"},
	"equilibrium": {"equilibria and options of a coalition", "one coalition plays against all others, as in <<a,b>> Pmax=? [F goal]"},
	"uncertain":   {"properties of uncertain models (such as Pmaxmin)", "write min or max alone"},
	"modifier":    {"modifiers, discounts and ratios before the path", `write R{"r"}=? [F goal] or R{"r"}=? [Cdiscount=0.99]`},
	"nested":      {"nested properties", "the operands of a path are conditions on states, and other paths"},
	"combined":    {"expressions that combine properties", "ask for each property by itself"},
	"||":          {"conditional probabilities (||)", "P=? [(F a) & (F b)] is the probability of both; a single | means or"},
	"C":           {"total rewards without an end (C)", "use C<=k, Cdiscount=0.99 or F goal"},
	"F0":          {"rewards that are 0 where the goal is missed (F0)", "F goal makes them infinite"},
	"Fc":          {"rewards that go on where the goal is missed (Fc)", "F goal makes them infinite"},
	"reward path": {"rewards along a path formula", "a reward takes F goal, C<=k, I=k or Cdiscount=d"},
	"X":           {"bounds on X", "F=k a says that a holds at step k"},
}

// refuse records why the property cannot be answered, and lets the parse go on.
func (p *parser) refuse(at expr.Position, key string) {
	if p.within.err == nil {
		p.within.err = fmt.Errorf("%v: %s are not supported; %s", at, refusals[key][0], refusals[key][1])
	}
}

const aProperty = `a property such as P>0.9 [F "goal"] or Pmax=? [F "goal"]`

// property reads a property of any kind, with its name.
func (p *parser) property(property *Property) {
	if p.token.Kind == lex.Quoted && p.peek(1).Is(":") {
		property.name = p.advance().Text
		p.advance()
	}
	first := p.token
	if p.atEnd() {
		p.failExpecting(aProperty)
	}
	p.within, p.inPath, p.remarked = property, false, false
	defer func() { p.within = nil }()
	property.source, property.whole = p.lexer.Text, extent{first.Start, first.End}
	root := p.expression()
	property.whole.end = p.previous.End
	if root.Op != opOperator && property.tree.Operator != "" {
		p.refuse(root.At, "combined")
	} else if root.Op != opOperator && property.err == nil {
		property.err = fmt.Errorf("%v: expected %s, found a plain expression", first.At, aProperty)
	}
}

// operator reads an operator, if one comes next. Its letter may also be the name of a variable.
func (p *parser) operator() bool {
	at := p.token.At
	switch {
	case p.sees("<<"):
		p.strategyOperator()
	case p.sees("[") && p.peek(1).Is("["):
		p.refuse(at, "[[")
		p.skipBrackets()
		p.climb(bindsSign)
	case p.sees("filter", "multi", "quantile") && p.peek(1).Is("("):
		p.refuse(at, p.advance().Text)
		p.skipBrackets()
	case p.token.Kind == lex.Name && operatorName.MatchString(p.token.Text):
		// Outside a path, a P or an R is meant as an operator, and gets the better message.
		if meant := !p.inPath && strings.ContainsAny(p.token.Text[:1], "PR") && p.token.Start == p.within.whole.start ||
			p.previous.Is(">") && p.previous.End == p.within.coalition.end; !meant && !p.wouldRead(func(q *parser) { q.head(); q.expect("[") }) {
			return false
		}
		p.quantity()
	default:
		return false
	}
	return true
}

// wouldRead reports whether work reads what comes next without a fault. It changes nothing.
func (p *parser) wouldRead(work func(*parser)) bool {
	ahead := *p
	ahead.within = &Property{}
	return source.Catch(func() { work(&ahead) }) == nil
}

// skipBrackets passes over a bracket of any kind and what it holds.
func (p *parser) skipBrackets() {
	for depth := 0; ; {
		switch {
		case p.atEnd():
			p.failExpecting("a closing bracket")
		case p.sees("(", "[", "{"):
			depth++
		case p.sees(")", "]", "}"):
			depth--
		}
		if p.advance(); depth <= 0 {
			return
		}
	}
}

// strategyOperator reads <<players>> and what they aim at.
func (p *parser) strategyOperator() {
	property, opening := p.within, p.advance()
	if property.Players != nil {
		p.refuse(opening.At, "nested")
	}
	property.Players = []string{}
	if p.sees("*") {
		property.Players = []string{p.advance().Text}
	}
	for more := len(property.Players) == 0 && !p.sees(">"); more; more = p.accept(",") || p.accept(":") {
		if p.previous.Is(":") {
			p.refuse(p.previous.At, "equilibrium")
		}
		player := p.token
		if player.Kind == lex.Number || player.Kind == lex.Quoted {
			p.advance()
		} else {
			p.name("the name of a player")
		}
		property.Players, property.numbered = append(property.Players, player.Text), append(property.numbered, player.Kind == lex.Number)
	}
	p.expect(">", ">")
	property.coalition = extent{opening.Start, p.previous.End}
	switch {
	case p.sees("{", "min", "max"):
		p.refuse(p.token.At, "equilibrium")
		for !p.sees("(", "[") && !p.atEnd() {
			p.advance()
		}
		p.skipBrackets()
	case !p.sees("(") && !operatorName.MatchString(p.token.Text) && p.inPath:
		expr.Fail(opening.At, "syntax error: labels take double quotes, not « »")
	case p.climb(bindsSign).Op == opOperator:
	case property.tree.Operator == "":
		expr.Fail(opening.At, "syntax error: expected %s after the players", aProperty)
	default:
		p.refuse(opening.At, "multi")
	}
}

// quantity reads an operator with its bound and its path.
func (p *parser) quantity() {
	tree := p.head()
	if p.inPath {
		p.refuse(tree.At, "nested")
	}
	if !p.sees("[") {
		p.expect("[")
	}
	if p.within.tree = tree; p.within.err != nil {
		p.skipBrackets()
		return
	}
	p.advance()
	if p.inPath = true; tree.Operator == "P" {
		tree.Operand = p.path()
	} else {
		tree.Kind, tree.Operand = p.rewardPath()
	}
	for p.inPath = false; p.sees("{"); p.skipBrackets() {
		p.refuse(p.token.At, "filter")
	}
	p.expect("]")
	p.within.tree = tree
}

// head reads an operator up to its path.
func (p *parser) head() query.Property {
	first := p.advance()
	parts := operatorName.FindStringSubmatch(first.Text)
	tree := query.Property{At: first.At, Operator: parts[1], Form: parts[2]}
	if _, refused := refusals[tree.Operator]; refused {
		if p.refuse(first.At, tree.Operator); tree.Operator == "E" || tree.Operator == "A" {
			return tree
		}
	}
	if p.sees("[") && p.peek(1).Is("exp") && p.peek(2).Is("]") { // Storm's word for the expectation
		p.skipBrackets()
	}
	if tree.Operator == "R" {
		tree.Structure = p.structure()
	}
	for p.sees("(", "{") || p.sees("/") && p.peek(1).Is("{") {
		p.refuse(p.token.At, "modifier")
		p.accept("/")
		p.skipBrackets()
	}
	for p.sees("min", "max", "minmin", "minmax", "maxmin", "maxmax") {
		tree.Form += p.advance().Text
	}
	switch {
	case len(tree.Form) > len("min"):
		p.refuse(first.At, "uncertain")
	case tree.Form == "" && p.sees("<", "<=", ">", ">="):
		tree.Form = p.advance().Text
		tree.Bound = p.number()
		return tree
	case tree.Form == "" && !p.sees("="):
		p.failExpecting("a bound such as >0.9, or =?")
	}
	if !p.accept("=") || !p.accept("?") {
		expr.Fail(p.token.At, "syntax error: write a query as %smax=?, %[1]smin=? or %[1]s=?, and a bound as %[1]s>x, %[1]s>=x, %[1]s<x or %[1]s<=x", tree.Operator)
	}
	tree.Form = cmp.Or(tree.Form, "=")
	return tree
}

// structure reads {"name"} or {number}, and returns nil if neither comes next.
func (p *parser) structure() (n *expr.Node) {
	if p.sees("{") && p.peek(1).Is("discount") && p.peek(2).Is("=") || p.sees("{") && p.peek(2).Is(",") {
		p.refuse(p.token.At, "modifier")
		p.skipBrackets()
	} else if p.accept("{") {
		n = p.plain(bindsIf)
		p.expect("}")
	}
	p.within.structures = append(p.within.structures, n)
	return n
}

// plain reads an expression without operators or paths, which another operand may follow.
func (p *parser) plain(loosest int) *expr.Node {
	within, inPath := p.within, p.inPath
	defer func() { p.within, p.inPath, p.inBound = within, inPath, false }()
	p.within, p.inPath, p.inBound = nil, false, true
	return p.climb(loosest)
}

// number reads a bound. Inside a path, one with a comparison or a condition needs parentheses.
func (p *parser) number() *expr.Node {
	start, names, loosest := p.token.Start, p.names, bindsIf
	if p.inPath {
		loosest = bindsSum
	}
	n := p.plain(loosest)
	if p.names > names {
		p.within.numbers = append(p.within.numbers, namedNumber{extent{start, p.previous.End}, n})
	}
	return n
}

// rewardPath reads what R or T adds up.
func (p *parser) rewardPath() (model.RewardKind, *expr.Node) {
	at := p.token.At
	switch word, next := p.token.Text, p.peek(1); {
	case p.sees("C") && next.Is("<="), p.sees("I", "Cdiscount") && next.Is("="):
		p.advance()
		p.advance()
		return map[string]model.RewardKind{"C": model.Cumulative, "I": model.Instantaneous, "Cdiscount": model.Discounted}[word], p.number()
	case p.sees("C", "S", "LRA") && next.Is("]"):
		p.refuse(at, map[string]string{"C": "C", "S": "LRA", "LRA": "LRA"}[p.advance().Text])
		return 0, nil
	case p.sees("F0", "Fc"):
		p.refuse(at, p.advance().Text)
	}
	temporals := p.temporals
	n := p.path()
	if n.Op != expr.OpPath || n.Name != "F" || len(n.Args) > 1 || p.temporals > temporals+1 {
		p.refuse(at, "reward path")
		return 0, nil
	}
	return model.UntilGoal, n.Args[0]
}
