package report

import (
	"fmt"
	"regexp"
	"strings"
	"text/tabwriter"
)

var trailingBlanks = regexp.MustCompile(` +\n`)

// Columns aligns lines of cells, and indents them.
func Columns(lines [][]string) string {
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, cells := range lines {
		for i := range cells {
			cells[i] = Printable(cells[i])
		}
		_, _ = fmt.Fprintln(columns, "  "+strings.Join(cells, "\t")) // a Builder never fails
	}
	_ = columns.Flush()
	return trailingBlanks.ReplaceAllString(text.String(), "\n")
}

// PrintableLines is [Printable] for a text of several lines. The last one ends too.
func PrintableLines(text string) string {
	var lines strings.Builder
	for line := range strings.SplitSeq(strings.TrimSpace(text), "\n") {
		lines.WriteString(Printable(line) + "\n")
	}
	return lines.String()
}

// ErrorText returns an error as the command prints it.
func ErrorText(err error) string { return PrintableLines("brink: " + err.Error()) }

// Section writes lines of cells under a title, and nothing if there are none.
func Section(text *strings.Builder, title string, lines [][]string) {
	if len(lines) > 0 {
		text.WriteString("\n" + title + "\n" + Columns(lines))
	}
}

// Headed puts the heads of the columns above any lines, and the number of omitted ones below.
func Headed(lines [][]string, omitted int, heads ...string) [][]string {
	if len(lines) > 0 {
		lines = append([][]string{heads}, lines...)
	}
	if omitted > 0 {
		lines = append(lines, []string{fmt.Sprintf("and %d more", omitted)})
	}
	return lines
}
