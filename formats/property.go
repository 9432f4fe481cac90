package formats

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/commalist"
)

// typography undoes what a word processor or a PDF does to a pasted property.
var typography = strings.NewReplacer(
	"“", `"`, "”", `"`, "„", `"`, "‟", `"`, "″", `"`, "«", "<<", "»", ">>", "⟨⟨", "<<", "⟩⟩", ">>",
	"≥", ">=", "≤", "<=", "≠", "!=", "−", "-", "\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "",
)

// ReadProperties returns the properties that an argument stands for. That is the text of one, or the path
// of a PRISM properties file; name then picks a property by its name or its number from 1, and may also
// follow the path after a colon. Some may be unsupported; see [prism.Property.Err].
func ReadProperties(argument, name string) ([]*prism.Property, error) {
	file, text, name, err := findProperty(argument, name)
	switch {
	case err != nil:
		return nil, err
	case file != "":
		return prism.ParseProperties(file, text, name)
	}
	property, err := prism.ParseProperty(text)
	if err != nil {
		return nil, err
	}
	return []*prism.Property{property}, nil
}

// PropertyText is [ReadProperties] for one property, with a text as its result, which needs no file.
// A file with one property needs no name.
func PropertyText(argument, name string) (string, error) {
	file, text, name, err := findProperty(argument, name)
	if err != nil || file == "" {
		return text, err
	}
	return prism.SelectProperty(file, text, name)
}

// findProperty returns the text that an argument stands for. If that is a file's, it also returns the
// path, and the name that picks from it.
func findProperty(argument, name string) (file, text, picked string, err error) {
	if at := strings.LastIndexByte(argument, ':'); at > 0 && name == "" && !isFile(argument) && isFile(argument[:at]) {
		argument, name = argument[:at], argument[at+1:]
	}
	extensions := []string{".props", ".prop", ".pctl", ".csl", ".txt"}
	if !isFile(argument) && !slices.Contains(extensions, strings.ToLower(filepath.Ext(argument))) {
		if name != "" {
			return "", "", "", fmt.Errorf("--name picks a property from a file, and %s is no file", source.Quote(argument))
		}
		return "", typography.Replace(argument), "", nil
	}
	data, err := source.ReadFile(argument)
	return argument, typography.Replace(string(source.Text(data))), name, err
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// parseConstants reads entries such as "N=14,SKEW=0".
func parseConstants(entries []string) (map[string]string, error) {
	constants := map[string]string{}
	for _, entry := range entries {
		for _, definition := range commalist.Split(entry) {
			name, value, _ := strings.Cut(definition, "=")
			name, value = strings.TrimSpace(name), strings.TrimSpace(value)
			_, isNumber := source.Natural([]byte(name))
			switch old, repeated := constants[name]; {
			case strings.TrimSpace(definition) == "":
				continue
			case isNumber && value == "" && len(constants) > 0:
				return nil, fmt.Errorf("--const %s has a decimal comma; write a point", source.Quote(entry))
			case strings.Contains(value, ";"):
				return nil, fmt.Errorf("--const %s: separate constants with commas, not semicolons, as in N=3,K=2", source.Quote(entry))
			case name == "" || value == "":
				return nil, fmt.Errorf("--const %s: expected NAME=VALUE", source.Quote(definition))
			case repeated && old != value:
				return nil, fmt.Errorf("--const gives %s two values, %s and %s", name, old, value)
			}
			constants[name] = value
		}
	}
	return constants, nil
}
