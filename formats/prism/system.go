package prism

import (
	"maps"
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/internal/suggest"
)

const maxSyncSlots = 10_000_000 // over all the synchronisations made while composing

type systemOperator uint8

const (
	systemModule    systemOperator = iota
	systemReference                // "name"
	systemFull                     // a || b
	systemListed                   // a |[x,y]| b, and a ||| b with an empty list
	systemRelabel                  // a {x<-y}, and a / {x}, which renames x to nothing
)

// systemSyntax is a process expression of a system block.
type systemSyntax struct {
	op          systemOperator
	name        token // of a module or a reference; otherwise the operator
	left, right *systemSyntax
	listed      []token
	renamings   [][2]token
}

type namedSystem struct {
	name string
	body *systemSyntax
}

func (p *parser) namedSystem() (system namedSystem) {
	if next := p.peek(1); p.token.kind == quotedToken && !next.is("endsystem") && (next.kind != symbolToken || next.is("(")) {
		system.name = p.advance().text
	}
	system.body = p.fullParallel()
	p.expect("endsystem")
	return system
}

// fullParallel reads a process. As in PRISM, || binds loosest, and the right side of ||| extends as
// far as it can.
func (p *parser) fullParallel() *systemSyntax {
	defer p.descend()()
	left := p.listedParallel()
	for p.sees("|") {
		bar := p.advance()
		p.expect("|")
		if p.accept("|") {
			return &systemSyntax{op: systemListed, name: bar, left: left, right: p.fullParallel()}
		}
		left = &systemSyntax{op: systemFull, name: bar, left: left, right: p.listedParallel()}
	}
	return left
}

func (p *parser) listedParallel() *systemSyntax {
	left := p.relabelled()
	for p.sees("|") && p.peek(1).is("[") {
		left = &systemSyntax{op: systemListed, name: p.advance(), left: left}
		p.expect("[")
		p.list(",", func() { left.listed = append(left.listed, p.name("the name of an action")) })
		p.expect("]", "|")
		left.right = p.relabelled()
	}
	return left
}

func (p *parser) relabelled() (system *systemSyntax) {
	switch {
	case p.accept("("):
		system = p.fullParallel()
		p.expect(")")
	case p.token.kind == quotedToken:
		system = &systemSyntax{op: systemReference, name: p.advance()}
	default:
		system = &systemSyntax{op: systemModule, name: p.name("the name of a module")}
	}
	for p.sees("/", "{") {
		system = &systemSyntax{op: systemRelabel, name: p.advance(), left: system}
		if system.name.is("/") {
			p.expect("{")
			p.list(",", func() { system.renamings = append(system.renamings, [2]token{p.name("the name of an action")}) })
		} else {
			system.renamings = p.pairs("<", "-")
		}
		p.expect("}")
	}
	return system
}

// process gives, for each action in an alphabet, the ways to take it. A way lists the slots that move
// together. The action "" never synchronises.
type process map[string][][]int

// composer works out the process of the whole model.
type composer struct {
	modules map[string]*module
	systems []namedSystem
	actions map[string]bool // every name that a module or a renaming has introduced
	used    map[string]bool // modules, and references in quotes
	depth   int
	slots   int
}

// compose returns the process of the first system block, or of all the modules in parallel if there is none.
func compose(modules []*module, systems []namedSystem) process {
	c := &composer{modules: map[string]*module{}, systems: systems, actions: map[string]bool{}, used: map[string]bool{}}
	var body *systemSyntax
	for _, m := range modules {
		c.modules[m.name.text] = m
		for action := range m.slots {
			c.actions[action] = true
		}
		if leaf := (&systemSyntax{op: systemModule, name: m.name}); body == nil {
			body = leaf
		} else {
			body = &systemSyntax{op: systemFull, name: m.name, left: body, right: leaf}
		}
	}
	for i, system := range systems {
		if i == 0 {
			body = system.body
		} else if system.name == "" {
			expr.Fail(system.body.name.at, "only the first system block may be without a name")
		}
	}
	whole := c.process(body)
	for _, m := range modules {
		if !c.used[m.name.text] {
			expr.Fail(body.name.at, "the system leaves out the module %v", m.name)
		}
	}
	return whole
}

func (c *composer) process(s *systemSyntax) process {
	if c.depth++; c.depth > expr.MaxNesting {
		expr.FailNesting(s.name.at)
	}
	defer func() { c.depth-- }()
	switch s.op {
	case systemModule:
		return c.module(s.name)
	case systemReference:
		place := slices.IndexFunc(c.systems, func(system namedSystem) bool { return system.name == s.name.text })
		if place < 0 {
			expr.Fail(s.name.at, "no system is named %q", s.name.text)
		}
		c.useOnce(s.name, `"`+s.name.text)
		return c.process(c.systems[place].body)
	case systemRelabel:
		return c.relabel(c.process(s.left), s.renamings)
	}
	return c.parallel(s, c.process(s.left), c.process(s.right))
}

func (c *composer) useOnce(name token, key string) {
	if c.used[key] {
		expr.Fail(name.at, "the system uses %q twice", name.text)
	}
	c.used[key] = true
}

func (c *composer) module(name token) process {
	m := c.modules[name.text]
	if m == nil {
		failUnknown(name, "module", c.modules)
	}
	c.useOnce(name, name.text)
	alone := process{}
	for action, own := range m.slots {
		alone[action] = [][]int{{own}}
	}
	return alone
}

func failUnknown[V any](name token, what string, known map[string]V) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(known)), func(name string) bool { return name == "" })
	expr.Fail(name.at, "unknown %s %q%s", what, name.text, suggest.Among(name.text, what+"s", names))
}

func (c *composer) requireAction(name token) {
	if !c.actions[name.text] {
		failUnknown(name, "action", c.actions)
	}
}

func (c *composer) relabel(inner process, renamings [][2]token) process {
	moved := make([][][]int, len(renamings))
	present := make([]bool, len(renamings))
	for i, pair := range renamings {
		c.requireAction(pair[0])
		moved[i], present[i] = inner[pair[0].text]
		delete(inner, pair[0].text)
	}
	for i, pair := range renamings {
		to := pair[1].text
		if c.actions[to] = true; present[i] {
			inner[to] = append(inner[to], moved[i]...)
		}
	}
	return inner
}

// parallel composes two processes, and may change both.
func (c *composer) parallel(s *systemSyntax, left, right process) process {
	for _, action := range s.listed {
		c.requireAction(action)
	}
	together := map[string]bool{}
	for _, action := range s.listed {
		together[action.text] = true
	}
	for action, ways := range right {
		if _, shared := left[action]; shared && action != "" && s.op == systemFull {
			together[action] = true
		} else if !together[action] {
			left[action] = append(left[action], ways...)
		}
	}
	for action := range together {
		_, inLeft := left[action]
		if _, inRight := right[action]; inLeft || inRight {
			left[action] = c.join(s.name.at, left[action], right[action])
		}
	}
	return left
}

func (c *composer) join(at expr.Position, left, right [][]int) (ways [][]int) {
	for _, y := range right {
		for _, x := range left {
			if c.slots += len(x) + len(y); c.slots > maxSyncSlots {
				expr.FailLimit(at, "the modules synchronise in too many ways (more than %d parts)", maxSyncSlots)
			}
			ways = append(ways, slices.Concat(x, y))
		}
	}
	return ways
}
