// Package words puts questions and numbers into the words of the checker's verdict.
package words

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Quoted lists names in quotes.
func Quoted(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Trim(fmt.Sprintf("%q", names), "[]")
}

// AsParsed states the question by what the rules have used of it. The text of a property can mislead, as
// by a constant or a label that it defines for itself; these numbers cannot. It reads the query if the objective is nil.
func AsParsed(game *model.Game, o *model.Objective, q *model.Query) string {
	switch {
	case o == nil && !q.Plain():
		return inWords(*q, game) + "."
	case o != nil && !o.Plain():
		relation := map[[2]bool]string{{false, false}: "at least", {false, true}: "above", {true, false}: "at most", {true, true}: "below"}[[2]bool{o.Cap, o.Strict}]
		return fmt.Sprintf("%s is %s %s.", inWords(o.Query(), game), relation, Legible(o.Bound))
	case o == nil:
		return "the probability of a win. " + outcomes(q.Path, game)
	}
	relation := map[bool]string{true: "above", false: "at least"}[o.Strict]
	return fmt.Sprintf("win with probability %s %s. %s", relation, Legible(o.Bound), outcomes(o.Path, game))
}

// inWords says which number a query that is not plain is about.
func inWords(q model.Query, game *model.Game) string {
	r := q.Reward
	if r == nil {
		return "the probability of " + q.Formula.String()
	}
	what := "number of steps"
	if r.Rewards != nil {
		what = fmt.Sprintf("reward %q", r.Rewards.Name())
	}
	return "the expected " + what + [...]string{
		model.UntilGoal:     fmt.Sprintf(" until one of %d of the %d states", r.Goal.Len(), game.NumStates()),
		model.Cumulative:    fmt.Sprintf(" in the first %d steps", r.Steps),
		model.Instantaneous: fmt.Sprintf(" of the state after %d steps", r.Steps),
		model.Discounted:    " under a discount of " + r.Discount.Short(),
	}[r.Kind]
}

func outcomes(path model.Path, game *model.Game) string {
	return fmt.Sprintf("Of %d states, %d won and %d lost; a run that reaches none of those %s.",
		game.NumStates(), path.Won.Len(), path.Lost.Len(), map[bool]string{true: "wins", false: "loses"}[path.EndlessWins])
}

// Legible adds a decimal to a number that is too long to be shown in full.
func Legible(x rational.Number) string {
	if x.Short() == x.String() {
		return x.String()
	}
	return x.Short() + " (" + x.Decimal(9) + ")"
}

// Printable escapes control characters, so that a certificate cannot forge or hide a line of the verdict.
func Printable(text string) string {
	var result strings.Builder
	for _, r := range text {
		if strconv.IsPrint(r) {
			result.WriteRune(r)
		} else {
			result.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return result.String()
}
