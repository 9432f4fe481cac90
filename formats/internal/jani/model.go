// Package jani lowers chains and MDPs in the JANI format to a [network.Network], and words their
// properties in PRISM's syntax.
//
// Every expression becomes an [expr.Node] over the variables of the state that a move leaves. Transient
// variables, function calls and earlier assignments are formulas among the symbols. As in package expr,
// a fault in the input is raised, and [source.Catch] returns it.
package jani

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
)

// Model is a file whose declarations and properties are read.
type Model struct {
	// Symbols has the constants and the variables. Open constants get their bodies before [Model.Lower].
	Symbols    expr.Symbols
	Properties []Property

	source    *expr.Source
	root      object
	reserved  func(string) bool
	actions   map[string]string
	global    scope
	declared  []*declaration // in the order of the file, with the locations
	places    int
	instances []*instance
	rewards   []*reward

	timed             bool            // the property that is being read accumulates over time
	inStates, inSteps map[string]bool // the names that locations set, and that edges set

	state       *view
	identifiers map[string]int // those that are taken, with the last suffix tried
	nodes       int
}

// scope holds the names that an expression may use.
type scope struct {
	names     map[string]*declaration
	functions map[string]*function
}

// declaration is a constant, a variable or the location of an automaton.
type declaration struct {
	*expr.Symbol // its name is one that PRISM's syntax allows
	dataType
	written string // its name in the file
	owner   *instance
	initial value // or the value of a constant
}

const transientSymbol expr.SymbolKind = "transient variable"

// dataType is a type with bounds that may be absent.
type dataType struct {
	base      expr.Type
	low, high value
}

// instance is one use of an automaton in the system.
type instance struct {
	scope
	name       string
	element    object
	automaton  object
	location   *declaration // nil if there is only one
	locations  map[string]int
	transients []object // by location
	slots      map[string]*slot
}

var features = []string{"derived-operators", "functions", "state-exit-rewards"}

// Read reads a text. Reserved tells the words that a property cannot use as names.
func Read(name string, text []byte, reserved func(string) bool) *Model {
	root := jsontree.ParseDeep(name, text, expr.MaxNesting)
	m := &Model{
		Symbols: expr.Symbols{}, source: &expr.Source{Name: name, Locate: root.Locate}, root: header(root), reserved: reserved,
		actions: map[string]string{}, global: scope{map[string]*declaration{}, map[string]*function{}},
		state: &view{}, identifiers: map[string]int{},
	}
	for v := range m.root.items("actions") {
		name := asObject(v, "an action", "name").need("name")
		declare(m.actions, name, "action", name.Text())
	}
	for v := range m.root.items("constants") {
		m.declareValue(asObject(v, "a constant", "name", "type", "value"), expr.ConstantSymbol, "value", nil)
	}
	m.declareScope(m.root, nil)
	m.instantiate()
	m.nameDeclarations()
	m.declareRewards()
	m.readProperties()
	return m
}

// header refuses other types and features first, since they explain whatever else is unknown.
func header(root value) object {
	root.Expect(jsontree.Object, "a JANI model")
	o := object{root, "a JANI model"}
	if version := o.need("jani-version"); version.Text() != "1" && version.Text() != "1.0" {
		refuse(version, "the JANI version "+source.Quote(version.Text()), "Brink reads version 1")
	}
	if kind := o.need("type"); asName(kind) != "dtmc" && kind.Text() != "mdp" {
		refuse(kind, "the model type "+source.Quote(kind.Text()), "Brink reads the JANI types dtmc and mdp")
	}
	for feature := range o.items("features") {
		if !slices.Contains(features, asName(feature)) {
			refuse(feature, "the feature "+source.Quote(feature.Text()), "Brink reads "+strings.Join(features, ", "))
		}
	}
	return asObject(root, o.what, "jani-version", "name", "metadata", "type", "features", "actions", "constants", "variables",
		"functions", "restrict-initial", "properties", "automata", "system")
}

// At returns the place of the model.
func (m *Model) At() expr.Position { return m.at(m.root.value) }

func (m *Model) at(v value) expr.Position {
	return expr.Position{Source: m.source, Column: int32(v.Offset())}
}

func (m *Model) scopeOf(owner *instance) *scope {
	if owner == nil {
		return &m.global
	}
	return &owner.scope
}

// declareScope declares the variables and the functions of the model or of an automaton.
func (m *Model) declareScope(o object, owner *instance) {
	for v := range o.items("variables") {
		variable, kind := asObject(v, "a variable", "name", "type", "transient", "initial-value"), expr.VariableSymbol
		if variable.flag("transient") {
			kind = transientSymbol
			variable.need("initial-value")
		}
		m.declareValue(variable, kind, "initial-value", owner)
	}
	for v := range o.items("functions") {
		f := asObject(v, "a function", "name", "type", "parameters", "body")
		declare(m.scopeOf(owner).functions, f.need("name"), "function", newFunction(f, m.scopeOf(owner)))
	}
}

func (m *Model) declareValue(o object, kind expr.SymbolKind, valueKey string, owner *instance) {
	name := o.need("name")
	d := &declaration{dataType: readType(o.need("type")), written: name.Text(), owner: owner, initial: o.Get(valueKey)}
	if kind == expr.VariableSymbol && d.base == expr.Double {
		refuse(o.value, "the real variable "+source.Quote(d.written), "only constants and transient variables may be real")
	}
	declare(m.scopeOf(owner).names, name, "name", d)
	m.add(d, kind, o.value)
}

func (m *Model) add(d *declaration, kind expr.SymbolKind, at value) {
	d.Symbol = &expr.Symbol{Kind: kind, At: m.at(at), Type: d.base}
	if m.declared = append(m.declared, d); len(m.declared) > network.MaxVariables {
		expr.FailLimit(d.At, "the model has more than %d variables and constants", network.MaxVariables)
	}
	if kind == expr.VariableSymbol {
		d.Term = expr.Variable(d.At, d.base, m.places, false)
		m.places++
	}
}

var basicTypes = map[string]expr.Type{"bool": expr.Bool, "int": expr.Int, "real": expr.Double}

func readType(v value) dataType {
	const instead = "the types are bool, int, real, and bounded int or real"
	var t dataType
	if v.Kind() == jsontree.Object {
		if kind := (object{v, "a type"}).need("kind"); kind.Text() != "bounded" {
			refuse(kind, "the kind of type "+source.Quote(kind.Text()), instead)
		}
		o := asObject(v, "a bounded type", "kind", "base", "lower-bound", "upper-bound")
		if v, t.low, t.high = o.need("base"), o.Get("lower-bound"), o.Get("upper-bound"); v.Text() == "bool" {
			v.Failf("the base of a bounded type must be int or real")
		}
	}
	var known bool
	if t.base, known = basicTypes[v.Text()]; !known {
		refuse(v, "the type "+source.Quote(v.Text()), instead)
	}
	return t
}

func (m *Model) system() object {
	return asObject(m.root.need("system"), "the system", "elements", "syncs")
}

// instantiate gives each element of the system its own variables.
func (m *Model) instantiate() {
	const maxInstances = 1000
	automata, uses := map[string]object{}, map[string]int{}
	for _, v := range m.root.some("automata") {
		o := asObject(v, "an automaton", "name", "variables", "functions", "restrict-initial", "locations", "initial-locations", "edges")
		declare(automata, o.need("name"), "automaton", o)
	}
	elements := m.system().some("elements")
	if len(elements) > maxInstances {
		expr.FailLimit(m.at(elements[maxInstances]), "the system has more than %d elements", maxInstances)
	}
	for _, v := range elements {
		element := asObject(v, "an element", "automaton", "input-enable")
		name := element.need("automaton")
		a := &instance{
			scope: scope{maps.Clone(m.global.names), maps.Clone(m.global.functions)}, name: name.Text(), element: element,
			automaton: find(automata, name, "automaton"), locations: map[string]int{}, slots: map[string]*slot{},
		}
		if uses[a.name]++; uses[a.name] > 1 {
			a.name += "_" + strconv.Itoa(uses[a.name])
		}
		for i, v := range a.automaton.some("locations") {
			location := asObject(v, "a location", "name", "transient-values")
			declare(a.locations, location.need("name"), "location", i)
			a.transients = append(a.transients, location)
			m.count(v)
		}
		if len(a.locations) > 1 {
			a.location = &declaration{dataType: dataType{base: expr.Int}, written: a.name + "_location", owner: a}
			m.add(a.location, expr.VariableSymbol, a.automaton.value)
		}
		m.declareScope(a.automaton, a)
		m.instances = append(m.instances, a)
	}
}

// nameDeclarations keeps every name that is usable and unique. Of the others, a local one that is not
// unique gets the name of its automaton in front.
func (m *Model) nameDeclarations() {
	uses := map[string]int{}
	for _, d := range m.declared {
		uses[d.written]++
	}
	unique := func(d *declaration) bool { return d.owner == nil || uses[d.written] == 1 }
	for _, d := range m.declared {
		if unique(d) && m.usable(d.written) == d.written {
			d.Name = m.identifier(d.written)
		}
	}
	for _, d := range m.declared {
		if !unique(d) {
			d.Name = m.identifier(d.owner.name + "_" + d.written)
		} else if d.Name == "" {
			d.Name = m.identifier(d.written)
		}
		m.Symbols[d.Name] = d.Symbol
	}
	for _, d := range m.declared {
		if d.Kind == expr.ConstantSymbol && d.initial.Exists() {
			d.Body = m.typed(d.initial, m.inState(nil), d.base)
		}
	}
}

var notInNames = regexp.MustCompile(`\W`)

func (m *Model) usable(name string) string {
	if name = notInNames.ReplaceAllString(name, "_"); name[0] <= '9' {
		return "_" + name
	}
	if m.reserved(name) {
		return name + "_"
	}
	return name
}

// identifier takes a free name like the given one.
func (m *Model) identifier(like string) string {
	stem := m.usable(like)
	name := stem
	for m.identifiers[name] > 0 {
		m.identifiers[stem]++
		name = fmt.Sprintf("%s_%d", stem, m.identifiers[stem])
	}
	m.identifiers[name] = 1
	return name
}

// SymbolName returns the name among the symbols of what the file declares globally under a name.
func (m *Model) SymbolName(written string) string {
	if d := m.global.names[written]; d != nil {
		return d.Name
	}
	return written
}
