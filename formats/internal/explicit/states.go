package explicit

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// readStates reads "(x,y)" and then "state:(1,2)" for each state in turn.
func readStates(lines *source.Lines, a *peer.Assembler) error {
	lines.NextWithout("#")
	names, ok := source.Tuple(nil, lines.Line)
	if !ok {
		return lines.Errorf("expected the names of the variables, as in (x,y), found %s", source.Quote(lines.Line))
	}
	for i, name := range names {
		column, err := a.Variables.Column(string(name))
		if err != nil {
			return lines.Wrap(err)
		}
		if column != i {
			return lines.Errorf("the variable %s is listed twice", source.Quote(name))
		}
	}
	var values [][]byte
	s := 0
	for ; lines.NextWithout("#"); s++ {
		number, tuple, _ := bytes.Cut(lines.Line, []byte(":"))
		stated, isNumber := source.Natural(bytes.TrimSpace(number))
		if values, ok = source.Tuple(values[:0], tuple); !isNumber || !ok || len(values) != len(names) || stated != s {
			return lines.Errorf("expected state %d and %d values in parentheses, found %s", s, len(names), source.Quote(lines.Line))
		}
		if s >= a.NumStates() {
			return lines.Wrap(peer.ErrNoState(number, a.NumStates()))
		}
		for column, value := range values {
			if err := a.Variables.SetText(column, model.State(s), value); err != nil {
				return lines.Wrap(err)
			}
		}
	}
	if s < a.NumStates() {
		return lines.Errorf("the list ends after %d states, but the model has %d", s, a.NumStates())
	}
	return nil
}

// readLabels reads `0="init" 1="goal"` and then "state: 0 1", or Storm's declaration and then "state init goal".
func readLabels(lines *source.Lines, a *peer.Assembler) error {
	names, err := readDeclaration(lines)
	if err != nil {
		return lines.Wrap(err)
	}
	for _, name := range names {
		a.Labels.Declare(name)
	}
	for lines.NextWithout("#") {
		at := bytes.IndexAny(lines.Line, ": \t")
		if at < 0 {
			at = len(lines.Line)
		}
		s, ok := source.Natural(lines.Line[:at])
		if !ok || s >= a.NumStates() {
			return lines.Wrap(peer.ErrNoState(lines.Line[:at], a.NumStates()))
		}
		for key := range bytes.FieldsSeq(bytes.TrimLeft(lines.Line[at:], ": \t")) {
			name, declared := names[string(key)]
			if !declared {
				return lines.Errorf("the label %s is not declared at the top", source.Quote(key))
			}
			a.Labels.Add(name, model.State(s))
		}
	}
	return nil
}

var declaredLabel = regexp.MustCompile(`^([0-9]+)[\s\p{Zs}]*=[\s\p{Zs}]*["“]([^"”]*)["”][\s\p{Zs}]*`)

// readDeclaration returns the names of the labels by the words that stand for them.
func readDeclaration(lines *source.Lines) (map[string]string, error) {
	names := map[string]string{}
	for lines.Next() && lines.HasPrefix("#") {
		if string(lines.Line) != "#DECLARATION" {
			continue
		}
		for lines.Next() && string(lines.Line) != "#END" {
			for name := range strings.FieldsSeq(string(lines.Line)) {
				names[name] = name
			}
		}
		return names, nil
	}
	for rest := lines.Line; len(rest) > 0; {
		match := declaredLabel.FindSubmatch(rest)
		if match == nil {
			return nil, fmt.Errorf(`expected labels declared as in 0="init" 1="goal", found %s`, source.Quote(rest))
		}
		if _, repeated := names[string(match[1])]; repeated {
			return nil, fmt.Errorf("two labels have the number %s", match[1])
		}
		names[string(match[1])], rest = string(match[2]), rest[len(match[0]):]
	}
	return names, nil
}

// checkVariables refuses what a .sta cannot hold.
func checkVariables(e *peer.Export) error {
	for _, variable := range e.Variables() {
		if variable.Optional {
			return fmt.Errorf("each state needs a value for each variable, and some have none for %q; write a .umb file", variable.Name)
		}
	}
	return e.CheckVariableNames(" ,()")
}
