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
func ReadTable(name string, text []byte, target Target) (*model.Strategy, error) {
	h := findHeader(text, target.Game)
	if h == nil {
		return nil, fmt.Errorf(`%s: no line names the columns; a table has "action", and "state" or one column for each variable, `+
			"parted by commas, semicolons or tabs", name)
	}
	r := tableReader{collector: newCollector(name, target), header: h, place: source.NewLines(name, nil)}
	var err error
	if r.columns, err = readColumns(h.cells, target.Game); err != nil {
		return nil, r.place.WrapAt(h.line, err)
	}
	if err := r.readRows(); err != nil {
		return nil, err
	}
	if err := r.decide(); err != nil {
		return nil, err
	}
	if len(r.ignored) > 0 {
		r.Notice(fmt.Sprintf("%s: the model has no variables for the columns %q, which are passed over", name, r.ignored))
	}
	return r.finish(), nil
}

type tableReader struct {
	*collector
	*header
	columns
	place     *source.Lines // words the errors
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

func (r *tableReader) readRows() error {
	if r.own[stateColumn] >= 0 {
		r.names = newNameIndex(r.Game.NumStates(), func(s int) string { return r.Game.Name(model.State(s)) })
	}
	reader := newCSVReader(bytes.NewReader(trailingBlanks.ReplaceAll(r.body, []byte("\"\n"))), r.separator)
	for {
		cells, err := reader.Read()
		if malformed, ok := errors.AsType[*csv.ParseError](err); ok {
			return r.place.WrapAt(r.line+malformed.StartLine, fmt.Errorf("%w; a cell with a quote stands in quotes, and doubles its own", malformed.Err))
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		line, _ := reader.FieldPos(0)
		for len(cells) > 0 && strings.TrimSpace(cells[len(cells)-1]) == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) == 0 || len(cells) == 1 && strings.HasPrefix(cells[0], "# ") {
			continue
		}
		if err := r.readRow(cells, r.line+line); err != nil && !slices.Equal(cells, r.cells) { // joined files repeat the header
			return r.place.WrapAt(r.line+line, err)
		}
	}
}

var trailingBlanks = regexp.MustCompile(`"[ ]+(\n|$)`)

func (r *tableReader) readRow(cells []string, line int) (err error) {
	if len(cells) > len(r.cells) || len(cells) == len(r.cells) && plain(r.cells[len(cells)-1]) == "" {
		return fmt.Errorf("the row has more cells than the header has headings; a name or a decimal that holds %q needs quotes", r.separator)
	}
	cell := func(column int) string {
		if column < 0 || column >= len(cells) {
			return ""
		}
		return cells[column]
	}
	row := tableRow{line: line}
	if row.state, err = r.state(cell); err != nil || row.state == noState {
		return err
	}
	if !r.Game.Controlled(row.state) {
		return fmt.Errorf("state %s does not belong to Player 1", r.Game.Name(row.state))
	}
	if row.move, err = r.action(row.state, cell(r.own[actionColumn])); err != nil {
		return err
	}
	if row.from, err = count(cell(r.own[disturbancesColumn])); err != nil {
		return err
	}
	if row.weight, err = r.weight(cell(r.own[probabilityColumn])); err == nil {
		r.rows = append(r.rows, row)
	}
	return err
}

// state goes by the name if there is one, and any values must agree with it.
func (r *tableReader) state(cell func(int) string) (model.State, error) {
	if r.own[stateColumn] < 0 {
		return r.byValues(cell)
	}
	s, err := r.byName(cell(r.own[stateColumn]))
	if err != nil || len(r.values) == 0 {
		return s, err
	}
	if err := r.setValues(cell); err != nil {
		return s, err
	}
	for i, variable := range r.variables {
		if r.Game.Value(s, variable) != r.finder.values[i] {
			return s, fmt.Errorf("in state %s, %s is not %s", r.Game.Name(s), r.finder.variables[i].Name, source.Quote(cell(r.values[i])))
		}
	}
	return s, nil
}

// byName also takes a bare value if the only variable is called like the column, and else the number of an exported state.
func (r *tableReader) byName(cell string) (model.State, error) {
	if s := r.names.find(cell); s >= 0 {
		return model.State(s), nil
	}
	name, err := wholeNumber(cell)
	_, isNumber := source.Natural([]byte(name))
	switch variables := r.Game.Variables(); {
	case err != nil:
		return 0, err
	case len(variables) == 1 && ownColumn(variables[0].Name) == stateColumn && !strings.Contains(name, "="):
		name = variables[0].Name + "=" + name
	case isNumber && r.Numbered != nil && variableIndex(r.Game).find(columnNames[stateColumn]) < 0:
		return r.numbered([]byte(name), "")
	}
	return source.LookupState(r.Game, name)
}

func (r *tableReader) byValues(cell func(int) string) (model.State, error) {
	if err := r.setValues(cell); err != nil {
		return 0, err
	}
	return r.valued(r.finder)
}

var truthValues = map[string]string{"0": "false", "1": "true", "true": "true", "false": "false"}

func (r *tableReader) setValues(cell func(int) string) error {
	if r.finder == nil {
		r.finder = newFinder(r.Game, r.variables)
	}
	for i, variable := range r.finder.variables {
		text, err := wholeNumber(cell(r.values[i]))
		if variable.Boolean {
			text = cmp.Or(truthValues[strings.ToLower(text)], text)
		}
		if r.finder.values[i] = model.Unset; err == nil && (text != "" || !variable.Optional) {
			err = r.finder.set(i, []byte(text))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// action takes an empty cell for the only action of a state.
func (r *tableReader) action(s model.State, cell string) (model.Move, error) {
	var moves []model.Move
	for m, end := r.Game.Moves(s); m < end; m++ {
		if r.Game.Cost(m) == 0 {
			moves = append(moves, m)
		}
	}
	if at := newNameIndex(len(moves), func(i int) string { return r.Game.MoveName(s, moves[i]) }).find(cell); at >= 0 {
		return moves[at], nil
	}
	if plain(cell) == "" && len(moves) == 1 {
		return moves[0], nil
	}
	if plain(cell) == "" {
		return 0, fmt.Errorf("the action for state %s is empty; without the row, the adversary chooses there", r.Game.Name(s))
	}
	if m, err := r.Game.LookupDisturbance(s, plain(cell)); err == nil {
		return 0, r.errDisturbance(s, m)
	}
	return 0, r.errNoAction(s, plain(cell))
}

func count(cell string) (int64, error) {
	const most = 1 << 61
	text, err := wholeNumber(cell)
	n, ok := source.Natural([]byte(cmp.Or(text, "0")))
	if err == nil && (!ok || n > most) {
		err = fmt.Errorf(`"disturbances" is a whole number from 0, not %s`, source.Quote(cell))
	}
	return int64(n), err
}

func (r *tableReader) weight(cell string) (rounded.Number, error) {
	text := decimal(cmp.Or(strings.TrimSpace(cell), "1"))
	if err := cmp.Or(source.CheckDigits(text), r.exponents.Admit(text)); err != nil {
		return rounded.Number{}, err
	}
	p, err := rational.Parse(string(text))
	if err != nil {
		return rounded.Number{}, fmt.Errorf("the probability %w (a spreadsheet makes a date of 1/3, and keeps '1/3)", err)
	}
	return rounded.Written(text, p), nil
}

// decide gathers the rows of each state, which may stand in any order.
func (r *tableReader) decide() error {
	slices.SortStableFunc(r.rows, func(a, b tableRow) int { return cmp.Or(cmp.Compare(a.state, b.state), cmp.Compare(a.from, b.from)) })
	var steps []model.Step
	for rows := r.rows; len(rows) > 0; {
		first, size := rows[0], 1
		for size < len(rows) && rows[size].state == first.state && rows[size].from == first.from {
			size++
		}
		choice, err := r.choice(rows[:size])
		if err != nil {
			return r.place.WrapAt(rows[size-1].line, fmt.Errorf("state %s: %w", r.Game.Name(first.state), err))
		}
		if steps, rows = append(steps, model.Step{From: first.from, Choice: choice}), rows[size:]; len(rows) > 0 && rows[0].state == first.state {
			continue
		}
		if err := r.builder.Count(0, first.state, steps); err != nil {
			return r.place.WrapAt(first.line, err)
		}
		steps = steps[:0]
	}
	return nil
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
