package prism

import (
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/formats/prism/internal/modules"
)

func (p *parser) namedSystem() (system modules.NamedSystem) {
	if next := p.peek(1); p.token.Kind == lex.Quoted && !next.Is("endsystem") && (next.Kind != lex.Symbol || next.Is("(")) {
		system.Name = p.advance().Text
	}
	system.Body = p.fullParallel()
	p.expect("endsystem")
	return system
}

// fullParallel reads a process. As in PRISM, || binds loosest, and the right side of ||| extends as
// far as it can.
func (p *parser) fullParallel() *modules.System {
	defer p.descend()()
	left := p.listedParallel()
	for p.sees("|") {
		bar := p.advance()
		p.expect("|")
		if p.accept("|") {
			return &modules.System{Op: modules.SystemListed, Name: bar, Left: left, Right: p.fullParallel()}
		}
		left = &modules.System{Op: modules.SystemFull, Name: bar, Left: left, Right: p.listedParallel()}
	}
	return left
}

func (p *parser) listedParallel() *modules.System {
	left := p.relabelled()
	for p.sees("|") && p.peek(1).Is("[") {
		left = &modules.System{Op: modules.SystemListed, Name: p.advance(), Left: left}
		p.expect("[")
		p.list(",", func() { left.Listed = append(left.Listed, p.name("the name of an action")) })
		p.expect("]", "|")
		left.Right = p.relabelled()
	}
	return left
}

func (p *parser) relabelled() (system *modules.System) {
	switch {
	case p.accept("("):
		system = p.fullParallel()
		p.expect(")")
	case p.token.Kind == lex.Quoted:
		system = &modules.System{Op: modules.SystemReference, Name: p.advance()}
	default:
		system = &modules.System{Op: modules.SystemModule, Name: p.name("the name of a module")}
	}
	for p.sees("/", "{") {
		system = &modules.System{Op: modules.SystemRelabel, Name: p.advance(), Left: system}
		if system.Name.Is("/") {
			p.expect("{")
			p.list(",", func() { system.Renamings = append(system.Renamings, [2]lex.Token{p.name("the name of an action")}) })
		} else {
			system.Renamings = p.pairs("<", "-")
		}
		p.expect("}")
	}
	return system
}
