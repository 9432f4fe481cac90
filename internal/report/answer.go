package report

import (
	"fmt"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// MeasureName returns what people call a single measure.
func MeasureName(measure model.Measure) string {
	if measure == model.Worst {
		return "worst case"
	}
	return "expected"
}

// Evaluation returns the breaking points of a given strategy as text.
func (w Wording) Evaluation(objective string, answer model.Answer) string {
	return "Breaking points of the strategy for " + Printable(objective) + "\n" + w.Points(answer)
}

// Synthesis returns the greatest breaking points as text. If best is set, no strategy meets the
// objective, and best is the greatest probability that its path property can have.
func (w Wording) Synthesis(objective string, answer model.Answer, best *rational.Number) string {
	text := "Breaking points of the most resilient strategy for " + Printable(objective) + "\n" + w.Points(answer)
	if best != nil {
		text += w.hopeless(*best) + "\n"
	}
	return text
}

func (w Wording) hopeless(best rational.Number) string {
	text := "No strategy meets the objective even undisturbed: the best probability is " + w.Number(w.AsWritten(best)) + "."
	return strings.Replace(text, "….", "…", 1)
}

// Points returns each breaking point of an answer, with a sentence on what it means.
func (w Wording) Points(answer model.Answer) string {
	var text strings.Builder
	for _, h := range w.headlines(answer) {
		fmt.Fprintf(&text, "  %-11s %s\n  %-11s %s\n", h.Measure+":", h.Value, "", h.Meaning)
	}
	return text.String() + w.Notes()
}

// headline is one breaking point in words.
type headline struct {
	Measure, Value, Meaning string
	point                   model.BreakingPoint
}

func (w Wording) headlines(answer model.Answer) []headline {
	var list []headline
	if p := answer.Worst; p != nil {
		list = append(list, headline{MeasureName(model.Worst), w.Point(*p), w.worstMeaning(*p), *p})
	}
	if p := answer.Expected; p != nil {
		list = append(list, headline{MeasureName(model.Expected), w.Point(*p), w.expectedMeaning(*p, answer.Attained), *p})
	}
	return list
}

// Probability returns the answer to a query as text.
func (w Wording) Probability(query string, value rational.Number) string {
	return Printable(query) + "\n  undisturbed: " + w.Number(value) + "\n" + w.Notes()
}

// Bounds returns what a stopped run had proved: the finished breaking points, and a lower bound on
// the one under way.
func (w Wording) Bounds(done model.Answer, measure model.Measure, atLeast model.BreakingPoint) string {
	var text strings.Builder
	text.WriteString("Proved so far\n")
	for _, h := range w.headlines(done) {
		fmt.Fprintf(&text, "  %-11s %s\n", h.Measure+":", h.Value)
	}
	if measure != model.Both {
		fmt.Fprintf(&text, "  %-11s at least %s\n", MeasureName(measure)+":", w.Point(atLeast))
	}
	return text.String() + w.Notes()
}
