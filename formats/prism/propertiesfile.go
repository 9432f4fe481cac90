package prism

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/internal/suggest"
)

// ParseProperties reads the text of a properties file. With a name, or a number from 1, it returns
// that property alone. The properties may be of any kind; see [Property.Err].
func ParseProperties(file, text, name string) ([]*Property, error) {
	var definitions []*expr.Symbol
	var preamble, names []string
	var all []*Property
	err := expr.Catch(func() {
		for p := newParser(&expr.Source{Name: file, File: true}, text); !p.atEnd(); {
			first := p.token
			if s := p.definition(); s != nil {
				definitions, preamble = append(definitions, s), append(preamble, text[first.start:p.previous.end])
			} else if !p.accept(";") {
				property := &Property{name: p.propertyName(), number: len(all) + 1}
				alone := p.skipProperty()
				property.text = alone.lexer.text[alone.token.start:]
				property.err = expr.Catch(func() { alone.property(property) })
				all, names = append(all, property), append(names, property.name)
			}
		}
	})
	if err != nil {
		return nil, err
	}
	for _, property := range all {
		property.definitions, property.preamble = definitions, preamble
	}
	if name == "" && len(all) > 0 {
		return all, nil
	}
	place, err := choose(names, name)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return all[place : place+1], nil
}

// PickProperty is [ParseProperties] for one property, which must be supported. The name may be empty if
// the file has no other.
func PickProperty(file, text, name string) (*Property, error) {
	all, err := ParseProperties(file, text, name)
	if err != nil {
		return nil, err
	}
	if len(all) > 1 {
		names := make([]string, len(all))
		for i, property := range all {
			names[i] = property.name
		}
		_, err := choose(names, "")
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return all[0], all[0].err
}

// SelectProperty is [PickProperty] with a text for [ParseProperty] as its result, which holds the
// file's constants and labels too.
func SelectProperty(file, text, name string) (string, error) {
	property, err := PickProperty(file, text, name)
	if err != nil {
		return "", err
	}
	return property.Text(nil), nil
}

// skipProperty passes over a property of any kind, and returns a parser of it alone. Semicolons are
// optional, so a property also ends where one operand follows another outside all brackets.
func (p *parser) skipProperty() parser {
	alone := *p
	if p.atEnd() {
		p.failExpecting("a property")
	}
	for depth := 0; ; {
		switch passed := p.advance(); {
		case passed.is("("), passed.is("["), passed.is("{"):
			depth++
		case passed.is(")"), passed.is("]"), passed.is("}"):
			depth--
		}
		if p.atEnd() || p.sees(";") || depth <= 0 && p.startsProperty() {
			alone.lexer.text = alone.lexer.text[:p.previous.end]
			return alone
		}
	}
}

func (p *parser) startsProperty() bool {
	afterOperand := p.previous.kind != symbolToken || p.previous.is("]") || p.previous.is(")")
	if p.token.kind == symbolToken {
		return afterOperand && (p.sees("!") || p.sees("<") && p.peek(1).is("<") || p.sees("(") && p.previous.is("]"))
	}
	return afterOperand && !p.sees("min", "max")
}

// choose returns the place of the wanted property among the names, of which some may be empty.
func choose(names []string, wanted string) (int, error) {
	known := slices.Clone(names)
	for i, name := range names {
		if name == "" {
			known[i] = strconv.Itoa(i + 1)
		}
	}
	place := slices.Index(names, wanted)
	number, err := strconv.Atoi(wanted)
	switch {
	case len(names) == 0:
		return 0, errors.New("the file has no property")
	case wanted == "" && len(names) == 1:
		return 0, nil
	case wanted == "":
		return 0, fmt.Errorf("the file has %d properties; pick one with --name%s",
			len(names), suggest.Among("", "properties", known))
	case place >= 0 && slices.Contains(names[place+1:], wanted):
		return 0, fmt.Errorf("two properties are named %q", wanted)
	case place >= 0:
		return place, nil
	case err == nil && 1 <= number && number <= len(names):
		return number - 1, nil
	}
	return 0, fmt.Errorf("no property is named %q%s", wanted, suggest.Among(wanted, "properties", known))
}
