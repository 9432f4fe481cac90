package prism

import (
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/formats/prism/internal/modules"
)

const maxModules = 1000 // and reward structures

var (
	supportedTypes   = strings.Fields("mdp nondeterministic dtmc probabilistic smg")
	unsupportedTypes = strings.Fields("ctmc stochastic ctmdp ma pta pomdp popta lts csg tsg tptg stpg idtmc imdp ipomdp")
)

func parseModel(name, text string) *modules.Model {
	p := newParser(&expr.Source{Name: name, File: true}, text)
	m := &modules.Model{At: p.token.At}
	for !p.atEnd() {
		p.declaration(m)
	}
	if len(m.Modules) == 0 {
		expr.Fail(p.token.At, "the model has no module")
	}
	return m
}

func refuseType(at expr.Position, what string) {
	expr.Fail(at, "%s not supported; the model types are mdp, dtmc and smg", what)
}

func (p *parser) declaration(m *modules.Model) {
	at := p.token.At
	if s := p.definition(); s != nil {
		m.Definitions = append(m.Definitions, s)
		return
	}
	switch {
	case p.sees(supportedTypes...):
		if m.Kind.Text != "" {
			expr.Fail(at, "the model type is given twice")
		}
		m.Kind = p.advance()
	case p.sees(unsupportedTypes...):
		refuseType(at, "the model type "+p.token.Text+" is")
	case p.sees("observables", "observable"):
		refuseType(at, "observables (of a pomdp) are")
	case p.accept("global"):
		m.Globals = append(m.Globals, p.variable())
	case p.accept("module"):
		if m.Modules = append(m.Modules, p.module()); len(m.Modules) > maxModules {
			expr.FailLimit(at, "the model has more than %d modules", maxModules)
		}
	case p.accept("player"):
		m.Players = append(m.Players, p.player())
	case p.accept("system"):
		m.Systems = append(m.Systems, p.namedSystem())
	case p.accept("rewards"):
		if m.Rewards = append(m.Rewards, p.rewards()); len(m.Rewards) > maxModules {
			expr.FailLimit(at, "the model has more than %d reward structures", maxModules)
		}
	case p.accept("init"):
		if m.Init != nil {
			expr.Fail(at, "the model has a second init block")
		}
		m.Init = p.expression()
		p.expect("endinit")
	default:
		p.failExpecting("a model type or a declaration, such as const, formula, module or label")
	}
}

func (p *parser) variable() modules.Variable {
	v := modules.Variable{Name: p.name("the name of a variable"), Kind: expr.Int}
	p.expect(":")
	switch {
	case p.accept("bool"):
		v.Kind = expr.Bool
	case p.accept("["):
		v.Low = p.expression()
		p.expect("..")
		v.High = p.expression()
		p.expect("]")
	case p.sees("clock"):
		refuseType(p.token.At, "clocks (of a pta) are")
	case !p.accept("int"):
		p.failExpecting("a range such as [0..9], bool or int")
	}
	if p.accept("init") {
		v.Init = p.expression()
	}
	p.expect(";")
	return v
}

func (p *parser) module() *modules.Module {
	m := &modules.Module{Name: p.name("the name of a module")}
	if p.accept("=") {
		m.Base = p.name("the name of a module")
		p.expect("[")
		m.Renamings = p.pairs("=")
		p.expect("]", "endmodule")
		return m
	}
	for !p.accept("endmodule") {
		switch {
		case p.sees("["):
			m.Commands = append(m.Commands, p.command())
		case p.token.Kind == lex.Name && p.peek(1).Is(":"):
			m.Variables = append(m.Variables, p.variable())
		case p.sees("invariant"):
			refuseType(p.token.At, "invariants (of a pta) are")
		default:
			p.failExpecting(`a variable, a command or "endmodule"`)
		}
	}
	return m
}

// pairs reads a list of old and new names, joined by the symbols of an arrow.
func (p *parser) pairs(arrow ...string) (pairs [][2]lex.Token) {
	seen := map[string]bool{}
	p.list(",", func() {
		from := p.name("a name")
		if seen[from.Text] {
			expr.Fail(from.At, "%v is renamed twice", from)
		}
		seen[from.Text] = true
		p.expect(arrow...)
		pairs = append(pairs, [2]lex.Token{from, p.name("a name")})
	})
	return pairs
}

// action reads [name] or [].
func (p *parser) action() (name string) {
	p.expect("[")
	if !p.sees("]") {
		name = p.name(`the name of an action, or "]"`).Text
	}
	p.expect("]")
	return name
}

func (p *parser) command() modules.Command {
	c := modules.Command{At: p.token.At}
	c.Action, c.Guard = p.action(), p.expression()
	p.expect("->")
	if p.sees("(") && p.peek(2).Is("'") || p.sees("true") && !p.peek(1).Is("?") {
		c.Updates = []modules.Update{{Probability: expr.Number(c.At, "1"), Assignments: p.assignments()}}
	} else {
		p.list("+", func() {
			if p.sees("[") {
				refuseType(p.token.At, "intervals of probabilities are")
			}
			probability := p.expression()
			p.expect(":")
			c.Updates = append(c.Updates, modules.Update{Probability: probability, Assignments: p.assignments()})
		})
	}
	p.expect(";")
	return c
}

func (p *parser) assignments() (assignments []modules.Assignment) {
	if p.accept("true") {
		return nil
	}
	p.list("&", func() {
		if !p.accept("(") {
			p.failExpecting("an update such as (x'=1), or true")
		}
		variable := p.name("the name of a variable")
		p.expect("'", "=")
		assignments = append(assignments, modules.Assignment{Variable: variable, Value: p.expression()})
		p.expect(")")
	})
	return assignments
}

func (p *parser) player() modules.Player {
	player := modules.Player{Name: p.name("the name of a player")}
	if p.accept("endplayer") {
		return player
	}
	p.list(",", func() {
		if p.accept("[") {
			player.Actions = append(player.Actions, p.name("the name of an action"))
			p.expect("]")
		} else {
			player.Modules = append(player.Modules, p.name("a module or an [action]"))
		}
	})
	p.expect("endplayer")
	return player
}

func newSymbol(kind expr.SymbolKind, name lex.Token) *expr.Symbol {
	return &expr.Symbol{Kind: kind, Name: name.Text, At: name.At}
}

// definition reads a constant, a formula or a label, if one comes next.
func (p *parser) definition() *expr.Symbol {
	var s *expr.Symbol
	switch {
	case p.sees("const"), p.sees("rate", "prob") && p.peek(1).Kind == lex.Name:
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
	case !p.advance().Is("const"), p.accept("double"):
		return expr.Double
	case p.accept("bool"):
		return expr.Bool
	}
	p.accept("int")
	return expr.Int
}

func (p *parser) rewards() modules.Rewards {
	r := modules.Rewards{At: p.previous.At}
	if p.token.Kind == lex.Quoted {
		r.Name = p.advance().Text
	}
	for !p.accept("endrewards") {
		item := modules.Reward{OfMove: p.sees("["), Action: lex.Token{At: p.token.At}}
		if item.OfMove {
			item.Action.Text = p.action()
		}
		item.Guard = p.expression()
		p.expect(":")
		item.Value = p.expression()
		p.expect(";")
		r.Items = append(r.Items, item)
	}
	return r
}
