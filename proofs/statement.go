package proofs

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// describe says what an accepted certificate proves, and under which setting, one fact a line.
func describe(c *Certificate, subject Subject, silent int) string {
	lines := []string{"Property: " + c.Setting.Property, "Read as: " + subject.asParsed(c.Task), "Options: " + c.Setting.options()}
	if len(subject.Game.Players()) > 1 {
		lines = append(lines, "Player 1: "+quoted(subject.Game.Controllers())+", of the players "+quoted(subject.Game.Players()))
	}
	switch {
	case c.Task == Prob && subject.Strategy != nil:
		lines = append(lines, c.describeValue(*subject.Query, "the given strategy ensures"))
	case c.Task == Prob && c.Strategy != nil:
		lines = append(lines, c.describeValue(*subject.Query, "the certificate's strategy ensures"))
	case c.Task == Prob:
		lines = append(lines, c.describeValue(*subject.Query, "Player 1 can ensure"))
	case c.Task == Synth:
		lines = append(lines, "For each breaking point below there is a strategy that has it, and none has a greater one.")
	case subject.Strategy != nil:
		lines = append(lines, "The breaking points below are those of the given strategy.")
	default:
		lines = append(lines, "The breaking points below are those of the strategy that the certificate holds.")
	}
	if silent > 0 {
		lines = append(lines, fmt.Sprintf("Choices that the strategy leaves to the adversary: %d.", silent))
	}
	if point := c.Claim.Worst; point != nil {
		lines = append(lines, "Worst case "+point.describe(false))
	}
	if point := c.Claim.Expected; point != nil {
		lines = append(lines, "Expected "+point.describe(true))
	}
	for i, line := range lines {
		lines[i] = printable(line)
	}
	return strings.Join(lines, "\n")
}

func quoted(names []string) string {
	if len(names) == 0 {
		return "none"
	}
	return strings.Trim(fmt.Sprintf("%q", names), "[]")
}

// asParsed states the question by what the rules have used of it. The text of a property can mislead, as
// by a constant or a label that it defines for itself; these numbers cannot.
func (s Subject) asParsed(task Task) string {
	switch o := s.Objective; {
	case task == Prob && !s.Query.Plain():
		return inWords(*s.Query, s.Game) + "."
	case task != Prob && !o.Plain():
		relation := map[[2]bool]string{{false, false}: "at least", {false, true}: "above", {true, false}: "at most", {true, true}: "below"}[[2]bool{o.Cap, o.Strict}]
		return fmt.Sprintf("%s is %s %s.", inWords(o.Query(), s.Game), relation, legible(o.Bound))
	case task == Prob:
		return "the probability of a win. " + outcomes(s.Query.Path, s.Game)
	}
	relation := map[bool]string{true: "above", false: "at least"}[s.Objective.Strict]
	return fmt.Sprintf("win with probability %s %s. %s", relation, legible(s.Objective.Bound), outcomes(s.Objective.Path, s.Game))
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

// measures says how costs are counted, by whether that is in expectation.
var measures = map[bool]string{false: "on almost every run", true: "on average"}

func (p *Point) describe(expected bool) string {
	measure := measures[expected]
	point, _ := model.ParseBreakingPoint(p.Transient, p.Frequency)
	if point.Regime == model.Unbreakable {
		return point.String() + ": no disturbances break the objective."
	}
	number := point.Value.Short()
	if p.open() {
		number = p.interval()
	}
	text := fmt.Sprintf("(%s, 0): disturbances that cost", number)
	if point.Regime == model.Omega {
		text = fmt.Sprintf("(omega, %s): no finite total cost breaks the objective; disturbances that cost", number)
		measure = "a step " + measure
	}
	least, most := legible(point.Value), legible(point.Value)
	if p.open() {
		least, most = decimal(*p.Lower), decimal(*p.Upper)
	}
	switch attained := !expected || p.Attained != nil && *p.Attained; {
	case attained && p.open():
		return fmt.Sprintf("%s at most %s %s break the objective, and none that cost less than %s do.", text, most, measure, least)
	case attained:
		return fmt.Sprintf("%s at most %s %s break the objective, and no cheaper ones do.", text, most, measure)
	case p.open() || p.Attained == nil:
		return fmt.Sprintf("%s any more than %s %s break the objective, and none that cost less than %s do.", text, most, measure, least)
	}
	return fmt.Sprintf("%s any more than %s %s break the objective, and none that cost just that or less do.", text, most, measure)
}

func (c *Certificate) describeValue(q model.Query, ensures string) string {
	against := "Undisturbed"
	if budget := c.Setting.Budget; budget != nil && budget.sign() > 0 {
		against = fmt.Sprintf("Against disturbances that cost at most %s %s",
			legible(budget.number()), measures[c.Setting.Measure == model.Expected.String()])
	}
	number := "probability"
	if q.Reward != nil {
		number = "expected reward"
	}
	value, claim := "infinite", c.Claim
	if claim.open() {
		value = claim.interval()
	} else if !claim.Infinite {
		value = "exactly " + legible(claim.Value.number())
	}
	return fmt.Sprintf("%s, the %s %s that %s is %s.", against, map[bool]string{false: "greatest", true: "least"}[q.Minimize], number, ensures, value)
}

func (b Bounds) interval() string {
	return "between " + decimal(*b.Lower) + " and " + decimal(*b.Upper)
}

// decimal writes x as a decimal if that is exact and short.
func decimal(x Fraction) string {
	if digits, exact := x.Rat().FloatPrec(); exact && digits <= 30 {
		return x.Rat().FloatString(digits)
	}
	return legible(x.number())
}

// legible adds a decimal to a number that is too long to be shown in full.
func legible(x rational.Number) string {
	if x.Short() == x.String() {
		return x.String()
	}
	return x.Short() + " (" + x.Decimal(9) + ")"
}

// options returns the flags that give the setting.
func (s Setting) options() string {
	var flags []string
	add := func(flag string, values ...string) {
		for _, value := range values {
			flags = append(flags, flag+" "+strconv.Quote(value))
		}
	}
	add("--const", s.Constants...)
	add("--player", s.Players...)
	add("--disturb", s.Disturb...)
	if s.Initial != "" {
		add("--initial", s.Initial)
	}
	if s.Tremble {
		flags = append(flags, "--tremble")
	}
	if s.NoRecovery {
		flags = append(flags, "--no-recovery")
	}
	if s.Budget != nil {
		flags = append(flags, "--budget "+s.Budget.String())
	}
	if s.Measure != "" {
		flags = append(flags, "--measure "+s.Measure)
	}
	if len(flags) == 0 {
		return "none"
	}
	return strings.Join(flags, " ")
}

// printable escapes control characters, so that a certificate cannot forge or hide a line of the verdict.
func printable(text string) string {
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
