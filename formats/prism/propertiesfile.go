package prism

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/internal/suggest"
)

// SelectProperty picks a property from the text of a properties file, by its name or by its number
// from 1. The name may be empty if the file has one property. The result is a text for [ParseProperty]
// that holds the file's constants and labels too. The other properties may be of any kind.
func SelectProperty(file, text, name string) (string, error) {
	var definitions, names []string
	var starts []parser
	err := catch(func() {
		for p := newParser(&source{name: file, file: true}, text); !p.atEnd(); {
			if first := p.token; p.definition() != nil {
				definitions = append(definitions, text[first.start:p.previous.end])
			} else if !p.accept(";") {
				names = append(names, p.propertyName())
				starts = append(starts, p.skipProperty())
			}
		}
	})
	if err != nil {
		return "", err
	}
	place, err := choose(names, name)
	if err != nil {
		return "", fmt.Errorf("%s: %w", file, err)
	}
	p := starts[place]
	chosen := p.lexer.text[p.token.start:]
	if err := catch(func() { p.property(&Property{}) }); err != nil {
		return "", err
	}
	return strings.Join(append(definitions, chosen), " "), nil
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
