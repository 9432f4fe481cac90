package modules

import (
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/prism/internal/lex"
)

// compiler lowers a model to a network.
type compiler struct {
	network.Network
	syntax   *Model
	resolver *expr.Resolver
	labels   expr.Symbols
	modules  []*module
	owners   []*module // by variable; nil for a global
	slots    []*module // by slot
}

// module is a module as written, or another one under a renaming.
type module struct {
	name     lex.Token
	body     *Module
	resolver *expr.Resolver
	slots    map[string]int // by action
}

// Hooks are what the caller adds to a model.
type Hooks struct {
	Assign  func(expr.Symbols)                 // gives values to open constants, once all are declared
	LeftOut func(name string, place int) error // says why a reward structure is not built, or nil if it is
	Notice  func(string)                       // may be nil
}

// Lower returns the network of a model, and the resolver of its names.
func Lower(syntax *Model, hooks Hooks) (*network.Network, *expr.Resolver) {
	p := &compiler{syntax: syntax, resolver: expr.NewResolver(expr.Symbols{}), labels: expr.Symbols{}}
	p.At, p.Labels, p.Chain = syntax.At, map[string]*expr.Term{}, syntax.Kind.Is("dtmc") || syntax.Kind.Is("probabilistic")
	p.resolver.Notice = hooks.Notice
	p.declareDefinitions()
	hooks.Assign(p.resolver.Symbols)
	p.instantiateModules()
	p.declareVariables()
	for _, m := range p.modules {
		for _, command := range m.body.Commands {
			p.addCommand(m, command)
		}
	}
	p.synchronise(compose(p.modules, syntax.Systems, p.actions()))
	p.assignPlayers()
	p.checkUnusedDefinitions()
	p.addRewards(hooks.LeftOut)
	if syntax.Init != nil {
		p.Init = p.resolver.Typed(syntax.Init, expr.Bool, "an init block")
	}
	return &p.Network, p.resolver
}

func (p *compiler) declareDefinitions() {
	for _, s := range p.syntax.Definitions {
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

// checkUnusedDefinitions finds the faults in what no command uses. A constant may stay open as long as
// nothing needs its value, since many serve only rewards.
func (p *compiler) checkUnusedDefinitions() {
	for _, s := range p.syntax.Definitions {
		if s.Kind == expr.LabelSymbol {
			p.Labels[s.Name] = p.resolver.Expand(s, s.At)
		} else if !s.IsOpen() {
			p.resolver.ExpandUnlessOpen(s)
		}
	}
}

func (p *compiler) instantiateModules() {
	written := map[string]*Module{}
	for _, m := range p.syntax.Modules {
		if written[m.Name.Text] != nil {
			expr.Fail(m.Name.At, "two modules are named %v", m.Name)
		}
		written[m.Name.Text] = m
	}
	for _, m := range p.syntax.Modules {
		body, renaming := m, map[string]string{}
		for steps := 0; body.Base.Text != ""; steps++ {
			if written[body.Base.Text] == nil {
				lex.FailUnknown(body.Base, "module", written)
			}
			if steps > len(written) {
				expr.Fail(m.Name.At, "the module %v is defined in terms of itself", m.Name)
			}
			renaming, body = p.renameFirst(body.Renamings, renaming), written[body.Base.Text]
		}
		p.modules = append(p.modules, &module{m.Name, body, p.resolver.Renamed(renaming), map[string]int{}})
	}
}

// renameFirst returns the renaming that applies the pairs, and then the later renaming.
func (p *compiler) renameFirst(pairs [][2]lex.Token, later map[string]string) map[string]string {
	both := maps.Clone(later)
	for _, pair := range pairs {
		from, to := pair[0], pair[1].Text
		if s := p.resolver.Symbols[from.Text]; s != nil && s.Kind == expr.FormulaSymbol {
			expr.Fail(from.At, "the formula %v cannot be renamed: formulas are expanded first, so rename what it uses", from)
		}
		if both[from.Text] = to; later[to] != "" {
			both[from.Text] = later[to]
		}
	}
	return both
}

// declareVariables numbers the globals, and then the variables of each module, as PRISM does.
func (p *compiler) declareVariables() {
	each := func(visit func(*expr.Resolver, Variable, *module)) {
		for _, v := range p.syntax.Globals {
			visit(p.resolver, v, nil)
		}
		for _, m := range p.modules {
			for _, v := range m.body.Variables {
				visit(m.resolver, v, m)
			}
		}
	}
	count := 0
	each(func(r *expr.Resolver, v Variable, m *module) {
		name := v.Name
		if name.Text = r.Rename(name.Text); m != nil && m.name != m.body.Name && name.Text == v.Name.Text {
			expr.Fail(m.name.At, "the module %v must rename the variable %v of %v", m.name, name, m.body.Name)
		}
		if v.Init != nil && p.syntax.Init != nil {
			expr.Fail(v.Init.At, "%s cannot have an initial value, since the model has an init block", name.Text)
		}
		p.resolver.Symbols.Declare(&expr.Symbol{Kind: expr.VariableSymbol, Name: name.Text, At: name.At, Term: expr.Variable(name.At, v.Kind, count, false)})
		if count++; count > network.MaxVariables {
			expr.FailLimit(name.At, "the model has more than %d variables", network.MaxVariables)
		}
	})
	each(p.addVariable)
}

// addVariable evaluates a declaration.
func (p *compiler) addVariable(r *expr.Resolver, syntax Variable, owner *module) {
	v := network.Declare(r, syntax.Name.At, r.Rename(syntax.Name.Text), syntax.Kind, syntax.Low, syntax.High, syntax.Init)
	v.Shared, v.Free = owner == nil, p.syntax.Init != nil
	p.Variables, p.owners = append(p.Variables, v), append(p.owners, owner)
}

func (p *compiler) addCommand(m *module, syntax Command) {
	action := m.resolver.Rename(syntax.Action)
	if _, known := m.slots[action]; !known {
		m.slots[action], p.slots = len(p.slots), append(p.slots, m)
	}
	c := network.Command{At: syntax.At, Slot: m.slots[action], Guard: m.resolver.Typed(syntax.Guard, expr.Bool, "a guard")}
	for _, written := range syntax.Updates {
		u := network.Update{Probability: m.resolver.Typed(written.Probability, expr.Double, "a probability")}
		for _, a := range written.Assignments {
			target := p.target(m, a.Variable)
			name := p.Variables[target.Reads].Name
			if slices.ContainsFunc(u.Assignments, func(other network.Assignment) bool { return other.Place == target.Reads }) {
				expr.Fail(a.Variable.At, "the update sets %s twice", name)
			}
			value := m.resolver.Typed(a.Value, target.Type, "the new value of "+name)
			u.Assignments = append(u.Assignments, network.Assignment{At: a.Variable.At, Place: target.Reads, Value: value})
		}
		c.Updates = append(c.Updates, u)
	}
	p.Commands = append(p.Commands, c)
}

// target returns the variable that a module may write under a name.
func (p *compiler) target(m *module, name lex.Token) *expr.Term {
	name.Text = m.resolver.Rename(name.Text)
	s := p.resolver.Symbols[name.Text]
	if s == nil || s.Kind != expr.VariableSymbol {
		known := map[string]bool{}
		for _, v := range p.Variables {
			known[v.Name] = true
		}
		lex.FailUnknown(name, "variable", known)
	}
	if owner := p.owners[s.Term.Reads]; owner != nil && owner != m {
		expr.Fail(name.At, "the module %v cannot set %s, which belongs to the module %v", m.name, name.Text, owner.name)
	}
	return s.Term
}
