package prism

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/brink/brink/internal/suggest"
)

var errOpen = errors.New("has no value")

type symbolKind string

const (
	variableSymbol symbolKind = "variable"
	constantSymbol symbolKind = "constant"
	formulaSymbol  symbolKind = "formula"
	labelSymbol    symbolKind = "label"
)

// symbol is a declaration.
type symbol struct {
	kind      symbolKind
	name      token
	valueType valueType // of a variable or a constant
	body      *node     // nil for a variable, and for a constant without a value
	term      *term     // of a variable
}

// symbols holds declarations by name. Labels have names of their own, and so a table of their own.
type symbols map[string]*symbol

func (table symbols) declare(s *symbol) {
	if earlier := table[s.name.text]; earlier != nil {
		fail(s.name.at, "the name %q is already taken by a %s", s.name.text, earlier.kind)
	}
	table[s.name.text] = s
}

// names returns the names of the symbols that satisfy wanted, sorted.
func (table symbols) names(wanted func(*symbol) bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(table)), func(name string) bool { return !wanted(table[name]) })
}

func (s *symbol) isOpen() bool { return s.kind == constantSymbol && s.body == nil }

// assign gives an open constant the value of a text from the command line.
func (s *symbol) assign(text string) {
	s.body = parseExpression(&source{name: "--const " + s.name.text + "=" + text}, text)
}

// resolver turns nodes into terms.
type resolver struct {
	symbols symbols
	label   func(*node) *term // nil where labels may not be used

	// A renamed module has a resolver of its own, since its formulas are expanded before the renaming.
	renaming map[string]string
	plain    *resolver // the one without a renaming, for constants

	expanded map[*symbol]*term // nil while the expansion is under way
	depth    int
	resolved int // nodes so far, over all renamings
}

func newResolver(table symbols) *resolver {
	r := &resolver{symbols: table, expanded: map[*symbol]*term{}}
	r.plain = r
	return r
}

func (r *resolver) renamed(renaming map[string]string) *resolver {
	if len(renaming) == 0 {
		return r
	}
	return &resolver{symbols: r.symbols, renaming: renaming, plain: r, expanded: map[*symbol]*term{}}
}

func (r *resolver) rename(name string) string {
	if to, ok := r.renaming[name]; ok {
		return to
	}
	return name
}

// typed resolves a node that must fit a type. The role names it in the error.
func (r *resolver) typed(n *node, wanted valueType, role string) *term {
	t := r.resolve(n)
	if !t.kind.fits(wanted) {
		hint := ""
		if t.kind == doubleType && wanted == intType {
			hint = "; floor, ceil or round makes an int"
		}
		fail(n.at, "type error: %s must be of type %v, not %v%s", role, wanted, t.kind, hint)
	}
	return t
}

// constant resolves a node that must fit a type and not depend on the state.
func (r *resolver) constant(n *node, wanted valueType, role string) *term {
	t := r.typed(n, wanted, role)
	if t.reads != readsNothing {
		fail(n.at, "%s must be constant, but depends on the state", role)
	}
	return t
}

func (r *resolver) resolve(n *node) *term {
	if r.plain.depth++; r.plain.depth > maxNesting {
		failNesting(n.at)
	}
	defer func() { r.plain.depth-- }()
	if r.plain.resolved++; r.plain.resolved > maxTermSize {
		failLimit(n.at, "with its modules renamed, the model has more than %d operators and operands", maxTermSize)
	}
	switch n.op {
	case opLiteral:
		return literal(n.at, n.kind, n.value)
	case opName:
		return r.lookup(n)
	case opLabel:
		if r.label == nil {
			fail(n.at, "the label %q cannot be used here: labels are for properties, formulas for models", n.name)
		}
		return r.label(n)
	}
	args := make([]*term, len(n.args))
	for i, arg := range n.args {
		args[i] = r.resolve(arg)
	}
	return whereSet(apply(n.at, n.op, args...))
}

// whereSet makes a truth value false in the states that leave one of its variables unset.
func whereSet(t *term) *term {
	if !t.optional || t.kind != boolType {
		return t
	}
	atom := *t
	atom.optional = false
	var conjuncts []*term
	for _, place := range t.variables() {
		conjuncts = append(conjuncts, &term{op: opIsSet, kind: boolType, at: t.at, reads: place, size: 1})
	}
	return apply(t.at, opAnd, append(conjuncts, &atom)...)
}

func (r *resolver) lookup(n *node) *term {
	name := n.name
	if s := r.symbols[name]; s == nil || s.kind != formulaSymbol {
		name = r.rename(name)
	}
	s := r.symbols[name]
	switch {
	case s == nil:
		fail(n.at, "unknown variable, constant or formula %q%s", name, r.hint(n, name))
	case s.kind == variableSymbol:
		return whereSet(s.term)
	case s.isOpen():
		open := r.symbols.names((*symbol).isOpen)
		fail(n.at, "the constant %q %w; give one with --const %s=…", name, errOpen, strings.Join(open, "=…,"))
	case s.kind == constantSymbol || name != n.name:
		return r.plain.expand(s, n.at)
	}
	return r.expand(s, n.at)
}

func (r *resolver) hint(n *node, name string) string {
	if r.label != nil && catch(func() { r.label(&node{op: opLabel, at: n.at, name: name}) }) == nil {
		return `; a label is written in double quotes, as "` + name + `", which a shell removes unless they are inside single ones`
	}
	return suggest.Closest(name, slices.Sorted(maps.Keys(r.symbols)))
}

// expand returns the term of a constant, a formula or a label.
func (r *resolver) expand(s *symbol, use position) *term {
	t, begun := r.expanded[s]
	if t != nil {
		return t
	}
	role := "the " + string(s.kind) + ` "` + s.name.text + `"`
	if begun {
		fail(use, "%s is defined in terms of itself", role)
	}
	r.expanded[s] = nil
	defer func() {
		if t == nil {
			delete(r.expanded, s)
		}
	}()
	switch s.kind {
	case constantSymbol:
		t = widen(r.constant(s.body, s.valueType, role), s.valueType)
	case labelSymbol:
		t = r.typed(s.body, boolType, role)
	default:
		t = r.resolve(s.body)
	}
	r.expanded[s] = t
	return t
}

// expandUnlessOpen is expand for a definition that may depend on a constant without a value.
func (r *resolver) expandUnlessOpen(s *symbol) {
	if err := catch(func() { r.expand(s, s.name.at) }); err != nil && !errors.Is(err, errOpen) {
		panic(fault{err})
	}
}

// definition reads a constant, a formula or a label, if one comes next.
func (p *parser) definition() *symbol {
	var s *symbol
	switch {
	case p.sees("const"), p.sees("rate", "prob") && p.peek(1).kind == nameToken:
		s = &symbol{kind: constantSymbol, valueType: p.constantType(), name: p.name("the name of a constant")}
		if p.accept(";") {
			return s
		}
	case p.accept("formula"):
		s = &symbol{kind: formulaSymbol, name: p.name("the name of a formula")}
	case p.accept("label"):
		s = &symbol{kind: labelSymbol, name: p.quoted("the name of a label")}
	default:
		return nil
	}
	p.expect("=")
	s.body = p.expression()
	p.expect(";")
	return s
}

func (p *parser) constantType() valueType {
	switch {
	case !p.advance().is("const"), p.accept("double"):
		return doubleType
	case p.accept("bool"):
		return boolType
	}
	p.accept("int")
	return intType
}
