package report

import (
	"fmt"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Evaluation returns the breaking points of a given strategy as text.
func (w Wording) Evaluation(objective string, answer model.Answer) string {
	return "Breaking points of the strategy for " + Printable(objective) + "\n" + w.Points(answer)
}

// Synthesis returns the greatest breaking points as text.
func (w Wording) Synthesis(objective string, answer model.Answer) string {
	return "Breaking points of the most resilient strategy for " + Printable(objective) + "\n" + w.Points(answer)
}

// Hopeless returns the line which says that no strategy meets the objective, and what the best one achieves.
func (w Wording) Hopeless(best Figure) string {
	text := "No strategy meets the objective even undisturbed: the best " + w.ValueName() + " is " + w.Figure(best) + ".\n"
	return strings.Replace(text, "….", "…", 1)
}

// Points returns each breaking point of an answer, with a sentence on what it means.
func (w Wording) Points(answer model.Answer) string {
	var text strings.Builder
	for _, f := range Figures(answer) {
		fmt.Fprintf(&text, "  %-11s %s\n  %-11s %s\n", f.Title()+":", w.Figure(f), "", w.Meaning(f, answer))
	}
	return text.String() + w.Notes()
}

// Meaning returns a sentence on one breaking point of an answer.
func (w Wording) Meaning(f Figure, answer model.Answer) string {
	if w.Approximate = w.Approximate || !f.Exact(); f.Name == model.Worst.String() {
		return w.worstMeaning(f.Point)
	}
	return w.expectedMeaning(f.Point, answer.Attained)
}

// Query returns the answer to a query as text. The condition says against what it holds.
func (w Wording) Query(query, condition string, value Figure) string {
	return Printable(query) + "\n  " + condition + ": " + w.Figure(value) + "\n" + w.Notes()
}

// Condition says for which strategy the value of a query holds, and against which budget if there is one.
func (w Wording) Condition(given bool, measure model.Measure, budget *rational.Number) string {
	text := "undisturbed"
	if budget != nil {
		text = "guaranteed against " + w.amount(*budget) + map[model.Measure]string{model.Worst: " per run", model.Expected: " on average"}[measure]
	}
	if given {
		text = "under the strategy, " + text
	}
	return text
}

// Partial is what a run has proved before its end.
type Partial struct {
	Done model.Answer
	// Name is that of the figure under way, if there is one. It is at least Low and, unless that is nil, at most High.
	Name string
	Low  model.BreakingPoint
	High *model.BreakingPoint
}

// Bounds returns what is known of the figure under way, in one line.
func (w Wording) Bounds(p Partial) string {
	f := Exactly(p.Name, p.Low)
	switch {
	case p.High == nil:
		return "at least " + w.Cell(f)
	case p.High.Regime != p.Low.Regime:
		return "at least " + w.Cell(f) + ", and at most " + w.Cell(Exactly(p.Name, *p.High))
	}
	return w.Cell(f.Between(p.Low.Value, p.High.Value))
}

// Proved returns what a stopped run had proved, as text and as the keys of its JSON.
func (w Wording) Proved(p Partial) (string, Fields) {
	text, fields := "Proved so far\n", Fields{}
	for _, f := range Figures(p.Done) {
		text += fmt.Sprintf("  %-11s %s\n", f.Title()+":", w.Figure(f))
	}
	if p.Name == "" {
		return text + w.Notes(), fields
	}
	for key, bound := range map[string]*model.BreakingPoint{"at_least": &p.Low, "at_most": p.High} {
		if bound != nil && p.Name == Value {
			fields[key] = Fields{Value: w.JSONValue(Exactly(Value, *bound))}
		} else if bound != nil {
			fields[key] = Fields{"measure": p.Name, "transient": bound.Transient(), "frequency": bound.Frequency()}
		}
	}
	return text + fmt.Sprintf("  %-11s %s\n", Figure{Name: p.Name}.Title()+":", w.Bounds(p)) + w.Notes(), fields
}

// Figures returns the finished figures, and the one under way with its bounds.
func (p Partial) Figures() []Figure {
	f := Figure{p.Name, p.Low, p.Low, model.BreakingPoint{Regime: model.Unbreakable}}
	if p.High != nil {
		f.High = *p.High
	}
	return append(Figures(p.Done), f)
}
