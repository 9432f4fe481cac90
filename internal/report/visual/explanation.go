// Package visual presents an explanation, as a page with pictures or in short as text, and draws the plot of a sweep.
package visual

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Explanation is what the forms of `brink explain` are made from.
type Explanation struct {
	*algorithms.Explanation
	Game      *model.Game
	Objective model.Objective
	Grid      *Grid // nil if the model has no map
	Words     report.Wording

	ModelName, Property string
	StrategyName        string // empty if the subject was synthesised
}

// limit returns where the objective tips: at a probability of violation, or at its bound on a reward.
func (e *Explanation) limit() rational.Number {
	if e.Words.Reward {
		return e.Objective.Bound
	}
	return e.Objective.Threshold()
}

func (e *Explanation) threshold() float64 { return e.limit().Float64() }

// quantity names what the adversary pushes across the threshold.
func (e *Explanation) quantity() string {
	if e.Words.Reward {
		return "expected reward"
	}
	return "probability of violation"
}

// quantityWord is the last word of that, which serves as a head and a key.
func (e *Explanation) quantityWord() string {
	return e.quantity()[strings.LastIndex(e.quantity(), " ")+1:]
}

// breaksWhen ends a sentence on when the objective is broken.
func (e *Explanation) breaksWhen() string {
	limit, beyond, further := report.Wording{}.Brief(e.limit()), "above ", " or more"
	if e.Words.Reward && !e.Objective.Cap {
		beyond, further = "below ", " or less"
	}
	text := beyond + limit
	if e.Objective.Strict {
		text = limit + further
	}
	if e.Words.Reward {
		return "the expected reward is " + text
	}
	return "runs violate it with probability " + text
}

// unit names what prices count.
func (e *Explanation) unit() string {
	if e.Words.Costs {
		return "cost"
	}
	return "disturbances"
}

func (e *Explanation) span() string {
	if e.PerStep {
		return "per step"
	}
	return "per run"
}

// verdict says how the subject stands against the best there is; "" if that is not known.
func (e *Explanation) verdict() string {
	if e.BestUndisturbed != nil {
		return strings.TrimSpace(e.Words.Hopeless(report.ValueOf(e.Words.AsWritten(*e.BestUndisturbed), false)))
	}
	if e.Optimum == nil {
		return ""
	}
	improvements := e.improvements(e.Subject.Answer)
	end := "."
	if slices.ContainsFunc(report.Figures(*e.Optimum), func(f report.Figure) bool { return !f.Exact() }) {
		end = ", to within the precision."
	}
	switch {
	case improvements != nil:
		return "Another strategy does better (" + strings.Join(improvements, "; ") + ")."
	case e.Optimum.Expected == nil:
		return "No strategy is more resilient in the worst case" + end
	case e.Optimum.Worst == nil:
		return "No strategy is more resilient on average" + end
	default:
		return "No strategy is more resilient" + end
	}
}

// improvements says in which measures the optimum is above an answer. A gain must be proved, and no rounding error.
func (e *Explanation) improvements(answer model.Answer) []string {
	var improvements []string
	own := report.Figures(answer)
	for i, best := range report.Figures(*e.Optimum) {
		from, to := e.Words.Estimate(own[i]), e.Words.Estimate(best)
		switch {
		case best.Low.Cmp(own[i].High) <= 0:
		case from != to:
			improvements = append(improvements, fmt.Sprintf("%s from %s to %s", best.Title(), from, to))
		case !e.Words.Approximate:
			improvements = append(improvements, fmt.Sprintf("%s from %s, by less than its last digit", best.Title(), from))
		}
	}
	return improvements
}

// rough returns a float to the few digits that an approximate figure deserves.
func rough(x float64) string {
	if math.IsInf(x, 1) {
		return report.Infinity
	}
	if math.Abs(x) >= 1000 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	if x > 0.9995 && x < 1-1e-9 { // not to be taken for certainty
		return "0.999…"
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

var kindNames = map[algorithms.MarginKind]string{
	algorithms.Unreached: "not reached", algorithms.Won: "won", algorithms.Lost: "lost",
	algorithms.Beyond: "over ", algorithms.Endless: "omega", algorithms.Unbreakable: "unbreakable",
}

func marginText(m algorithms.Margin) string {
	if m.Kind == algorithms.Within || m.Kind == algorithms.Beyond {
		return kindNames[m.Kind] + strconv.FormatInt(m.Budget, 10)
	}
	return kindNames[m.Kind]
}

func undecided(m algorithms.Margin) bool { return m.Kind >= algorithms.Within }

// compareMargins orders the margins of undecided states, the most brittle first.
func compareMargins(a, b algorithms.Margin) int {
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Budget, b.Budget))
}

// played returns what is played in s if nobody interferes; nothing where the adversary chooses.
func played(strategy *model.Strategy, memory model.Memory, s model.State) model.Choice {
	game := strategy.Game()
	if game.NumActions(s) > 1 {
		return strategy.AppendChoice(nil, memory, s)
	}
	return model.Pure(game.FirstAction(s))
}

// planText says all that a strategy may do in s, as in "east; north from 2 spent".
func planText(profile *algorithms.Profile, s model.State) string {
	game, memory := profile.Strategy.Game(), profile.Margins[s].Memory
	steps := profile.Strategy.Steps(memory.Mode, s)
	if len(steps) <= 1 {
		return report.ChoiceText(game, s, played(profile.Strategy, memory, s))
	}
	return report.StepsText(game, s, steps)
}
