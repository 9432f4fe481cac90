package prism

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism/internal/lex"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// ParseProperties reads the text of a properties file, or of a JANI model. With a name, or a number from 1,
// it returns that property alone. The properties may be of any kind; see [Property.Err].
func ParseProperties(file, text, name string) ([]*Property, error) {
	return parseProperties(file, text, name, name == "")
}

// SelectProperty is [ParseProperties] for one property, which must be supported. The name may be empty if
// the file has no other. The result is a text for [ParseProperty], which holds the file's constants and labels too.
func SelectProperty(file, text, name string) (string, error) {
	picked, err := parseProperties(file, text, name, false)
	if err != nil {
		return "", err
	}
	if err := picked[0].err; err != nil {
		return "", err
	}
	return picked[0].Text(nil), nil
}

// fileSyntax is a file as written. Semicolons are optional, so after a syntax error it is not
// known where the next property starts, and only names can pick the later ones.
type fileSyntax struct {
	properties []*Property
	broken     *Property // the first with a syntax error
}

func parseProperties(file, text, name string, all bool) ([]*Property, error) {
	f, err := source.Try(func() fileSyntax { return readFile(file, text) })
	if err != nil {
		return nil, err
	}
	if all && f.broken == nil && len(f.properties) > 0 {
		return f.properties, nil
	}
	names := make([]string, len(f.properties))
	for i, property := range f.properties {
		names[i] = property.name
	}
	place, err := choose(names, name)
	switch {
	case f.broken != nil && (err != nil || names[place] != name && place >= f.broken.number || name == ""):
		return nil, f.broken.err
	case err != nil:
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	return f.properties[place : place+1], nil
}

func readFile(file, text string) fileSyntax {
	if isJANI(text) {
		return fileSyntax{properties: janiProperties(file, text)}
	}
	return newParser(&expr.Source{Name: file, File: true}, text).propertiesFile()
}

func (p *parser) propertiesFile() (f fileSyntax) {
	var shared definitions
	for !p.atEnd() {
		if p.accept(";") || p.addDefinition(&shared) {
			continue
		}
		property, start := &Property{number: len(f.properties) + 1}, p.token.Start
		f.properties = append(f.properties, property)
		err := source.Catch(func() { p.property(property) })
		if errors.Is(err, model.ErrLimit) {
			source.Raise(err)
		} else if err != nil {
			property.err, f.broken = err, cmp.Or(f.broken, property)
			for p.token.Start == start || !p.atEnd() && !p.sees(";", "const", "formula", "label") && (p.token.Kind != lex.Quoted || !p.peek(1).Is(":")) {
				p.advance()
			}
		}
	}
	for _, property := range f.properties {
		property.definitions = shared
	}
	return f
}

// addDefinition reads a definition, if one comes next.
func (p *parser) addDefinition(to *definitions) bool {
	start := p.token.Start
	s := p.definition()
	if s != nil {
		to.symbols, to.texts = append(to.symbols, s), append(to.texts, p.lexer.Text[start:p.previous.End])
	}
	return s != nil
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
