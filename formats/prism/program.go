package prism

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/internal/suggest"
)

// program is a model compiled for exploration, which only reads it.
type program struct {
	layout
	syntax   *modelSyntax
	resolver *resolver
	labels   symbols
	modules  []*module
	commands []*command
	syncs    []synchronisation
	players  []string
	actions  []string
	slots    int

	assignments map[assignmentKey]int
}

// module is a module as written, or another one under a renaming.
type module struct {
	name     token
	body     *moduleSyntax
	resolver *resolver
	slots    map[string]*slot // by action
}

func compile(syntax *modelSyntax, constants map[string]string) *program {
	p := &program{syntax: syntax, resolver: newResolver(symbols{}), labels: symbols{}, assignments: map[assignmentKey]int{}}
	p.declareDefinitions()
	p.assignConstants(constants)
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
	return p
}

func (p *program) isChain() bool {
	return p.syntax.kind.is("dtmc") || p.syntax.kind.is("probabilistic")
}
func (p *program) isGame() bool { return p.syntax.kind.is("smg") }

func (p *program) declareDefinitions() {
	for _, s := range p.syntax.definitions {
		switch {
		case s.kind != labelSymbol:
			p.resolver.symbols.declare(s)
		case s.name.text == initLabel || s.name.text == deadlockLabel:
			fail(s.name.at, "the label %q is built in, and cannot be defined", s.name.text)
		default:
			p.labels.declare(s)
		}
	}
}

func (p *program) assignConstants(constants map[string]string) {
	table := p.resolver.symbols
	open := table.names((*symbol).isOpen)
	for _, name := range slices.Sorted(maps.Keys(constants)) {
		switch s := table[name]; {
		case s == nil || s.kind != constantSymbol:
			panic(fault{fmt.Errorf("%s: --const: unknown constant %q%s",
				p.syntax.at.source.name, name, suggest.Among(name, "constants without a value", open))})
		case !s.isOpen():
			fail(s.name.at, "the constant %q is already defined here, so --const cannot set it", name)
		default:
			s.assign(constants[name])
		}
	}
}

// checkUnusedDefinitions finds the faults in what no command uses. A constant may stay open as long as
// nothing needs its value, since many serve only rewards.
func (p *program) checkUnusedDefinitions() {
	for _, s := range p.syntax.definitions {
		if s.kind == labelSymbol {
			p.resolver.expand(s, s.name.at)
		} else if !s.isOpen() {
			p.resolver.expandUnlessOpen(s)
		}
	}
}

func (p *program) instantiateModules() {
	written := map[string]*moduleSyntax{}
	for _, m := range p.syntax.modules {
		if written[m.name.text] != nil {
			fail(m.name.at, "two modules are named %v", m.name)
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
				fail(m.name.at, "the module %v is defined in terms of itself", m.name)
			}
			renaming, body = p.renameFirst(body.renamings, renaming), written[body.base.text]
		}
		p.modules = append(p.modules, &module{m.name, body, p.resolver.renamed(renaming), map[string]*slot{}})
	}
}

// renameFirst returns the renaming that applies the pairs, and then the later renaming.
func (p *program) renameFirst(pairs [][2]token, later map[string]string) map[string]string {
	both := maps.Clone(later)
	for _, pair := range pairs {
		from, to := pair[0], pair[1].text
		if s := p.resolver.symbols[from.text]; s != nil && s.kind == formulaSymbol {
			fail(from.at, "the formula %v cannot be renamed: formulas are expanded first, so rename what it uses", from)
		}
		if both[from.text] = to; later[to] != "" {
			both[from.text] = later[to]
		}
	}
	return both
}

// declareVariables numbers the globals, and then the variables of each module, as PRISM does.
func (p *program) declareVariables() {
	each := func(visit func(*resolver, variableSyntax, *module)) {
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
	each(func(r *resolver, v variableSyntax, m *module) {
		name := v.name
		if name.text = r.rename(name.text); m != nil && m.name != m.body.name && name.text == v.name.text {
			fail(m.name.at, "the module %v must rename the variable %v of %v", m.name, name, m.body.name)
		}
		if v.init != nil && p.syntax.init != nil {
			fail(v.init.at, "%s cannot have an initial value, since the model has an init block", name.text)
		}
		p.resolver.symbols.declare(&symbol{kind: variableSymbol, name: name, term: variableTerm(name.at, v.kind, count)})
		if count++; count > maxVariables {
			failLimit(name.at, "the model has more than %d variables", maxVariables)
		}
	})
	each(p.add)
	p.stride = max(p.stride, 1)
}
