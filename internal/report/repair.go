package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// CutShort is said of a repair that ran out of effort.
const CutShort = "The game is large, so the search was cut short: some of the changes may be needless."

// Repair returns the new breaking point, the most important changes, and what they cost undisturbed.
// Given says that the user gave the strategy.
func (w Wording) Repair(objective string, r *algorithms.Repaired, given bool, options algorithms.RepairOptions) string {
	const listed = 10
	var text strings.Builder
	text.WriteString("Breaking point of the repaired strategy for " + Printable(objective) + "\n" + w.Points(r.Answer))
	name, heading := "the best undisturbed strategy", "best undisturbed"
	if given {
		name, heading = "the given strategy", "given"
	}
	switch {
	case len(r.Changed) > 0:
		fmt.Fprintf(&text, "It differs in %s from %s, whose breaking point is %s.\n",
			Count(len(r.Changed), "state"), name, w.Cell(Figures(r.Before)[0]))
	case options.To != nil:
		text.WriteString("Nothing was changed: " + name + " is resilient enough.\n")
	default:
		text.WriteString("Nothing was changed: no strategy is more resilient than " + name + ".\n")
	}
	if r.CutShort && len(r.Changed) > 0 {
		text.WriteString(CutShort + "\n")
	}
	var lines [][]string
	for _, c := range changes(r, listed) {
		lines = append(lines, []string{c.State, c.From, c.To})
	}
	Section(&text, "Changes, the most important first", Headed(lines, 0, "state", heading, "repaired"))
	if omitted := len(r.Changed) - len(lines); omitted > 0 {
		fmt.Fprintf(&text, "  and %d more; --json lists all, and a lower --to may need far fewer\n", omitted)
	}
	lines = [][]string{w.Performance("repaired", r.Undisturbed.Own)}
	if given {
		lines = append(lines, w.Performance("given", r.UndisturbedBefore))
	}
	text.WriteString(w.undisturbed(lines, r.Undisturbed.Best))
	if given && !options.Brisk && len(r.Changed) > 0 && r.Undisturbed.Own.Steps > 2*max(r.UndisturbedBefore.Steps, r.Undisturbed.Best.Steps)+10 {
		text.WriteString("The repair is slow: it makes no change that would only save time. With --brisk it does.\n")
	}
	return strings.ReplaceAll(text.String(), "….", "…")
}

type changeRow struct {
	State string `json:"state"`
	From  string `json:"from"`
	To    string `json:"to"`
}

func changes(r *algorithms.Repaired, most int) []changeRow {
	rows := []changeRow{}
	for _, s := range r.Changed[:min(most, len(r.Changed))] {
		rows = append(rows, changeRow{r.Strategy.Game().Name(s), allChoices(r.Original, s), allChoices(r.Strategy, s)})
	}
	return rows
}

// ChoiceText names the actions of a choice, with their chances if there are several.
func ChoiceText(game *model.Game, s model.State, choice model.Choice) string {
	if len(choice) == 1 {
		return game.MoveName(s, choice[0].Move)
	}
	var shares []string
	for _, share := range choice {
		shares = append(shares, game.MoveName(s, share.Move)+" "+share.Probability.Short())
	}
	return cmp.Or(strings.Join(shares, ", "), "(silent)")
}

// StepsText says what is played as the disturbances add up, as in "east; north from 2 spent".
func StepsText(game *model.Game, s model.State, steps []model.Step) string {
	parts := []string{ChoiceText(game, s, steps[0].Choice)}
	for _, step := range steps[1:] {
		parts = append(parts, fmt.Sprintf("%s from %d spent", ChoiceText(game, s, step.Choice), step.From))
	}
	return strings.Join(parts, "; ")
}

// allChoices says what a strategy does in s with any memory or, if that is long, which choices it has.
func allChoices(strategy *model.Strategy, s model.State) string {
	game := strategy.Game()
	var plans, choices []string
	for mode := range strategy.Modes() {
		periods := strategy.Periods(mode, s)
		if periods == nil {
			periods = []model.Period{{Steps: []model.Step{{}}}}
		}
		for _, period := range periods {
			plans = append(plans, StepsText(game, s, period.Steps))
			for _, step := range period.Steps {
				if choice := ChoiceText(game, s, step.Choice); !slices.Contains(choices, choice) {
					choices = append(choices, choice)
				}
			}
		}
	}
	if plans = slices.Compact(plans); len(plans) == 1 {
		return plans[0]
	}
	return strings.Join(choices, " or ") + ", by its memory"
}

// RepairData returns the keys that follow the breaking point of a repair in the JSON form.
func (w Wording) RepairData(r *algorithms.Repaired) Fields {
	undisturbed := w.UndisturbedData(r.Undisturbed)
	w.AddPerformance(undisturbed, "before_", r.UndisturbedBefore)
	return Fields{
		"changed": len(r.Changed), "changes": changes(r, len(r.Changed)), "cut_short": r.CutShort && len(r.Changed) > 0,
		"before": r.Before, "undisturbed": undisturbed,
	}
}

// Undisturbed returns the price of a synthesised strategy's resilience as text.
func (w Wording) Undisturbed(u algorithms.Undisturbed) string {
	return w.undisturbed([][]string{w.Performance("written", u.Own)}, u.Best)
}

func (w Wording) undisturbed(lines [][]string, best algorithms.Performance) string {
	var text strings.Builder
	lines = append(lines, w.Performance("best undisturbed", best))
	Section(&text, "When nothing disturbs (approximate)", Headed(lines, 0, "strategy", w.ValueName(), "steps to a decision"))
	return text.String()
}

// ValueName says what kind of number the property bounds.
func (w Wording) ValueName() string {
	if w.Reward {
		return "expected reward"
	}
	return "probability"
}

// Performance returns a line of a table: the name, the value and the steps.
func (w Wording) Performance(name string, p algorithms.Performance) []string {
	const valueDigits, stepDigits = 6, 4
	return []string{name, digits(w.UndisturbedValue(p), valueDigits), digits(p.Steps, stepDigits)}
}

// UndisturbedValue returns the number that the user's property bounds.
func (w Wording) UndisturbedValue(p algorithms.Performance) float64 {
	if math.IsInf(p.Value, 0) {
		return p.Value
	}
	return w.AsWritten(rational.FromFloat(p.Value)).Float64()
}

func digits(x float64, count int) string {
	switch {
	case math.IsInf(x, 0):
		return Infinity
	case math.Abs(x) >= math.Pow10(count-1) && math.Abs(x) < 1e15:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', count, 64)
}

// UndisturbedData returns the value of the key "undisturbed".
func (w Wording) UndisturbedData(u algorithms.Undisturbed) Fields {
	data := Fields{}
	w.AddPerformance(data, "", u.Own)
	w.AddPerformance(data, "best_", u.Best)
	return data
}

// AddPerformance sets the keys "value" and "steps", each after a prefix.
func (w Wording) AddPerformance(data Fields, prefix string, p algorithms.Performance) {
	for key, x := range map[string]float64{"value": w.UndisturbedValue(p), "steps": p.Steps} {
		if data[prefix+key] = x; math.IsInf(x, 0) {
			data[prefix+key] = Infinity
		}
	}
}
