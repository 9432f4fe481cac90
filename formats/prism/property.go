package prism

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
)

// Property is a bound on a probability, such as P>0.9 [F "home"], or a query, such as Pmax=? [F "home"].
// Its names get their meaning from a [Scope].
type Property struct {
	// Players holds the names in <<…>> before the property.
	Players []string

	name, text  string
	number      int      // in its file, from 1
	preamble    []string // the definitions as written
	err         error
	definitions []*expr.Symbol
	given       map[string]string // values of the constants among the definitions
	at          expr.Position
	form        string // a relation such as ">=", or "min", "max" or "=" for a query
	bound       *expr.Node
	temporal    string     // F, G, U, W or R
	left, right *expr.Node // left is nil for F and G
}

// ParseProperty reads one property. Constants, formulas and labels may be defined before it, as in a
// properties file. What Brink cannot answer, such as rewards or step bounds, is refused by name.
func ParseProperty(text string) (*Property, error) {
	property := &Property{}
	err := expr.Catch(func() {
		p := newParser(&expr.Source{Name: "property"}, text)
		for s := p.definition(); s != nil; s = p.definition() {
			property.definitions = append(property.definitions, s)
			property.preamble = []string{text[:p.previous.end]}
		}
		property.name = p.propertyName()
		property.text = text[p.token.start:]
		p.property(property)
	})
	if err != nil {
		return nil, err
	}
	return property, nil
}

// Name returns the name of the property or, if it has none, its number in its file.
func (p *Property) Name() string {
	if p.name == "" && p.number > 0 {
		return strconv.Itoa(p.number)
	}
	return p.name
}

// String returns the property as it is written, without its name.
func (p *Property) String() string { return p.text }

// Text returns a text for [ParseProperty] that holds the definitions too.
func (p *Property) Text([]string) string {
	return strings.Join(append(slices.Clone(p.preamble), p.text), " ")
}

// Err returns the reason why a property from a file cannot be answered, if there is one.
func (p *Property) Err() error { return p.err }

// OpenConstants returns the constants that the property's own text, or its file, leaves open.
func (p *Property) OpenConstants() (names []string) {
	for _, s := range p.definitions {
		if s.IsOpen() {
			names = append(names, s.Name)
		}
	}
	return names
}

// IsQuery reports whether the property asks for a probability, as opposed to bounding it.
func (p *Property) IsQuery() bool { return p.bound == nil }

// Bind gives values to the constants that the property's own text leaves open. It returns the other
// entries, which are meant for the model.
func (p *Property) Bind(constants map[string]string) map[string]string {
	rest := maps.Clone(constants)
	p.given = map[string]string{}
	for _, s := range p.definitions {
		if text, ok := constants[s.Name]; ok && s.IsOpen() {
			p.given[s.Name] = text
			delete(rest, s.Name)
		}
	}
	return rest
}

// propertyName reads the "name": before a property, if there is one.
func (p *parser) propertyName() string {
	if p.token.kind != quotedToken || !p.peek(1).is(":") {
		return ""
	}
	name := p.advance().text
	p.advance()
	return name
}

func (p *parser) property(property *Property) {
	if p.accept("<") {
		property.Players = p.coalition()
	}
	property.at = p.token.at
	p.probabilityOperator(property)
	p.expect("[")
	start := *p
	if err := expr.Catch(func() { p.path(property) }); err != nil {
		start.refuseInsidePath()
		expr.Raise(err)
	}
	for p.accept(";") {
	}
	if p.token.kind == symbolToken && binding[p.token.text] > 0 && !p.sees("<") {
		refuse(p.token.at, "expressions that combine properties")
	}
	if !p.atEnd() {
		p.failExpecting("the end, since only one property is read")
	}
}

func (p *parser) coalition() (players []string) {
	p.expect("<")
	if p.sees(">", "*") {
		expr.Fail(p.token.at, "name the players who are Player 1, as in <<robot>>")
	}
	p.list(",", func() {
		if p.token.kind == numberToken || p.token.kind == quotedToken {
			players = append(players, p.advance().text)
		} else {
			players = append(players, p.name("the name of a player").text)
		}
	})
	p.expect(">", ">")
	return players
}

func (p *parser) probabilityOperator(property *Property) {
	switch {
	case p.sees("Pmin", "Pmax"):
		property.form = p.advance().text[1:]
	case !p.accept("P"):
		p.refuseOperator()
	case p.sees("min", "max"):
		property.form = p.advance().text
	case p.sees("<", "<=", ">", ">="):
		property.form = p.advance().text
		property.bound = p.expression()
		return
	case !p.sees("="):
		p.failExpecting("a bound such as >0.9, or =?")
	default:
		property.form = "="
	}
	if !p.sees("=") || !p.peek(1).is("?") {
		expr.Fail(p.token.at, "syntax error: write a query as Pmax=?, Pmin=? or P=?, and a bound as P>p, P>=p, P<p or P<=p")
	}
	p.expect("=", "?")
}

func (p *parser) path(property *Property) {
	if !p.sees("F", "G") {
		property.left = p.expression()
		if !p.sees("U", "W", "R") {
			p.failExpecting("a path such as F goal, G safe or safe U goal")
		}
	}
	property.temporal = p.advance().text
	property.right = p.expression()
	p.expect("]")
}

func refuse(at expr.Position, what string) {
	expr.Fail(at, "%s are not supported; a property is P>p, P>=p, P<p, P<=p, Pmax=?, Pmin=? or P=? of one F, G, U, W or R", what)
}

var otherOperators = map[string]string{
	"R": "reward properties (R)", "T": "expected-time properties (T)",
	"S": "steady-state properties (S)", "LRA": "long-run averages (LRA)",
	"E": "path quantifiers (E)", "A": "path quantifiers (A)", "P": "properties of uncertain models (such as Pmaxmin)",
	"filter": "filters", "multi": "multi-objective properties (multi)", "quantile": "quantiles",
	"[": "dual coalitions ([[…]])",
}

func (p *parser) refuseOperator() {
	stem := strings.NewReplacer("min", "", "max", "").Replace(p.token.text)
	if what := otherOperators[stem]; what != "" && p.token.kind != quotedToken && (stem != "[" || p.peek(1).is("[")) {
		refuse(p.token.at, what)
	}
	p.failExpecting(`a property such as P>0.9 [F "goal"] or Pmax=? [F "goal"]`)
}

// refuseInsidePath looks through a path that did not parse for a feature to blame, and returns if it finds none.
func (p *parser) refuseInsidePath() {
	for temporals := 0; !p.atEnd() && !p.sees("]"); p.advance() {
		switch {
		case p.sees("X"):
			refuse(p.token.at, "next-step properties (X)")
		case p.sees("["):
			refuse(p.token.at, "nested properties")
		case p.sees("{"):
			refuse(p.token.at, "filters and reward bounds ({…})")
		case p.sees("F", "G", "U", "W", "R"):
			if next := p.peek(1); next.is("[") || next.kind == symbolToken && strings.ContainsAny(next.text, "<>=") {
				refuse(p.token.at, "step and time bounds (such as F<=10)")
			}
			if temporals++; temporals > 1 || p.sees("F", "G") && !p.previous.is("[") {
				refuse(p.token.at, "LTL formulas with nested or combined temporal operators")
			}
		}
	}
}
