package sweep

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

// Results collects the results of a plan, and lays them out.
type Results struct {
	plan    *Plan
	results []*Result // by point; nil until it is finished
	printed int       // the points that NewLines has returned
}

// NewResults returns the results of a plan that has not begun.
func NewResults(plan *Plan) *Results {
	return &Results{plan: plan, results: make([]*Result, len(plan.points))}
}

// Len returns the number of points.
func (r *Results) Len() int { return len(r.results) }

// Set records the result of a point.
func (r *Results) Set(n int, result Result) { r.results[n] = &result }

// NewLines returns the JSON lines that are next in order and ready.
func (r *Results) NewLines() string {
	var lines strings.Builder
	for ; r.printed < len(r.results) && r.results[r.printed] != nil; r.printed++ {
		lines.WriteString(r.line(r.printed))
	}
	return lines.String()
}

// WaitingLines returns the JSON lines that wait for an earlier point.
func (r *Results) WaitingLines() string {
	var lines strings.Builder
	for n := r.printed; n < len(r.results); n++ {
		if r.results[n] != nil {
			lines.WriteString(r.line(n))
		}
	}
	return lines.String()
}

func (r *Results) line(n int) string {
	where, constants, trouble, result := report.Fields{}, report.Fields{}, report.Fields{}, r.results[n]
	for i, a := range r.plan.axes {
		if text := a.text(r.plan.points[n][i]); a.Kind == Property || a.Kind == Budget {
			where[a.Name] = text
		} else {
			constants[a.Name], where["const"] = text, constants
		}
	}
	for key, err := range map[string]error{"error": result.Err, "unmet": result.Unmet} {
		if err != nil {
			trouble[key] = err.Error()
		}
	}
	var line strings.Builder
	if err := report.JSON(&line, slices.Concat([]any{where}, result.JSON, []any{trouble})...); err != nil {
		_ = report.JSON(&line, where, report.Fields{"error": err.Error()}) // strings always encode
	}
	return line.String()
}

// figureNames returns the figures that any point has.
func (r *Results) figureNames() (names []string) {
	for _, result := range r.results {
		for i := 0; result != nil && i < len(result.Figures); i++ {
			if name := result.Figures[i].Name; !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
	}
	return names
}

// place returns the value of each axis at a point or, for a negative n, their names.
func (r *Results) place(n int) (cells []string) {
	for i, a := range r.plan.axes {
		if n < 0 {
			cells = append(cells, a.Name)
		} else {
			cells = append(cells, a.text(r.plan.points[n][i]))
		}
	}
	return cells
}

// trouble says in one line what went wrong at a point.
func (r *Result) trouble() string {
	if r.Err != nil {
		first, _, _ := strings.Cut(r.Err.Error(), "\n")
		return first
	}
	if r.Unmet != nil {
		return strings.ReplaceAll(r.Unmet.Error(), "\n", "; ")
	}
	return ""
}

// Table returns the finished points for people.
func (r *Results) Table() string {
	names, head := r.figureNames(), r.place(-1)
	for _, name := range names {
		head = append(head, report.Figure{Name: name}.Title())
	}
	lines, notes := [][]string{append(head, "")}, map[string][]string{} // with the properties that have them
	var order []string
	for n, result := range r.results {
		if result == nil {
			continue
		}
		cells := r.place(n)
		for _, name := range names {
			cell := "-"
			if figure, ok := report.Named(result.Figures, name); ok {
				cell = result.Words.Cell(figure)
			}
			cells = append(cells, cell)
		}
		lines = append(lines, append(cells, result.trouble()))
		note, property := result.Words.Notes(), strings.Join(r.plan.definitions(r.plan.points[n], Property), "")
		if note != "" && notes[note] == nil {
			order = append(order, note)
		}
		if !slices.Contains(notes[note], property) {
			notes[note] = append(notes[note], property)
		}
	}
	text := report.Columns(lines)
	for _, note := range order {
		if len(order) > 1 {
			text += "For " + report.Printable(strings.Join(notes[note], ", ")) + ": "
		}
		text += note
	}
	return text
}

// WriteCSV writes a row for each point. A number stands as a decimal, which any tool reads, and beside it exactly.
func (r *Results) WriteCSV(w io.Writer) error {
	names, head := r.figureNames(), r.place(-1)
	bounded := slices.ContainsFunc(r.results, func(r *Result) bool {
		return slices.ContainsFunc(r.Figures, func(f report.Figure) bool { return !f.Exact() })
	})
	for _, name := range names {
		for _, column := range columns(report.Figure{Name: name}, report.Wording{}, bounded) {
			head = append(head, column[0])
		}
	}
	rows := [][]string{append(head, "error")}
	for n, result := range r.results {
		row := r.place(n)
		for i, a := range r.plan.axes {
			if a.Kind == Property {
				row[i] = inert(row[i])
			}
		}
		for _, name := range names {
			figure, ok := report.Named(result.Figures, name)
			figure.Name = name
			for _, column := range columns(figure, result.Words, bounded) {
				row = append(row, map[bool]string{true: column[1]}[ok])
			}
		}
		rows = append(rows, append(row, inert(result.trouble())))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// columns returns the heads and the cells of a figure.
func columns(f report.Figure, words report.Wording, bounded bool) (list [][2]string) {
	add := func(name string, regime model.Regime, word string) {
		decimal, exact := word, word
		if f.Point.Regime == regime {
			decimal, exact = strconv.FormatFloat(f.Point.Value.Float64(), 'g', -1, 64), f.Point.Value.String()
			if words.Approximate || !f.Exact() {
				exact = ""
			}
		}
		list = append(list, [2]string{name, decimal}, [2]string{name + "_exact", exact})
	}
	if f.Name == report.Value {
		add(f.Name, model.Finite, "infinity")
	} else {
		add(f.Name+"_transient", model.Finite, f.Point.Transient())
		add(f.Name+"_frequency", model.Omega, f.Point.Frequency())
	}
	if bounded {
		low, high := report.Decimal(f.Low.Value), report.Decimal(f.High.Value)
		if f.Point.Regime == model.Unbreakable {
			low, high = "", ""
		}
		list = append(list, [2]string{f.Name + "_lower", low}, [2]string{f.Name + "_upper", high})
	}
	return list
}

// inert keeps a spreadsheet from taking a text for a formula.
func inert(text string) string {
	if text = report.Printable(text); strings.IndexAny(strings.TrimSpace(text), "=+-@") == 0 {
		return "'" + text
	}
	return text
}

// Err sums up the points that failed, and those that missed a requirement. It wraps the gravest failure, by the
// function's measure, and no other.
func (r *Results) Err(gravity func(error) int) error {
	const mostListed = 5
	var gravest error
	var messages []string
	points, failed := map[string][]point{}, 0 // by message
	for n, result := range r.results {
		err := cmp.Or(result.Err, result.Unmet)
		if err == nil {
			continue
		}
		graver := gravest == nil || gravity(err) > gravity(gravest)
		if graver {
			gravest = err
		}
		if points[err.Error()] == nil && (graver || len(messages) < mostListed) {
			messages = append(messages, err.Error())
		}
		points[err.Error()], failed = append(points[err.Error()], r.plan.points[n]), failed+1
	}
	if gravest == nil {
		return nil
	}
	text := fmt.Sprintf("%d of %s failed", failed, report.Count(r.Len(), "point"))
	for _, message := range messages {
		where := cmp.Or(r.plan.label(points[message][0]), "the only one")
		if others := len(points[message]) - 1; others > 0 {
			where += fmt.Sprintf(" and %d more", others)
		}
		text += "\n  " + where + ": " + message
	}
	if len(points) > len(messages) {
		text += "\n  the results give the other reasons"
	}
	return summary{text, gravest}
}

type summary struct {
	text    string
	gravest error
}

func (s summary) Error() string { return s.text }
func (s summary) Unwrap() error { return s.gravest }
