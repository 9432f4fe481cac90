package visual

import (
	"cmp"
	_ "embed" // for the page
	"errors"
	"fmt"
	"html/template"
	"strings"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
)

// HTML returns the report as one page that needs no other file. Its pictures have escaped their own text.
func (e *Explanation) HTML() (string, error) {
	page := template.Must(template.New("page").Funcs(template.FuncMap{
		"rough": rough, "count": report.Count,
		"percent": func(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) },
		// Names like x=1,y=2 may break after a comma.
		"pieces":  func(name string) []string { return strings.SplitAfter(report.Printable(name), ",") },
		"style":   func() template.CSS { return template.CSS(pageStyle) },
		"picture": func(svg string) template.HTML { return template.HTML(svg) },

		"cards": e.cards, "verdict": e.verdict, "breaksWhen": e.breaksWhen, "breakable": e.breakable, "quantity": e.quantity, "span": e.span,
		"comparison": e.comparison, "hotspots": e.hotspots, "differences": e.differences, "story": e.story, "levels": e.levelLines,

		"graph": e.drawGraph, "subjectMap": e.subjectMap, "map": e.drawMap, "hasArrows": e.hasArrows, "mergesStates": e.mergesStates,
		"budgetChart": e.budgetChart, "priceChart": e.priceChart, "levelCharts": e.levelCharts,
	}).Parse(pageSource))
	var text strings.Builder
	err := page.Execute(&text, e)
	return text.String(), err
}

// card is a breaking point in a few digits, its other form if it has one, and a sentence.
type card struct {
	report.Figure
	Brief, Other, Meaning string
}

func (e *Explanation) cards() (cards []card) {
	words := e.Words
	for _, f := range report.Figures(e.Subject.Answer) {
		c := card{Figure: f, Brief: words.Estimate(f), Meaning: words.Meaning(f, e.Subject.Answer)}
		if value := f.Point.Value; !f.Exact() {
			c.Other = report.Between(f.Low.Value, f.High.Value)
		} else if c.Brief != words.Figure(f) {
			// Whichever of the fraction and the decimal the brief form is not.
			if c.Other = "= " + value.Short(); value.Short() == words.Brief(value) {
				c.Other = "= " + words.Digits(value)
			}
		}
		cards = append(cards, c)
	}
	return cards
}

func (e *Explanation) breakable() bool {
	return cmp.Or(e.Subject.Expected, e.Subject.Worst).Regime != model.Unbreakable
}

func (e *Explanation) hasArrows() bool { return e.Grid.cellSide() >= arrowsFrom }

// mergesStates reports whether some cell of the map stands for several states.
func (e *Explanation) mergesStates() bool {
	_, merged := e.Grid.shown(e.Subject.Margins)
	return merged
}

func (e *Explanation) subjectMap() string {
	return e.drawMap(&e.Subject, cmp.Or(e.StrategyName, "The most resilient strategy"))
}

// comparison returns a table with a head: the given strategy, its rival and, if the rival falls
// short of the optimum in one measure, the optimum.
func (e *Explanation) comparison() [][]string {
	row := func(title string, answer model.Answer) []string {
		cells := []string{title}
		for _, f := range report.Figures(answer) {
			cells = append(cells, e.Words.Estimate(f))
		}
		return cells
	}
	head := []string{"strategy"}
	for _, f := range report.Figures(e.Subject.Answer) {
		head = append(head, f.Title())
	}
	rows := [][]string{head, row("given", e.Subject.Answer), row("most resilient", e.Rival.Answer)}
	if len(e.improvements(e.Rival.Answer)) > 0 {
		rows = append(rows, row("best for each measure alone", *e.Optimum))
	}
	return rows
}

// SVG returns the map by itself or, for a game without one, the graph.
func (e *Explanation) SVG() (string, error) {
	if e.Grid != nil {
		return e.subjectMap(), nil
	}
	if graph := e.drawGraph(); graph != "" {
		return graph, nil
	}
	return "", errors.New("the game is too large to draw as a graph; name two coordinates with --grid, or write a .dot file")
}
