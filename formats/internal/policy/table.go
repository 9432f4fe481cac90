package policy

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/rounded"
	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// ReadTable reads a CSV table, from a text that comes from source.Text.
func ReadTable(name string, text []byte, target Target) *model.Strategy {
	h := findHeader(text, target.Game)
	if h == nil {
		source.Failf(`%s: no line names the columns; a table has "action", and "state" or one column for each variable, `+
			"parted by commas, semicolons or tabs", name)
	}
	r := tableReader{collector: newCollector(name, target), header: h, place: source.NewLines(name, nil)}
	r.place.CheckAt(h.line, source.Catch(func() { r.columns = readColumns(h.cells, target.Game) }))
	r.readRows()
	r.decide()
	if len(r.ignored) > 0 {
		r.notice(fmt.Sprintf("%s: the model has no variables for the columns %q, which are passed over", name, r.ignored))
	}
	return r.finish()
}

type tableReader struct {
	*collector
	*header
	columns
	place     *source.Lines // places the faults
	names     nameIndex
	finder    *finder
	exponents source.Exponents
	rows      []tableRow
}

type tableRow struct {
	line   int
	state  model.State
	from   int64
	move   model.Move
	weight rounded.Number
}

func (r *tableReader) readRows() {
	if r.own[stateColumn] >= 0 {
		r.names = newNameIndex(r.game.NumStates(), func(s int) string { return r.game.Name(model.State(s)) })
	}
	reader := newCSVReader(bytes.NewReader(trailingBlanks.ReplaceAll(r.body, []byte("\"\n"))), r.separator)
	for {
		cells, err := reader.Read()
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			r.place.CheckAt(r.line+malformed.StartLine, fmt.Errorf("%w; a cell with a quote stands in quotes, and doubles its own", malformed.Err))
		}
		if errors.Is(err, io.EOF) {
			return
		}
		line, _ := reader.FieldPos(0)
		for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) == 0 || len(cells) == 1 && strings.HasPrefix(cells[0], "# ") {
			continue
		}
		if err := source.Catch(func() { r.readRow(cells, r.line+line) }); !slices.Equal(cells, r.cells) { // joined files repeat the header
			r.place.CheckAt(r.line+line, err)
		}
	}
}

var trailingBlanks = regexp.MustCompile(`"[ ]+(\n|$)`)

func (r *tableReader) readRow(cells []string, line int) {
	if len(cells) > len(r.cells) || len(cells) == len(r.cells) && plain(r.cells[len(cells)-1]) == "" {
		source.Failf("the row has more cells than the header has headings; a name or a decimal that holds %q needs quotes", r.separator)
	}
	cell := func(column int) string {
		if column < 0 || column >= len(cells) {
			return ""
		}
		return cells[column]
	}
	s := r.state(cell)
	if s == noState {
		return
	}
	if !r.game.Controlled(s) {
		source.Failf("state %s does not belong to Player 1", r.game.Name(s))
	}
	r.rows = append(r.rows, tableRow{
		line: line, state: s, move: r.action(s, cell(r.own[actionColumn])),
		from: count(cell(r.own[disturbancesColumn])), weight: r.weight(cell(r.own[probabilityColumn])),
	})
}

// state goes by the name if there is one, and any values must agree with it.
func (r *tableReader) state(cell func(int) string) model.State {
	if r.own[stateColumn] < 0 {
		r.setValues(cell)
		return r.valued(r.finder)
	}
	s := r.byName(cell(r.own[stateColumn]))
	if len(r.values) > 0 {
		r.setValues(cell)
	}
	for i, variable := range r.variables {
		if r.game.Value(s, variable) != r.finder.values[i] {
			source.Failf("in state %s, %s is not %s", r.game.Name(s), r.finder.variables[i].Name, source.Quote(cell(r.values[i])))
		}
	}
	return s
}

// byName also takes a bare value if the only variable is called like the column, and else the number of an exported state.
func (r *tableReader) byName(cell string) model.State {
	if s := r.names.find(cell); s >= 0 {
		return model.State(s)
	}
	name := source.Must(wholeNumber(cell))
	_, isNumber := source.Natural([]byte(name))
	switch variables := r.game.Variables(); {
	case len(variables) == 1 && ownColumn(variables[0].Name) == stateColumn && !strings.Contains(name, "="):
		name = variables[0].Name + "=" + name
	case isNumber && r.target.Numbered != nil && variableIndex(r.game).find(columnNames[stateColumn]) < 0:
		return r.numbered([]byte(name), "")
	}
	return source.Must(source.LookupState(r.game, name))
}

var truthValues = map[string]string{"0": "false", "1": "true", "true": "true", "false": "false"}

func (r *tableReader) setValues(cell func(int) string) {
	if r.finder == nil {
		r.finder = newFinder(r.game, r.variables)
	}
	for i, variable := range r.finder.variables {
		text := source.Must(wholeNumber(cell(r.values[i])))
		if variable.Boolean {
			text = cmp.Or(truthValues[strings.ToLower(text)], text)
		}
		if r.finder.values[i] = model.Unset; text != "" || !variable.Optional {
			r.finder.set(i, []byte(text))
		}
	}
}

// action takes an empty cell for the only action of a state.
func (r *tableReader) action(s model.State, cell string) model.Move {
	var moves []model.Move
	for m, end := r.game.Moves(s); m < end; m++ {
		if r.game.Cost(m) == 0 {
			moves = append(moves, m)
		}
	}
	if at := newNameIndex(len(moves), func(i int) string { return r.game.MoveName(s, moves[i]) }).find(cell); at >= 0 {
		return moves[at]
	}
	if name := plain(cell); name != "" {
		if m, err := r.game.LookupDisturbance(s, name); err == nil {
			r.failDisturbance(s, m)
		}
		r.failNoAction(s, name)
	}
	if len(moves) > 1 {
		source.Failf("the action for state %s is empty; without the row, the adversary chooses there", r.game.Name(s))
	}
	return moves[0]
}

func count(cell string) int64 {
	const most = 1 << 61
	n, ok := source.Natural([]byte(cmp.Or(source.Must(wholeNumber(cell)), "0")))
	if !ok || n > most {
		source.Failf(`"disturbances" is a whole number from 0, not %s`, source.Quote(cell))
	}
	return int64(n)
}

func (r *tableReader) weight(cell string) rounded.Number {
	text := decimal(cmp.Or(strings.TrimSpace(cell), "1"))
	source.Raise(cmp.Or(source.CheckDigits(text), r.exponents.Admit(text)))
	p, err := rational.Parse(string(text))
	if err != nil {
		source.Failf("the probability %w (a spreadsheet makes a date of 1/3, and keeps '1/3)", err)
	}
	return rounded.Written(text, p)
}

// decide gathers the rows of each state, which may stand in any order.
func (r *tableReader) decide() {
	slices.SortStableFunc(r.rows, func(a, b tableRow) int { return cmp.Or(cmp.Compare(a.state, b.state), cmp.Compare(a.from, b.from)) })
	var steps []model.Step
	for rows := r.rows; len(rows) > 0; {
		first, size := rows[0], 1
		for size < len(rows) && rows[size].state == first.state && rows[size].from == first.from {
			size++
		}
		choice, err := r.choice(rows[:size])
		if err != nil {
			r.place.CheckAt(rows[size-1].line, fmt.Errorf("state %s: %w", r.game.Name(first.state), err))
		}
		if steps, rows = append(steps, model.Step{From: first.from, Choice: choice}), rows[size:]; len(rows) > 0 && rows[0].state == first.state {
			continue
		}
		r.place.CheckAt(first.line, r.builder.Count(0, first.state, steps))
		steps = steps[:0]
	}
}

func (r *tableReader) choice(rows []tableRow) (choice model.Choice, err error) {
	if len(rows) > 1 && r.own[probabilityColumn] < 0 {
		return nil, fmt.Errorf(`line %d has a row for it too; a random choice needs a column "probability"`, rows[0].line)
	}
	weights := make([]rounded.Number, len(rows))
	for i, row := range rows {
		weights[i] = row.weight
	}
	values, err := r.recovery.Recovery.Row(weights)
	for i, p := range values {
		choice = append(choice, model.Share{Move: rows[i].move, Probability: p})
	}
	return choice, err
}
