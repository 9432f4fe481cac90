package formats

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/brink/brink/formats/internal/jani"
	"github.com/brink/brink/formats/internal/jsontree"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism"
)

func isJANI(name string, text []byte) bool {
	_, extension := splitName(name)
	return (extension == ".jani" || (extension == ".json" || startsWith(text, "{")) && jani.Resembles(text)) &&
		!bytes.Contains(text, []byte(`"brink-game/`))
}

// checkJANI keeps a damaged file from being read as the PRISM language.
func checkJANI(name string, text []byte) error {
	if startsWith(text, "{") {
		return nil
	}
	return source.Catch(func() { jsontree.Parse(name, text).Expect(jsontree.Object, "a JANI model") })
}

func janiProperties(file string, text []byte, name string) ([]*prism.Property, error) {
	if err := checkJANI(file, text); err != nil {
		return nil, err
	}
	return prism.ParseProperties(file, string(text), name)
}

// mayBeName tells the name of a property from its text, which has a path in brackets.
func mayBeName(argument string) bool { return !strings.Contains(argument, "[") }

// parseProperty reads Options.Property, given the content of the model's file.
func (m *Model) parseProperty(data []byte) ([]*prism.Property, error) {
	argument := m.options.Property
	if mayBeName(argument) {
		if text := source.Text(data); isJANI(m.name, text) {
			return janiProperties(m.name, text, argument)
		}
	}
	property, err := prism.ParseProperty(typography.Replace(argument))
	return []*prism.Property{property}, err
}

// OwnProperties is [ReadProperties] for the properties that a JANI model holds. Either the argument or
// the name picks one, and without them it returns all. It returns nil for a model of another format,
// and if the argument is a text or a file. The path "-" reads stdin.
func OwnProperties(ctx context.Context, path string, stdin io.Reader, argument, name string) ([]*prism.Property, error) {
	if file, _, _, _ := findProperty(argument, name); file != "" || !mayBeName(argument) || argument != "" && name != "" {
		return nil, nil
	}
	file, data, err := open(ctx, path, stdin)
	text := source.Text(data)
	if err != nil || !isJANI(file, text) {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is a pipe, which cannot be read again for the model; send it to standard input, and give the model as -", path)
	}
	return janiProperties(file, text, argument+name)
}
