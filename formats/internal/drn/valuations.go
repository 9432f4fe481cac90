package drn

import (
	"bytes"
	"iter"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
)

// readValuations reads one comment for each state, such as "[!lost & hop=0]". Comments bind
// nobody, so if any has another form, the states have no variables.
//
// Some versions of Storm print a true Boolean as an empty item. It takes its name from the same
// place in a state where it is false, and is left out if there is none.
func readValuations(comments [][]byte) source.Table {
	falseAt := map[int][]byte{}
	for _, text := range comments {
		for place, item := range items(text) {
			if name, negated := bytes.CutPrefix(item, []byte("!")); negated && falseAt[place] == nil {
				falseAt[place] = name
			}
		}
	}
	var table source.Table
	for s, text := range comments {
		if !bytes.HasSuffix(text, []byte("]")) {
			return source.Table{}
		}
		for place, item := range items(text) {
			if len(item) == 0 {
				item = falseAt[place]
			}
			if len(item) > 0 && !setItem(&table, model.State(s), item) {
				return source.Table{}
			}
		}
	}
	return table
}

func items(text []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		rest, more := bytes.Trim(text, "[]"), true
		for place := 0; more && place <= source.MaxVariables; place++ {
			var item []byte
			if item, rest, more = bytes.Cut(rest, []byte("&")); !yield(place, bytes.TrimSpace(item)) {
				return
			}
		}
	}
}

var trueText, falseText = []byte("true"), []byte("false")

// setItem reads "name=value", "name" or "!name".
func setItem(table *source.Table, s model.State, item []byte) (ok bool) {
	name, value, stated := bytes.Cut(item, []byte("="))
	if !stated {
		if value = trueText; name[0] == '!' {
			name, value = name[1:], falseText
		}
	}
	if len(name) == 0 || bytes.ContainsAny(name, notInVariable) {
		return false
	}
	column, err := table.Column(string(name))
	return err == nil && table.SetText(column, s, value) == nil
}

const notInVariable = " \t&=![],"

func appendValuation(line []byte, game *model.Game, variables []model.Variable, s model.State) []byte {
	line = append(line, comment+"["...)
	separator := ""
	for i, variable := range variables {
		value := game.Value(s, i)
		if value == model.Unset {
			continue
		}
		line, separator = append(line, separator...), "\t& "
		line = source.AppendValue(append(append(line, variable.Name...), '='), variable, value)
	}
	return append(line, "]\n"...)
}
