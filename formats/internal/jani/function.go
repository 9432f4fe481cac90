package jani

import (
	"fmt"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
)

// A function is unfolded where it is called, before it is known which branches are taken.
const (
	maxRecursion = 100
	maxCalls     = 20_000 // for one call outside any function
)

type function struct {
	name       string
	result     dataType
	parameters []parameter
	body       value
	scope      *scope
	depth      int // of its calls that are being unfolded
}

type parameter struct {
	name string
	dataType
}

// call identifies the calls that have one value in a view.
type call struct {
	function  *function
	depth     int
	arguments string
}

func newFunction(o object, in *scope) *function {
	f := &function{name: o.need("name").Text(), result: readType(o.need("type")), body: o.need("body"), scope: in}
	taken := map[string]bool{}
	for v := range o.items("parameters") {
		p := asObject(v, "a parameter", "name", "type")
		declare(taken, p.need("name"), "parameter", true)
		f.parameters = append(f.parameters, parameter{p.need("name").Text(), readType(p.need("type"))})
	}
	return f
}

func (m *Model) call(o object, e env) *expr.Node {
	f, at := find(e.functions, o.need("function"), "function"), m.at(o.value)
	var arguments []*expr.Node
	var key strings.Builder
	for v := range o.items("args") {
		if len(arguments) == len(f.parameters) {
			v.Failf("too many arguments: the function %q takes %d", f.name, len(f.parameters))
		}
		n := m.share(m.typed(v, e, f.parameters[len(arguments)].base))
		arguments = append(arguments, n)
		fmt.Fprint(&key, n.Op, n.Name, " ", n.Type, n.Value, ",")
	}
	if len(arguments) < len(f.parameters) {
		o.Failf("too few arguments: the function %q takes %d", f.name, len(f.parameters))
	}
	if e.calls == nil {
		e.calls = map[call]*expr.Node{}
	}
	same := call{f, f.depth, key.String()}
	if e.calls[same] == nil {
		e.calls[same] = m.unfold(at, f, arguments, e)
	}
	n := e.calls[same]
	if e.property { // its text cannot hold the call, so it names it
		name := m.identifier(f.name)
		m.Symbols[name] = &expr.Symbol{Kind: expr.FormulaSymbol, Name: name, At: at, Body: n}
		return reference(at, name)
	}
	return reference(at, n.Name)
}

func (m *Model) unfold(at expr.Position, f *function, arguments []*expr.Node, outer env) *expr.Node {
	if f.depth == maxRecursion {
		return m.define(&expr.Symbol{Kind: expr.FormulaSymbol, At: at, Body: undefined(at, f.result.base, "the function %q calls itself more than %d deep", f.name, maxRecursion)})
	}
	f.depth++
	defer func() { f.depth-- }()
	e := env{scope: f.scope, view: outer.view, arguments: map[string]*expr.Node{}, unfolded: outer.unfolded}
	if e.unfolded == nil {
		e.unfolded = new(int)
	}
	if *e.unfolded++; *e.unfolded > maxCalls {
		expr.FailLimit(at, "the function %q unfolds into more than %d calls; write it with less recursion", f.name, maxCalls)
	}
	for i, p := range f.parameters {
		e.arguments[p.name] = m.checked(arguments[i], p.dataType, f.scope, "parameter", p.name)
	}
	return m.checked(m.typed(f.body, e, f.result.base), f.result, f.scope, "function", f.name)
}
