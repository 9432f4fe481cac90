package modules

import (
	"slices"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/prism/internal/lex"
)

const maxSyncSlots = 10_000_000 // over all the synchronisations made while composing

// process gives, for each action in an alphabet, the ways to take it. A way lists the slots that move
// together. The action "" never synchronises.
type process map[string][][]int

// composer works out the process of the whole model.
type composer struct {
	modules map[string]*module
	systems []NamedSystem
	actions map[string]bool // every name that a module or a renaming has introduced
	used    map[string]bool // modules, and references in quotes
	depth   int
	slots   int
}

// compose returns the process of the first system block, or of all the modules in parallel if there is none.
func compose(modules []*module, systems []NamedSystem, actions map[string]bool) process {
	c := &composer{modules: map[string]*module{}, systems: systems, actions: actions, used: map[string]bool{}}
	var body *System
	for _, m := range modules {
		c.modules[m.name.Text] = m
		if leaf := (&System{Op: SystemModule, Name: m.name}); body == nil {
			body = leaf
		} else {
			body = &System{Op: SystemFull, Name: m.name, Left: body, Right: leaf}
		}
	}
	for i, system := range systems {
		if i == 0 {
			body = system.Body
		} else if system.Name == "" {
			expr.Fail(system.Body.Name.At, "only the first system block may be without a name")
		}
	}
	whole := c.process(body)
	for _, m := range modules {
		if !c.used[m.name.Text] {
			expr.Fail(body.Name.At, "the system leaves out the module %v", m.name)
		}
	}
	return whole
}

func (c *composer) process(s *System) process {
	if c.depth++; c.depth > expr.MaxNesting {
		expr.FailNesting(s.Name.At)
	}
	defer func() { c.depth-- }()
	switch s.Op {
	case SystemModule:
		return c.module(s.Name)
	case SystemReference:
		place := slices.IndexFunc(c.systems, func(system NamedSystem) bool { return system.Name == s.Name.Text })
		if place < 0 {
			expr.Fail(s.Name.At, "no system is named %q", s.Name.Text)
		}
		c.useOnce(s.Name, `"`+s.Name.Text)
		return c.process(c.systems[place].Body)
	case SystemRelabel:
		return c.relabel(c.process(s.Left), s.Renamings)
	}
	return c.parallel(s, c.process(s.Left), c.process(s.Right))
}

func (c *composer) useOnce(name lex.Token, key string) {
	if c.used[key] {
		expr.Fail(name.At, "the system uses %q twice", name.Text)
	}
	c.used[key] = true
}

func (c *composer) module(name lex.Token) process {
	m := c.modules[name.Text]
	if m == nil {
		lex.FailUnknown(name, "module", c.modules)
	}
	c.useOnce(name, name.Text)
	alone := process{}
	for action, own := range m.slots {
		alone[action] = [][]int{{own}}
	}
	return alone
}

func (c *composer) requireAction(name lex.Token) {
	if !c.actions[name.Text] {
		lex.FailUnknown(name, "action", c.actions)
	}
}

func (c *composer) relabel(inner process, renamings [][2]lex.Token) process {
	moved := make([][][]int, len(renamings))
	present := make([]bool, len(renamings))
	for i, pair := range renamings {
		c.requireAction(pair[0])
		moved[i], present[i] = inner[pair[0].Text]
		delete(inner, pair[0].Text)
	}
	for i, pair := range renamings {
		to := pair[1].Text
		if c.actions[to] = true; present[i] {
			inner[to] = append(inner[to], moved[i]...)
		}
	}
	return inner
}

// parallel composes two processes, and may change both.
func (c *composer) parallel(s *System, left, right process) process {
	together := map[string]bool{}
	for _, action := range s.Listed {
		c.requireAction(action)
		together[action.Text] = true
	}
	for action, ways := range right {
		if _, shared := left[action]; shared && action != "" && s.Op == SystemFull {
			together[action] = true
		} else if !together[action] {
			left[action] = append(left[action], ways...)
		}
	}
	for action := range together {
		_, inLeft := left[action]
		if _, inRight := right[action]; inLeft || inRight {
			left[action] = c.join(s.Name.At, left[action], right[action])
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
