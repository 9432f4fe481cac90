package prism

import (
	"strings"

	"github.com/brink/brink/formats/internal/expr"
)

const maxModules = 1000 // and reward structures

// modelSyntax is a model as written.
type modelSyntax struct {
	at          expr.Position
	kind        token // the model type, if it is given
	definitions []*expr.Symbol
	globals     []variableSyntax
	modules     []*moduleSyntax
	players     []playerSyntax
	rewards     []rewardsSyntax
	systems     []namedSystem
	init        *expr.Node
}

type variableSyntax struct {
	name            token
	kind            expr.Type
	low, high, init *expr.Node // nil where they are not given
}

// moduleSyntax has either a base and renamings, or variables and commands.
type moduleSyntax struct {
	name, base token
	renamings  [][2]token
	variables  []variableSyntax
	commands   []commandSyntax
}

type commandSyntax struct {
	at      expr.Position
	action  string
	guard   *expr.Node
	updates []updateSyntax
}

type updateSyntax struct {
	probability *expr.Node
	assignments []assignmentSyntax
}

type assignmentSyntax struct {
	variable token
	value    *expr.Node
}

type playerSyntax struct {
	name             token
	modules, actions []token
}

var (
	supportedTypes   = strings.Fields("mdp nondeterministic dtmc probabilistic smg")
	unsupportedTypes = strings.Fields("ctmc stochastic ctmdp ma pta pomdp popta lts csg tsg tptg stpg idtmc imdp ipomdp")
)

func parseModel(name, text string) *modelSyntax {
	p := newParser(&expr.Source{Name: name, File: true}, text)
	m := &modelSyntax{at: p.token.at}
	for !p.atEnd() {
		p.declaration(m)
	}
	if len(m.modules) == 0 {
		expr.Fail(p.token.at, "the model has no module")
	}
	return m
}

func refuseType(at expr.Position, what string) {
	expr.Fail(at, "%s not supported; the model types are mdp, dtmc and smg", what)
}

func (p *parser) declaration(m *modelSyntax) {
	at := p.token.at
	if s := p.definition(); s != nil {
		m.definitions = append(m.definitions, s)
		return
	}
	switch {
	case p.sees(supportedTypes...):
		if m.kind.text != "" {
			expr.Fail(at, "the model type is given twice")
		}
		m.kind = p.advance()
	case p.sees(unsupportedTypes...):
		refuseType(at, "the model type "+p.token.text+" is")
	case p.sees("observables", "observable"):
		refuseType(at, "observables (of a pomdp) are")
	case p.accept("global"):
		m.globals = append(m.globals, p.variable())
	case p.accept("module"):
		if m.modules = append(m.modules, p.module()); len(m.modules) > maxModules {
			expr.FailLimit(at, "the model has more than %d modules", maxModules)
		}
	case p.accept("player"):
		m.players = append(m.players, p.player())
	case p.accept("system"):
		m.systems = append(m.systems, p.namedSystem())
	case p.accept("rewards"):
		if m.rewards = append(m.rewards, p.rewards()); len(m.rewards) > maxModules {
			expr.FailLimit(at, "the model has more than %d reward structures", maxModules)
		}
	case p.accept("init"):
		if m.init != nil {
			expr.Fail(at, "the model has a second init block")
		}
		m.init = p.expression()
		p.expect("endinit")
	default:
		p.failExpecting("a model type or a declaration, such as const, formula, module or label")
	}
}

func (p *parser) variable() variableSyntax {
	v := variableSyntax{name: p.name("the name of a variable"), kind: expr.Int}
	p.expect(":")
	switch {
	case p.accept("bool"):
		v.kind = expr.Bool
	case p.accept("["):
		v.low = p.expression()
		p.expect("..")
		v.high = p.expression()
		p.expect("]")
	case p.sees("clock"):
		refuseType(p.token.at, "clocks (of a pta) are")
	case !p.accept("int"):
		p.failExpecting("a range such as [0..9], bool or int")
	}
	if p.accept("init") {
		v.init = p.expression()
	}
	p.expect(";")
	return v
}

func (p *parser) module() *moduleSyntax {
	m := &moduleSyntax{name: p.name("the name of a module")}
	if p.accept("=") {
		m.base = p.name("the name of a module")
		p.expect("[")
		m.renamings = p.pairs("=")
		p.expect("]", "endmodule")
		return m
	}
	for !p.accept("endmodule") {
		switch {
		case p.sees("["):
			m.commands = append(m.commands, p.command())
		case p.token.kind == nameToken && p.peek(1).is(":"):
			m.variables = append(m.variables, p.variable())
		case p.sees("invariant"):
			refuseType(p.token.at, "invariants (of a pta) are")
		default:
			p.failExpecting(`a variable, a command or "endmodule"`)
		}
	}
	return m
}

// pairs reads a list of old and new names, joined by the symbols of an arrow.
func (p *parser) pairs(arrow ...string) (pairs [][2]token) {
	seen := map[string]bool{}
	p.list(",", func() {
		from := p.name("a name")
		if seen[from.text] {
			expr.Fail(from.at, "%v is renamed twice", from)
		}
		seen[from.text] = true
		p.expect(arrow...)
		pairs = append(pairs, [2]token{from, p.name("a name")})
	})
	return pairs
}

// action reads [name] or [].
func (p *parser) action() (name string) {
	p.expect("[")
	if !p.sees("]") {
		name = p.name(`the name of an action, or "]"`).text
	}
	p.expect("]")
	return name
}

func (p *parser) command() commandSyntax {
	c := commandSyntax{at: p.token.at}
	c.action, c.guard = p.action(), p.expression()
	p.expect("->")
	if p.sees("(") && p.peek(2).is("'") || p.sees("true") && !p.peek(1).is("?") {
		c.updates = []updateSyntax{{expr.Number(c.at, "1"), p.assignments()}}
	} else {
		p.list("+", func() {
			if p.sees("[") {
				refuseType(p.token.at, "intervals of probabilities are")
			}
			probability := p.expression()
			p.expect(":")
			c.updates = append(c.updates, updateSyntax{probability, p.assignments()})
		})
	}
	p.expect(";")
	return c
}

func (p *parser) assignments() (assignments []assignmentSyntax) {
	if p.accept("true") {
		return nil
	}
	p.list("&", func() {
		if !p.accept("(") {
			p.failExpecting("an update such as (x'=1), or true")
		}
		variable := p.name("the name of a variable")
		p.expect("'", "=")
		assignments = append(assignments, assignmentSyntax{variable, p.expression()})
		p.expect(")")
	})
	return assignments
}

func (p *parser) player() playerSyntax {
	player := playerSyntax{name: p.name("the name of a player")}
	if p.accept("endplayer") {
		return player
	}
	p.list(",", func() {
		if p.accept("[") {
			player.actions = append(player.actions, p.name("the name of an action"))
			p.expect("]")
		} else {
			player.modules = append(player.modules, p.name("a module or an [action]"))
		}
	})
	p.expect("endplayer")
	return player
}

func newSymbol(kind expr.SymbolKind, name token) *expr.Symbol {
	return &expr.Symbol{Kind: kind, Name: name.text, At: name.at}
}

// definition reads a constant, a formula or a label, if one comes next.
func (p *parser) definition() *expr.Symbol {
	var s *expr.Symbol
	switch {
	case p.sees("const"), p.sees("rate", "prob") && p.peek(1).kind == nameToken:
		kind := p.constantType()
		s = newSymbol(expr.ConstantSymbol, p.name("the name of a constant"))
		if s.Type = kind; p.accept(";") {
			return s
		}
	case p.accept("formula"):
		s = newSymbol(expr.FormulaSymbol, p.name("the name of a formula"))
	case p.accept("label"):
		s = newSymbol(expr.LabelSymbol, p.quoted("the name of a label"))
	default:
		return nil
	}
	p.expect("=")
	s.Body = p.expression()
	p.expect(";")
	return s
}

func (p *parser) constantType() expr.Type {
	switch {
	case !p.advance().is("const"), p.accept("double"):
		return expr.Double
	case p.accept("bool"):
		return expr.Bool
	}
	p.accept("int")
	return expr.Int
}
