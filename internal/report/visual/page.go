package visual

import (
	"cmp"
	_ "embed" // for the page
	"errors"
	"fmt"
	"html/template"
	"strings"
	"sync"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

const pageRows, pageRunRows = 12, 30

var (
	//go:embed page.html
	pageSource string
	//go:embed page.css
	pageStyle string
)

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"rough": rough, "count": report.Count,
		"percent": func(share float64) string { return fmt.Sprintf("%.1f%%", 100*share) },
		// Names like x=1,y=2 may break after a comma.
		"pieces": func(name string) []string { return strings.SplitAfter(report.Printable(name), ",") },
	}).Parse(pageSource))
})

// page is what page.html shows. Its pictures have escaped their own text.
type page struct {
	*Explanation
	Style template.CSS

	Cards                                         []card
	Verdict, BreaksWhen, Quantity, Unit, Span     string
	Breakable, Arrows                             bool
	Merged                                        bool // some cell of the map stands for several states
	Map, RivalMap, Graph, BudgetChart, PriceChart template.HTML
	LevelChart, StepChart                         template.HTML
	LevelTable                                    [][]string
	Comparison                                    [][]string
	HotspotTable                                  table[hotspotRow]
	DifferenceTable                               table[differenceRow]
	Story                                         *runStory
}

// card is a headline: a breaking point in a few digits, its other form if it has one, and a sentence.
type card struct {
	report.Headline
	Brief, Other string
}

// HTML returns the report as one page that needs no other file.
func (e *Explanation) HTML() (string, error) {
	words := e.Words
	p := page{
		Explanation: e, Style: template.CSS(pageStyle), Verdict: e.verdict(), Unit: e.unit(), Span: e.span(),
		BreaksWhen: e.breaksWhen(), Comparison: e.comparison(),
		Graph: template.HTML(e.drawGraph()), BudgetChart: template.HTML(e.budgetChart()), PriceChart: template.HTML(e.priceChart()),
		HotspotTable: e.hotspots(pageRows), DifferenceTable: e.differences(pageRows), Story: e.story(pageRunRows),
	}
	p.Quantity, _ = e.quantity()
	p.LevelTable = e.levelLines()
	p.LevelChart = template.HTML(e.levelChart("undisturbed "+words.ValueName(), func(l algorithms.Level) float64 { return words.UndisturbedValue(performanceOf(l)) }))
	p.StepChart = template.HTML(e.levelChart("undisturbed steps to a decision", func(l algorithms.Level) float64 { return l.Steps }))
	for _, h := range words.Headlines(e.Subject.Answer) {
		c := card{Headline: h, Brief: words.Estimate(h.Figure)}
		if value := h.Point.Value; !h.Exact() {
			c.Other = report.Between(h.Low.Value, h.High.Value)
		} else if c.Brief != words.Figure(h.Figure) {
			// Whichever of the fraction and the decimal the brief form is not.
			if c.Other = "= " + value.Short(); value.Short() == words.Brief(value) {
				c.Other = "= " + words.Digits(value)
			}
		}
		p.Cards, p.Breakable = append(p.Cards, c), h.Point.Regime != model.Unbreakable
	}
	if e.Grid != nil {
		_, p.Merged = e.Grid.shown(e.Subject.Margins)
		p.Arrows = e.Grid.cellSide() >= arrowsFrom
		p.Map = template.HTML(e.subjectMap())
	}
	if e.Grid != nil && e.Rival != nil {
		p.RivalMap = template.HTML(e.drawMap(e.Rival, "Its repair: a most resilient strategy"))
	}
	var text strings.Builder
	err := pageTemplate().Execute(&text, p)
	return text.String(), err
}

func (e *Explanation) subjectMap() string {
	return e.drawMap(&e.Subject, cmp.Or(e.StrategyName, "The most resilient strategy"))
}

// comparison returns a table with a head: the given strategy, its rival and, if the rival falls
// short of the optimum in one measure, the optimum.
func (e *Explanation) comparison() [][]string {
	if e.Rival == nil {
		return nil
	}
	words := e.Words
	row := func(title string, answer model.Answer) []string {
		cells := []string{title}
		for _, h := range words.Headlines(answer) {
			cells = append(cells, words.Estimate(h.Figure))
		}
		return cells
	}
	head := []string{"strategy"}
	for _, h := range words.Headlines(e.Subject.Answer) {
		head = append(head, h.Title())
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
