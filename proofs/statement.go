package proofs

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/words"
	"github.com/brink/brink/rational"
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

func (p *Point) describe(expected bool) string {
	point, _ := model.ParseBreakingPoint(p.Transient, p.Frequency)
	return words.Point(point, p.room(), expected, p.Attained)
}

func (c *Certificate) describeValue(q model.Query, ensures string) string {
	var budget rational.Number
	if c.Setting.Budget != nil {
		budget = c.Setting.Budget.q.Number()
	}
	value := "infinite"
	if room := c.Claim.room(); room != nil {
		value = words.Between(*room)
	} else if !c.Claim.Infinite {
		value = "exactly " + words.Legible(c.Claim.Value.q.Number())
	}
	return words.Value(q, budget, c.Setting.Measure == model.Expected.String(), ensures, value)
}

// room returns the bounds if they are open, and else nil.
func (b Bounds) room() *model.Bounds {
	if !b.open() {
		return nil
	}
	return &model.Bounds{Lower: b.Lower.q.Number(), Upper: b.Upper.q.Number()}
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
