package explicit

import (
	"bytes"
	"regexp"
	"strings"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// readStates reads "(x,y)" and then "state:(1,2)" for each state in turn.
func readStates(lines *source.Lines, a *peer.Assembler) {
	lines.NextWithout("#")
	names, ok := source.Tuple(nil, lines.Line)
	if !ok {
		lines.Failf("expected the names of the variables, as in (x,y), found %s", source.Quote(lines.Line))
	}
	for i, name := range names {
		column, err := a.Variables.Column(string(name))
		lines.Check(err)
		if column != i {
			lines.Failf("the variable %s is listed twice", source.Quote(name))
		}
	}
	var values [][]byte
	s := 0
	for ; lines.NextWithout("#"); s++ {
		number, tuple, _ := bytes.Cut(lines.Line, []byte(":"))
		stated, isNumber := source.Natural(bytes.TrimSpace(number))
		if values, ok = source.Tuple(values[:0], tuple); !isNumber || !ok || len(values) != len(names) || stated != s {
			lines.Failf("expected state %d and %d values in parentheses, found %s", s, len(names), source.Quote(lines.Line))
		}
		if s >= a.NumStates() {
			lines.Check(peer.ErrNoState(number, a.NumStates()))
		}
		for column, value := range values {
			lines.Check(a.Variables.SetText(column, model.State(s), value))
		}
	}
	if s < a.NumStates() {
		lines.Failf("the list ends after %d states, but the model has %d", s, a.NumStates())
	}
}

// readLabels reads `0="init" 1="goal"` and then "state: 0 1", or Storm's declaration and then "state init goal".
func readLabels(lines *source.Lines, a *peer.Assembler) {
	names := readDeclaration(lines)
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
			lines.Check(peer.ErrNoState(lines.Line[:at], a.NumStates()))
		}
		for key := range bytes.FieldsSeq(bytes.TrimLeft(lines.Line[at:], ": \t")) {
			name, declared := names[string(key)]
			if !declared {
				lines.Failf("the label %s is not declared at the top", source.Quote(key))
			}
			a.Labels.Add(name, model.State(s))
		}
	}
}

var declaredLabel = regexp.MustCompile(`^([0-9]+)[\s\p{Zs}]*=[\s\p{Zs}]*["“]([^"”]*)["”][\s\p{Zs}]*`)

// readDeclaration returns the names of the labels by the words that stand for them.
func readDeclaration(lines *source.Lines) map[string]string {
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
		return names
	}
	for rest := lines.Line; len(rest) > 0; {
		match := declaredLabel.FindSubmatch(rest)
		if match == nil {
			lines.Failf(`expected labels declared as in 0="init" 1="goal", found %s`, source.Quote(rest))
		}
		if _, repeated := names[string(match[1])]; repeated {
			lines.Failf("two labels have the number %s", match[1])
		}
		names[string(match[1])], rest = string(match[2]), rest[len(match[0]):]
	}
	return names
}
