package prism

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/internal/suggest"
)

// compiler lowers a model to a network.
type compiler struct {
	network.Network
	syntax   *modelSyntax
	resolver *expr.Resolver
	labels   expr.Symbols
	modules  []*module
	owners   []*module // by variable; nil for a global
	slots    []*module // by slot
}

// module is a module as written, or another one under a renaming.
type module struct {
	name     token
	body     *moduleSyntax
	resolver *expr.Resolver
	slots    map[string]int // by action
}

func compile(syntax *modelSyntax, options Options) *compiler {
	p := &compiler{syntax: syntax, resolver: expr.NewResolver(expr.Symbols{}), labels: expr.Symbols{}}
	p.At, p.Labels, p.Chain = syntax.at, map[string]*expr.Term{}, syntax.kind.is("dtmc") || syntax.kind.is("probabilistic")
	p.resolver.Notice = options.Notice
	p.declareDefinitions()
	assignConstants(syntax.at, p.resolver.Symbols, options.Constants, options.Properties)
	p.instantiateModules()
	p.declareVariables()
	for _, m := range p.modules {
		for _, command := range m.body.commands {
			p.addCommand(m, command)
		}
	}
	p.synchronise(compose(p.modules, syntax.systems))
	p.assignPlayers()
	p.checkUnusedDefinitions()
	p.addRewards(options.leftOut)
	if syntax.init != nil {
		p.Init = p.resolver.Typed(syntax.init, expr.Bool, "an init block")
	}
	return p
}

func (p *compiler) declareDefinitions() {
	for _, s := range p.syntax.definitions {
		switch {
		case s.Kind != expr.LabelSymbol:
			p.resolver.Symbols.Declare(s)
		case s.Name == network.InitLabel || s.Name == network.DeadlockLabel:
			expr.Fail(s.At, "the label %q is built in, and cannot be defined", s.Name)
		default:
			p.labels.Declare(s)
		}
	}
}

func assignConstants(file expr.Position, table expr.Symbols, constants map[string]string, properties []*Property) {
	open := table.Names((*expr.Symbol).IsOpen)
	if len(properties) > 0 {
		open = append(open, properties[0].OpenConstants()...)
	}
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		switch s := table[name]; {
		case s == nil || s.Kind != expr.ConstantSymbol:
			expr.Raise(fmt.Errorf("%s: --const: unknown constant %q%s",
				file.Source.Name, name, suggest.Among(name, "constants without a value", open)))
		case !s.IsOpen():
			expr.Fail(s.At, "the constant %q is already defined here, so --const cannot set it", name)
		default:
			s.Body = parseConstant(name, constants[name])
		}
	}
}

// checkUnusedDefinitions finds the faults in what no command uses. A constant may stay open as long as
// nothing needs its value, since many serve only rewards.
func (p *compiler) checkUnusedDefinitions() {
	for _, s := range p.syntax.definitions {
		if s.Kind == expr.LabelSymbol {
			p.Labels[s.Name] = p.resolver.Expand(s, s.At)
		} else if !s.IsOpen() {
			p.resolver.ExpandUnlessOpen(s)
		}
	}
}

func (p *compiler) instantiateModules() {
	written := map[string]*moduleSyntax{}
	for _, m := range p.syntax.modules {
		if written[m.name.text] != nil {
			expr.Fail(m.name.at, "two modules are named %v", m.name)
		}
		written[m.name.text] = m
	}
	for _, m := range p.syntax.modules {
		body, renaming := m, map[string]string{}
		for steps := 0; body.base.text != ""; steps++ {
			if written[body.base.text] == nil {
				failUnknown(body.base, "module", written)
			}
			if steps > len(written) {
				expr.Fail(m.name.at, "the module %v is defined in terms of itself", m.name)
			}
			renaming, body = p.renameFirst(body.renamings, renaming), written[body.base.text]
		}
		p.modules = append(p.modules, &module{m.name, body, p.resolver.Renamed(renaming), map[string]int{}})
	}
}

// renameFirst returns the renaming that applies the pairs, and then the later renaming.
func (p *compiler) renameFirst(pairs [][2]token, later map[string]string) map[string]string {
	both := maps.Clone(later)
	for _, pair := range pairs {
		from, to := pair[0], pair[1].text
		if s := p.resolver.Symbols[from.text]; s != nil && s.Kind == expr.FormulaSymbol {
			expr.Fail(from.at, "the formula %v cannot be renamed: formulas are expanded first, so rename what it uses", from)
		}
		if both[from.text] = to; later[to] != "" {
			both[from.text] = later[to]
		}
	}
	return both
}

// declareVariables numbers the globals, and then the variables of each module, as PRISM does.
func (p *compiler) declareVariables() {
	each := func(visit func(*expr.Resolver, variableSyntax, *module)) {
		for _, v := range p.syntax.globals {
			visit(p.resolver, v, nil)
		}
		for _, m := range p.modules {
			for _, v := range m.body.variables {
				visit(m.resolver, v, m)
			}
		}
	}
	count := 0
	each(func(r *expr.Resolver, v variableSyntax, m *module) {
		name := v.name
		if name.text = r.Rename(name.text); m != nil && m.name != m.body.name && name.text == v.name.text {
			expr.Fail(m.name.at, "the module %v must rename the variable %v of %v", m.name, name, m.body.name)
		}
		if v.init != nil && p.syntax.init != nil {
			expr.Fail(v.init.At, "%s cannot have an initial value, since the model has an init block", name.text)
		}
		p.resolver.Symbols.Declare(&expr.Symbol{Kind: expr.VariableSymbol, Name: name.text, At: name.at, Term: expr.Variable(name.at, v.kind, count, false)})
		if count++; count > network.MaxVariables {
			expr.FailLimit(name.at, "the model has more than %d variables", network.MaxVariables)
		}
	})
	each(p.addVariable)
}

// addVariable evaluates a declaration.
func (p *compiler) addVariable(r *expr.Resolver, syntax variableSyntax, owner *module) {
	v := network.Declare(r, syntax.name.at, r.Rename(syntax.name.text), syntax.kind, syntax.low, syntax.high, syntax.init)
	v.Shared, v.Free = owner == nil, p.syntax.init != nil
	p.Variables, p.owners = append(p.Variables, v), append(p.owners, owner)
}

func (p *compiler) addCommand(m *module, syntax commandSyntax) {
	action := m.resolver.Rename(syntax.action)
	if _, known := m.slots[action]; !known {
		m.slots[action], p.slots = len(p.slots), append(p.slots, m)
	}
	c := network.Command{At: syntax.at, Slot: m.slots[action], Guard: m.resolver.Typed(syntax.guard, expr.Bool, "a guard")}
	for _, written := range syntax.updates {
		u := network.Update{Probability: m.resolver.Typed(written.probability, expr.Double, "a probability")}
		for _, a := range written.assignments {
			target := p.target(m, a.variable)
			name := p.Variables[target.Reads].Name
			if slices.ContainsFunc(u.Assignments, func(other network.Assignment) bool { return other.Place == target.Reads }) {
				expr.Fail(a.variable.at, "the update sets %s twice", name)
			}
			value := m.resolver.Typed(a.value, target.Type, "the new value of "+name)
			u.Assignments = append(u.Assignments, network.Assignment{At: a.variable.at, Place: target.Reads, Value: value})
		}
		c.Updates = append(c.Updates, u)
	}
	p.Commands = append(p.Commands, c)
}

// target returns the variable that a module may write under a name.
func (p *compiler) target(m *module, name token) *expr.Term {
	name.text = m.resolver.Rename(name.text)
	s := p.resolver.Symbols[name.text]
	if s == nil || s.Kind != expr.VariableSymbol {
		known := map[string]bool{}
		for _, v := range p.Variables {
			known[v.Name] = true
		}
		failUnknown(name, "variable", known)
	}
	if owner := p.owners[s.Term.Reads]; owner != nil && owner != m {
		expr.Fail(name.at, "the module %v cannot set %s, which belongs to the module %v", m.name, name.text, owner.name)
	}
	return s.Term
}
