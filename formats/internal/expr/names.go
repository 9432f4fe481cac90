package expr

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
)

var errOpen = errors.New("has no value")

// SymbolKind is the word for a declaration in messages.
type SymbolKind string

// The kinds of declaration. A symbol of any other kind is a formula with a type.
const (
	VariableSymbol SymbolKind = "variable"
	ConstantSymbol SymbolKind = "constant"
	FormulaSymbol  SymbolKind = "formula"
	LabelSymbol    SymbolKind = "label"
)

// Symbol is a declaration.
type Symbol struct {
	Kind SymbolKind
	Name string
	At   Position
	Type Type  // of a variable or a constant
	Body *Node // nil for a variable, and for a constant without a value
	Term *Term // of a variable
}

// Symbols holds declarations by name. Labels have names of their own, and so a table of their own.
type Symbols map[string]*Symbol

// Declare adds a symbol whose name is not taken.
func (table Symbols) Declare(s *Symbol) {
	if earlier := table[s.Name]; earlier != nil {
		Fail(s.At, "the name %q is already taken by a %s", s.Name, earlier.Kind)
	}
	table[s.Name] = s
}

// Names returns the names of the symbols that satisfy wanted, sorted.
func (table Symbols) Names(wanted func(*Symbol) bool) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(table)), func(name string) bool { return !wanted(table[name]) })
}

// IsOpen reports whether s is a constant without a value.
func (s *Symbol) IsOpen() bool { return s.Kind == ConstantSymbol && s.Body == nil }

// Resolver turns nodes into terms.
type Resolver struct {
	Symbols  Symbols
	Label    func(*Node) *Term // nil where labels may not be used
	Notice   func(string)      // may be nil
	remarked map[*Node]bool

	// A renamed module has a resolver of its own, since its formulas are expanded before the renaming.
	renaming map[string]string
	plain    *Resolver // the one without a renaming, for constants

	expanded map[*Symbol]*Term // nil while the expansion is under way
	depth    int
	resolved int // nodes so far, over all renamings
}

// NewResolver returns a resolver of the names in a table, which may still grow.
func NewResolver(table Symbols) *Resolver {
	r := &Resolver{Symbols: table, remarked: map[*Node]bool{}, expanded: map[*Symbol]*Term{}}
	r.plain = r
	return r
}

// Renamed returns a resolver that replaces names before it looks them up.
func (r *Resolver) Renamed(renaming map[string]string) *Resolver {
	if len(renaming) == 0 {
		return r
	}
	return &Resolver{Symbols: r.Symbols, renaming: renaming, plain: r, expanded: map[*Symbol]*Term{}}
}

// Rename returns what a name stands for under the renaming.
func (r *Resolver) Rename(name string) string {
	if to, ok := r.renaming[name]; ok {
		return to
	}
	return name
}

// Typed resolves a node that must fit a type. The role names it in the error.
func (r *Resolver) Typed(n *Node, wanted Type, role string) *Term {
	t := r.resolve(n)
	if !t.Type.fits(wanted) {
		hint := ""
		if t.Type == Double && wanted == Int {
			hint = "; floor, ceil or round makes an int"
		}
		Fail(n.At, "type error: %s must be of type %v, not %v%s", role, wanted, t.Type, hint)
	}
	return t
}

// Constant resolves a node that must fit a type and not depend on the state.
func (r *Resolver) Constant(n *Node, wanted Type, role string) *Term {
	t := r.Typed(n, wanted, role)
	if t.Reads != readsNothing {
		Fail(n.At, "%s must be constant, but depends on the state", role)
	}
	return t
}

// resolve returns the term of a node.
func (r *Resolver) resolve(n *Node) *Term {
	if r.plain.depth++; r.plain.depth > MaxNesting {
		FailNesting(n.At)
	}
	defer func() { r.plain.depth-- }()
	if r.plain.resolved++; r.plain.resolved > MaxTermSize {
		FailLimit(n.At, "with its modules renamed, the model has more than %d operators and operands", MaxTermSize)
	}
	r.Remark(n)
	switch n.Op {
	case OpPath:
		Fail(n.At, "a path formula is an operand only of !, &, |, =>, <=> and temporal operators")
	case OpLiteral:
		t := Literal(n.At, n.Type, n.Value)
		t.Text, t.Decimal = n.Name, n.Name != ""
		return t
	case OpFault:
		return &Term{Op: OpFault, Type: n.Type, At: n.At, Text: n.Name, Reads: readsNothing, Partial: true, size: 1}
	case OpName:
		return r.lookup(n)
	case OpLabel:
		if r.Label == nil {
			Fail(n.At, "the label %q cannot be used here: labels are for properties, formulas for models", n.Name)
		}
		return r.Label(n)
	}
	args := make([]*Term, len(n.Args))
	for i, arg := range n.Args {
		args[i] = r.resolve(arg)
	}
	return whereSet(Apply(n.At, n.Op, args...))
}

// Remark passes on the remark of a node, once.
func (r *Resolver) Remark(n *Node) {
	if n.Remark != "" && r.plain.Notice != nil && !r.plain.remarked[n] {
		r.plain.remarked[n] = true
		r.plain.Notice(n.At.String() + ": " + n.Remark)
	}
}

// whereSet makes a truth value false in the states that leave one of its variables unset.
func whereSet(t *Term) *Term {
	if !t.optional || t.Type != Bool {
		return t
	}
	atom := *t
	atom.optional = false
	var conjuncts []*Term
	for _, place := range t.Variables() {
		conjuncts = append(conjuncts, &Term{Op: opIsSet, Type: Bool, At: t.At, Reads: place, size: 1})
	}
	return Apply(t.At, OpAnd, append(conjuncts, &atom)...)
}

func (r *Resolver) lookup(n *Node) *Term {
	name := n.Name
	if s := r.Symbols[name]; s == nil || s.Kind != FormulaSymbol {
		name = r.Rename(name)
	}
	s := r.Symbols[name]
	switch {
	case s == nil:
		Fail(n.At, "unknown variable, constant or formula %q%s", name, r.hint(n, name))
	case s.Kind == VariableSymbol:
		return whereSet(s.Term)
	case s.IsOpen():
		open := r.Symbols.Names((*Symbol).IsOpen)
		Fail(n.At, "the constant %q %w; give one with --const %s=…", name, errOpen, strings.Join(open, "=…,"))
	case s.Kind == ConstantSymbol || name != n.Name:
		return r.plain.Expand(s, n.At)
	}
	return r.Expand(s, n.At)
}

func (r *Resolver) hint(n *Node, name string) string {
	if r.Label != nil && source.Catch(func() { r.Label(&Node{Op: OpLabel, At: n.At, Name: name}) }) == nil {
		return `; a label is written in double quotes, as "` + name + `", which a shell removes unless they are inside single ones`
	}
	return suggest.Closest(name, slices.Sorted(maps.Keys(r.Symbols)))
}

// Expand returns the term of a constant, a formula or a label.
func (r *Resolver) Expand(s *Symbol, use Position) *Term {
	t, begun := r.expanded[s]
	if t != nil {
		return t
	}
	role := "the " + string(s.Kind) + ` "` + s.Name + `"`
	if begun {
		Fail(use, "%s is defined in terms of itself", role)
	}
	r.expanded[s] = nil
	defer func() {
		if t == nil {
			delete(r.expanded, s)
		}
	}()
	switch s.Kind {
	case ConstantSymbol:
		t = Widen(r.Constant(s.Body, s.Type, role), s.Type)
	case LabelSymbol:
		t = r.Typed(s.Body, Bool, role)
	case FormulaSymbol:
		t = r.resolve(s.Body)
	default:
		t = Widen(r.Typed(s.Body, s.Type, role), s.Type)
	}
	r.expanded[s] = t
	return t
}

// ExpandUnlessOpen is Expand for a definition that may depend on a constant without a value.
func (r *Resolver) ExpandUnlessOpen(s *Symbol) {
	if err := source.Catch(func() { r.Expand(s, s.At) }); !errors.Is(err, errOpen) {
		source.Raise(err)
	}
}
