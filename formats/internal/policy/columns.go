package policy

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strings"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/model"
)

// The columns that a table may have besides those of variables.
const (
	stateColumn = iota
	actionColumn
	probabilityColumn
	disturbancesColumn
)

var columnNames = []string{"state", "action", "probability", "disturbances"}

// ownColumn returns which of those a heading is, or -1.
func ownColumn(heading string) int { return slices.Index(columnNames, strings.ToLower(plain(heading))) }

// header is the line of a table that names its columns.
type header struct {
	cells     []string
	separator rune
	line      int
	body      []byte
}

func newCSVReader(r io.Reader, separator rune) *csv.Reader {
	reader := csv.NewReader(r)
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	return reader
}

// findHeader returns the first line that has the heading "action" and one for the state, so a title may
// come before it. Failing that, it returns the first with "action" among several headings, or nil.
func findHeader(text []byte, game *model.Game) (found *header) {
	const mostTitleLines, longestHeader = 100, 1 << 20
	variables := variableIndex(game)
	describesState := func(cell string) bool { return ownColumn(cell) == stateColumn || variables.find(cell) >= 0 }
	lines := source.NewLines("", text)
	for i := 0; i < mostTitleLines && lines.Next() && len(lines.Raw) < longestHeader; i++ {
		for _, separator := range ",;\t|" {
			reader := newCSVReader(strings.NewReader(strings.TrimRight(string(lines.Raw), " ")), separator)
			cells, err := reader.Read()
			if err != nil || len(cells) < 2 || !slices.ContainsFunc(cells, func(cell string) bool { return ownColumn(cell) == actionColumn }) {
				continue
			}
			h := &header{cells, separator, lines.Number, text[len(text)-lines.Left():]}
			if slices.ContainsFunc(cells, describesState) {
				return h
			}
			found = cmp.Or(found, h)
		}
	}
	return found
}

// IsTable reports whether a text that comes from source.Text has the header of a table.
func IsTable(text []byte, game *model.Game) bool { return findHeader(text, game) != nil }

func variableIndex(game *model.Game) nameIndex {
	names := namesOf(game.Variables())
	return newNameIndex(len(names), func(i int) string { return names[i] })
}

// columns says where a row has what. An absent column is -1.
type columns struct {
	own       [4]int
	values    []int // those of variables
	variables []int // their places in the game
	ignored   []string
}

// readColumns takes a heading such as "state" for a variable of that name, unless no other heading
// names an ordinary variable and there is a column "state", which then has the names of states.
func readColumns(cells []string, game *model.Game) (c columns) {
	index, byName := variableIndex(game), slices.ContainsFunc(cells, func(cell string) bool { return ownColumn(cell) == stateColumn })
	for _, cell := range cells {
		byName = byName && (ownColumn(cell) >= 0 || index.find(cell) < 0)
	}
	c.own = [4]int{-1, -1, -1, -1}
	for i, cell := range cells {
		switch own, variable := ownColumn(cell), index.find(cell); {
		case own >= 0 && (variable < 0 || byName || own == actionColumn):
			if c.own[own] >= 0 {
				failTwoColumns(cell)
			}
			c.own[own] = i
		case variable >= 0:
			if slices.Contains(c.variables, variable) {
				failTwoColumns(cell)
			}
			c.values, c.variables = append(c.values, i), append(c.variables, variable)
		case plain(cell) != "" && !strings.HasPrefix(cell, "Unnamed: "): // the index of pandas
			c.ignored = append(c.ignored, plain(cell))
		}
	}
	c.check(game)
	return c
}

func failTwoColumns(heading string) { source.Failf("two columns are called %s", source.Quote(heading)) }

// check refuses a table without states, and a heading that looks like a slip for a missing one.
func (c *columns) check(game *model.Game) {
	variables := namesOf(game.Variables())
	var missing []string
	for own, at := range c.own {
		if at < 0 && (own != stateColumn || len(c.values) == 0) {
			missing = append(missing, columnNames[own])
		}
	}
	for place, name := range variables {
		if c.own[stateColumn] < 0 && !slices.Contains(c.variables, place) {
			missing = append(missing, name)
		}
	}
	for _, heading := range c.ignored {
		if hint := suggest.Closest(heading, missing); hint != "" {
			source.Failf("unknown column %s%s", source.Quote(heading), hint)
		}
	}
	if c.own[stateColumn] < 0 && len(c.values) == 0 {
		source.Failf(`the table needs a column "state", or one for each variable%s`, suggest.Among("", "variables", variables))
	}
}
