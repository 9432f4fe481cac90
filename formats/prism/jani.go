package prism

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/formats/internal/jani"
	"github.com/brink/brink/formats/internal/network"
	"github.com/brink/brink/formats/internal/source"
)

// A JANI model takes its properties, the values of its constants and the choice of its initial state in
// PRISM's syntax, so this package is its way in.

func isJANI(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), "{") }

func readJANI(name, text string) *jani.Model {
	return jani.Read(name, []byte(text), func(word string) bool { return slices.Contains(reserved, word) })
}

func lowerJANI(ctx context.Context, name, text string, options Options) (*network.Network, *expr.Resolver) {
	m, constants := readJANI(name, text), map[string]string{}
	for written, value := range options.Constants {
		symbol := m.SymbolName(written)
		if _, twice := options.Constants[symbol]; twice && symbol != written {
			source.Failf("--const gives %s two values, one of them as %s", written, symbol)
		}
		constants[symbol] = value
	}
	assignConstants(m.At(), m.Symbols, constants, options.Properties)
	notice := options.Notice
	if notice == nil {
		notice = func(string) {}
	}
	if options.Initial != "" && slices.ContainsFunc(options.Properties, func(p *Property) bool { return p.ofJANI != nil }) {
		notice("the file's property is about all initial states, but the answer is for the one that --initial picks")
	}
	for _, p := range options.Properties {
		if p.ofJANI != nil && p.ofJANI.Timed {
			notice(fmt.Sprintf(`%v: no time passes in a chain or an MDP, so "time" accumulates nothing; "exit" earns the values of states`, p.ofJANI.At))
		}
	}
	return m.Lower(ctx, options.leftOut, notice)
}

func janiProperties(file, text string) (properties []*Property) {
	for i, written := range readJANI(file, text).Properties {
		property := &Property{number: i + 1, ofJANI: &written, err: written.Err}
		if written.Err == nil {
			inFile := &expr.Source{Name: file, Locate: func(int) string { return written.At.String() }}
			if err := source.Catch(func() { newParser(inFile, written.Text).property(property) }); err != nil {
				property.err = err
			}
		}
		property.name, properties = written.Name, append(properties, property)
	}
	return properties
}
