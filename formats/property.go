package formats

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/formats/prism"
)

// typography undoes what a word processor or a PDF does to a pasted property.
var typography = strings.NewReplacer(
	"“", `"`, "”", `"`, "„", `"`, "‟", `"`, "″", `"`, "«", "<<", "»", ">>", "⟨⟨", "<<", "⟩⟩", ">>",
	"≥", ">=", "≤", "<=", "≠", "!=", "−", "-", "\u00a0", " ", "\u202f", " ", "\u200b", "", "\ufeff", "",
)

// PropertyText returns the text of a property. The argument is that text, or the path of a PRISM
// properties file; name then picks a property by its name or its number from 1, and may also follow
// the path after a colon. A file with one property needs no name. The result needs no file.
func PropertyText(argument, name string) (string, error) {
	if at := strings.LastIndexByte(argument, ':'); at > 0 && name == "" && !isFile(argument) && isFile(argument[:at]) {
		argument, name = argument[:at], argument[at+1:]
	}
	extensions := []string{".props", ".prop", ".pctl", ".csl", ".txt"}
	if !isFile(argument) && !slices.Contains(extensions, strings.ToLower(filepath.Ext(argument))) {
		if name != "" {
			return "", fmt.Errorf("--name picks a property from a file, and %s is no file", source.Quote(argument))
		}
		return typography.Replace(argument), nil
	}
	data, err := source.ReadFile(argument)
	if err != nil {
		return "", err
	}
	return prism.SelectProperty(argument, typography.Replace(string(source.Text(data))), name)
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// parseConstants reads entries such as "N=14,SKEW=0".
func parseConstants(entries []string) (map[string]string, error) {
	constants := map[string]string{}
	for _, entry := range entries {
		for _, definition := range splitOutsideParentheses(entry) {
			name, value, _ := strings.Cut(definition, "=")
			name, value = strings.TrimSpace(name), strings.TrimSpace(value)
			_, isNumber := source.Natural([]byte(name))
			switch old, repeated := constants[name]; {
			case strings.TrimSpace(definition) == "":
				continue
			case isNumber && value == "" && len(constants) > 0:
				return nil, fmt.Errorf("--const %s has a decimal comma; write a point", source.Quote(entry))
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

func splitOutsideParentheses(text string) (parts []string) {
	depth, start := 0, 0
	for i, c := range text {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ',' && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}
