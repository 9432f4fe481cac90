package proofs

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/words"
)

// describe says what an accepted certificate proves, and under which setting, one fact a line.
func describe(c *Certificate, subject Subject, silent int) string {
	if c.Task == Prob {
		subject.Objective = nil
	}
	lines := []string{"Property: " + c.Setting.Property, "Read as: " + words.AsParsed(subject.Game, subject.Objective, subject.Query), "Options: " + c.Setting.options()}
	if len(subject.Game.Players()) > 1 {
		lines = append(lines, "Player 1: "+words.Quoted(subject.Game.Controllers())+", of the players "+words.Quoted(subject.Game.Players()))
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
		lines[i] = words.Printable(line)
	}
	return strings.Join(lines, "\n")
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
	least, most := words.Legible(point.Value), words.Legible(point.Value)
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
	if budget := c.Setting.Budget; budget != nil && budget.q.Sign() > 0 {
		against = fmt.Sprintf("Against disturbances that cost at most %s %s",
			words.Legible(budget.q.Number()), measures[c.Setting.Measure == model.Expected.String()])
	}
	number := "probability"
	if q.Reward != nil {
		number = "expected reward"
	}
	value, claim := "infinite", c.Claim
	if claim.open() {
		value = claim.interval()
	} else if !claim.Infinite {
		value = "exactly " + words.Legible(claim.Value.q.Number())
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
	return words.Legible(x.q.Number())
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
