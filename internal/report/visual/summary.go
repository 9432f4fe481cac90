package visual

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/brink/brink/internal/report"
)

// How many rows the short form and the data list.
const (
	summaryRows    = 5
	summaryRunRows = 9
	summaryBudgets = 10
	dataRows       = 1000
)

// Headline returns the breaking points in words, and whether another strategy does better.
func (e *Explanation) Headline() string {
	text := e.Words.Evaluation(e.Property, e.Subject.Answer)
	if e.StrategyName == "" {
		text = e.Words.Synthesis(e.Property, e.Subject.Answer)
	}
	if verdict := e.verdict(); verdict != "" {
		text += verdict + "\n"
	}
	return text
}

// Summary returns the short form, for a terminal.
func (e *Explanation) Summary() string {
	var text strings.Builder
	text.WriteString(e.Headline())
	name := e.quantity()
	report.Section(&text, strings.ToUpper(name[:1])+name[1:]+" by budget (approximate; the threshold is "+rough(e.threshold())+")", e.budgetLines())
	report.Section(&text, "Where the cheapest attack disturbs (approximate)", e.hotspotLines())
	report.Section(&text, "A likely breaking run", e.runLines())
	report.Section(&text, "Where the most resilient strategy differs (repair --measure "+e.RepairedFor.String()+")", e.differenceLines())
	if e.CutShort && len(e.Differences) > 0 {
		text.WriteString("  " + report.CutShort + "\n")
	}
	report.Section(&text, "The price of resilience: the best found when nothing disturbs (approximate)", e.levelLines())
	return text.String()
}

// budgetLines shows the budgets around the breaking point.
func (e *Explanation) budgetLines() [][]string {
	end := min(len(e.Gains), max(summaryBudgets, e.breakingGain()+summaryBudgets/3))
	budgets, violations := []string{"budget"}, []string{e.quantityWord()}
	for _, gain := range e.Gains[max(0, end-summaryBudgets):end] {
		budgets, violations = append(budgets, fmt.Sprint(gain.Budget)), append(violations, rough(gain.Violation))
	}
	return [][]string{append(budgets, "any"), append(violations, rough(e.Unlimited))}
}

func (e *Explanation) hotspotLines() [][]string {
	var lines [][]string
	hotspots := e.hotspots(summaryRows)
	for _, h := range hotspots.Rows {
		lines = append(lines, []string{h.State, h.Disturbance, h.InsteadOf, rough(h.Uses)})
	}
	return report.Headed(lines, hotspots.Omitted(), "state", "disturbance", "instead of", "uses "+e.span())
}

func (e *Explanation) runLines() [][]string {
	story := e.story(summaryRunRows)
	if story == nil {
		return nil
	}
	var lines [][]string
	add := func(rows []runRow) {
		for _, row := range rows {
			lines = append(lines, []string{strconv.Itoa(row.Step), row.From, row.By, row.Repeated(), row.To})
		}
	}
	add(story.Start)
	if story.Skipped > 0 {
		lines = append(lines, []string{"…", "", "", "", report.Count(story.Skipped, "more step")})
	}
	add(story.End)
	return append(report.Headed(lines, 0, "step", "from", "moved by", "move", "to"), []string{story.Ending})
}

// Repeated returns the move, and how often it is made if more than once.
func (r runRow) Repeated() string {
	if r.Times == 1 {
		return r.Move
	}
	return fmt.Sprintf("%s × %d", r.Move, r.Times)
}

func (e *Explanation) differenceLines() [][]string {
	var lines [][]string
	differences := e.differences(summaryRows)
	for _, d := range differences.Rows {
		lines = append(lines, []string{d.State, d.Given, d.Best})
	}
	return report.Headed(lines, differences.Omitted(), "state", "given", "most resilient")
}

// Data returns the keys that follow the breaking points in the JSON form. All that is in floating
// point stands under "approximate_details".
func (e *Explanation) Data() report.Fields {
	word := e.quantityWord()
	number := func(x float64) any {
		if math.IsInf(x, 1) {
			return report.Infinity
		}
		return x
	}
	gains, prices := []report.Fields{}, []report.Fields{}
	for _, gain := range e.Gains {
		gains = append(gains, report.Fields{"budget": gain.Budget, word: number(gain.Violation)})
	}
	for _, price := range e.Prices {
		prices = append(prices, report.Fields{word: number(price.Violation), "price": price.Price})
	}
	details := report.Fields{
		"threshold": e.threshold(), word + "_by_budget": gains, word + "_unlimited": number(e.Unlimited),
		"per_step": e.PerStep, "prices": prices, "hotspots": e.hotspots(dataRows), "run": e.story(dataRows),
	}
	if e.Grid != nil {
		details["map"] = e.mapData()
	}
	data := report.Fields{"approximate_details": details}
	if e.Optimum != nil {
		data["optimum"] = e.Optimum
	}
	if e.Rival != nil {
		data["most_resilient"] = e.Rival.Answer
		details["differences"] = e.differences(dataRows)
		details["repair"] = report.Fields{"measure": e.RepairedFor.String(), "changed": len(e.Differences), "cut_short": e.CutShort}
	}
	if e.Levels != nil {
		details["price_of_resilience"] = e.levelData()
	}
	return data
}
