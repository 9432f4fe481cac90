package proofs

import (
	"fmt"
	"math/big"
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
	case c.Task == Prob:
		aim := map[bool]string{false: "greatest", true: "least"}[subject.Query.Minimize]
		lines = append(lines, fmt.Sprintf("Undisturbed, the %s %s that Player 1 can ensure is %s.",
			aim, map[bool]string{false: "probability", true: "expected reward"}[subject.Query.Reward != nil], c.Claim.describeValue()))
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
		lines = append(lines, "Worst case "+point.describe("on almost every run"))
	}
	if point := c.Claim.Expected; point != nil {
		lines = append(lines, "Expected "+point.describe("on average"))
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

func outcomes(path model.Path, game *model.Game) string {
	return fmt.Sprintf("Of %d states, %d won and %d lost; a run that reaches none of those %s.",
		game.NumStates(), path.Won.Len(), path.Lost.Len(), map[bool]string{true: "wins", false: "loses"}[path.EndlessWins])
}

func (p *Point) describe(measure string) string {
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
	if p.open() {
		enough := map[bool]string{false: "at most", true: "any more than"}[p.Attained != nil && !*p.Attained]
		return fmt.Sprintf("%s %s %s %s break the objective, and none that cost less than %s do.",
			text, enough, legible(p.Upper.number()), measure, legible(p.Lower.number()))
	}
	price := legible(point.Value)
	if p.Attained != nil && !*p.Attained {
		return fmt.Sprintf("%s any more than %s %s break the objective, and none that cost just that or less do.", text, price, measure)
	}
	return fmt.Sprintf("%s at most %s %s break the objective, and no cheaper ones do.", text, price, measure)
}

func (c Claim) describeValue() string {
	if c.open() {
		return fmt.Sprintf("%s: at least %s, and at most %s", c.interval(), legible(c.Lower.number()), legible(c.Upper.number()))
	}
	return "exactly " + legible(c.Value.number())
}

// open reports whether the bounds leave room for more than one number.
func (b Bounds) open() bool { return b.Lower != nil && b.Lower.cmp(*b.Upper) < 0 }

// interval gives the bounds in decimals, which are rounded outwards, and have enough digits to differ.
func (b Bounds) interval() string {
	digits, unit, width := 2, big.NewInt(100), b.Upper.minus(*b.Lower)
	for ; digits < 40 && width.times(Fraction{unit, one.den}).cmp(integer(10)) < 0; digits++ {
		unit.Mul(unit, big.NewInt(10))
	}
	rounded := func(x Fraction, sign int64) string {
		scaled := x.times(Fraction{unit, one.den}).times(integer(sign))
		floor := new(big.Int).Div(scaled.num, scaled.den)
		return Fraction{floor, unit}.times(integer(sign)).Rat().FloatString(digits)
	}
	return "between " + rounded(*b.Lower, 1) + " and " + rounded(*b.Upper, -1)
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
