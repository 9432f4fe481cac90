package policy

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// WriteTable writes a strategy as a CSV table, without the states that have one action, or returns
// the reason why a table cannot hold it.
func WriteTable(w io.Writer, strategy *model.Strategy) error {
	if strategy.Timed() || len(strategy.Modes()) > 1 {
		return errors.New("the strategy has modes or a clock, and a table can only count disturbances; write a .json file")
	}
	t := tableWriter{game: strategy.Game(), counts: strategy.Horizon() > 0}
	steps := make([][]model.Step, t.game.NumStates())
	for s := range steps {
		if t.game.NumActions(model.State(s)) > 1 {
			steps[s] = strategy.Steps(0, model.State(s))
		}
		t.random = t.random || slices.ContainsFunc(steps[s], func(step model.Step) bool { return len(step.Choice) > 1 })
	}
	t.chooseVariables()

	var text bytes.Buffer
	out := csv.NewWriter(&text)
	_ = out.Write(t.headings()) // a buffer takes everything
	for s, steps := range steps {
		for _, step := range steps {
			for _, share := range step.Choice {
				row := t.row(model.State(s), step.From, share)
				if at := slices.IndexFunc(row, func(cell string) bool { return strings.ContainsFunc(cell, unicode.IsControl) }); at >= 0 {
					return fmt.Errorf("the name %q holds a control character; write a .json file", row[at])
				}
				_ = out.Write(row)
			}
		}
	}
	out.Flush()
	mark := ""
	if utf8.RuneCount(text.Bytes()) < text.Len() {
		mark = "\uFEFF" // by which spreadsheets know UTF-8
	}
	_, err := io.Copy(w, io.MultiReader(strings.NewReader(mark), &text))
	return err
}

type tableWriter struct {
	game           *model.Game
	variables      []model.Variable // none if states go by their names
	random, counts bool
}

// chooseVariables gives each variable a column, if that is sure to be read back.
func (t *tableWriter) chooseVariables() {
	variables := t.game.Variables()
	unfit := func(v model.Variable) bool {
		return v.Optional || ownColumn(v.Name) >= 0 || v.Name == "" || strings.ContainsFunc(v.Name, unicode.IsControl)
	}
	if t.game.NamedByValues() && !slices.ContainsFunc(variables, unfit) {
		t.variables = variables
	}
}

func (t *tableWriter) headings() (cells []string) {
	for _, variable := range t.variables {
		cells = append(cells, asText(variable.Name))
	}
	return t.complete(cells, columnNames)
}

func (t *tableWriter) row(s model.State, from int64, share model.Share) (cells []string) {
	for i, variable := range t.variables {
		cells = append(cells, number(string(source.AppendValue(nil, variable, t.game.Value(s, i)))))
	}
	own := []string{stateColumn: "", actionColumn: asText(t.game.MoveName(s, share.Move)),
		probabilityColumn: probability(share.Probability), disturbancesColumn: number(strconv.FormatInt(from, 10))}
	if t.variables == nil {
		own[stateColumn] = asText(t.game.Name(s))
	}
	return t.complete(cells, own)
}

// complete appends those of a table's own columns that it has.
func (t *tableWriter) complete(cells, own []string) []string {
	for column, present := range []bool{t.variables == nil, true, t.random, t.counts} {
		if present {
			cells = append(cells, own[column])
		}
	}
	return cells
}

// keptDigits is how many digits of a number a spreadsheet keeps, and shows by default.
const keptDigits = 9

func number(text string) string {
	if len(text) > keptDigits {
		return "'" + text
	}
	return text
}

func probability(p rational.Number) string {
	if text := p.Decimal(keptDigits); len(text) <= keptDigits+2 && !strings.Contains(text, "…") {
		return text
	}
	return "'" + p.String()
}
