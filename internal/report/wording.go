// Package report presents answers: as text for people, and as JSON. Package visual adds pictures.
//
// It computes nothing about a game. Every name that comes from a model is escaped for the medium.
package report

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// ShownDigits is how many digits of a decimal are shown.
const ShownDigits = 8

// Wording holds what the choice of words depends on.
type Wording struct {
	Costs       bool // some disturbance costs more than 1, so prices are costs and not counts
	Approximate bool
	Reward      bool // the number is an expected reward, and not a probability
	// UpperBound is set for P< and P<=, whose objective is about the complement of what the user wrote.
	UpperBound bool
	// Sides says who Player 1 is; it is empty unless the model has several players.
	Sides string
}

// WordingFor returns the wording for answers about a game.
func WordingFor(game *model.Game, approximate bool) Wording {
	w := Wording{Approximate: approximate, Sides: sides(game)}
	for m := 0; m < game.NumMoves() && !w.Costs; m++ {
		w.Costs = game.Cost(model.Move(m)) > 1
	}
	return w
}

func sides(game *model.Game) string {
	own := game.Controllers()
	others := slices.DeleteFunc(game.Players(), func(name string) bool { return slices.Contains(own, name) })
	if len(own)+len(others) < 2 {
		return ""
	}
	list := func(names []string) string {
		if len(names) == 0 {
			return "nobody"
		}
		return Printable(`"` + strings.Join(names, `" and "`) + `"`)
	}
	return "Player 1 is " + list(own) + ", against " + list(others) + "."
}

// Notes returns the lines that close every answer.
func (w Wording) Notes() (text string) {
	if w.Sides != "" {
		text = w.Sides + "\n"
	}
	if w.Approximate {
		text += "Approximate: computed in floating point.\n"
	}
	return text
}

// AsWritten turns the number that an objective bounds into the one that the user wrote.
func (w Wording) AsWritten(x rational.Number) rational.Number {
	if w.UpperBound && !w.Reward {
		return rational.One().Sub(x)
	}
	return x
}

// Number returns x as a fraction, shortened if it is long, and as a decimal.
func (w Wording) Number(x rational.Number) string {
	if w.Approximate || x.IsInt() {
		return w.Digits(x)
	}
	return x.Short() + " = " + x.Decimal(ShownDigits)
}

// Digits returns the first digits of x.
func (w Wording) Digits(x rational.Number) string {
	if w.Approximate && !x.IsInt() {
		return "about " + strconv.FormatFloat(x.Float64(), 'g', ShownDigits, 64)
	}
	return x.Decimal(ShownDigits)
}

// Brief returns x in one short form, for use inside a sentence.
func (w Wording) Brief(x rational.Number) string {
	if text := x.Short(); !w.Approximate && len(text) <= ShownDigits {
		return text
	}
	return w.Digits(x)
}

func point(p model.BreakingPoint, number func(rational.Number) string) string {
	switch p.Regime {
	case model.Finite:
		return number(p.Value)
	case model.Omega:
		return "omega, frequency " + number(p.Value)
	default:
		return "unbreakable"
	}
}

func (w Wording) amount(x rational.Number) string {
	unit := " disturbance"
	if w.Costs {
		unit = " cost unit"
	}
	if !x.IsOne() {
		unit += "s"
	}
	return w.Brief(x) + unit
}

func (w Wording) rate(x rational.Number) string { return w.amount(x) + " per step" }

const (
	failsUndisturbed = "It fails without any disturbance."
	neverFails       = "No adversary breaks it, however often it disturbs."
)

// worstMeaning says what a worst-case breaking point means for a strategy, which it calls "it".
func (w Wording) worstMeaning(p model.BreakingPoint) string {
	switch {
	case p.Regime == model.Unbreakable:
		return neverFails
	case p.Regime == model.Omega && p.Value.IsZero():
		return "No fixed budget breaks it. Unlimited disturbances do, even if they become ever rarer."
	case p.Regime == model.Omega:
		return "No fixed budget breaks it. It takes " + w.rate(p.Value) + ", kept up for ever."
	case p.Value.IsZero():
		return failsUndisturbed
	default:
		return "A budget of " + w.amount(p.Value) + " per run breaks it; no smaller budget does."
	}
}

// expectedMeaning is worstMeaning for the expected measure.
func (w Wording) expectedMeaning(p model.BreakingPoint, attained bool) string {
	lead, price := "", w.amount(p.Value)
	if p.Regime == model.Omega {
		lead, price = "No finite average breaks it. ", w.rate(p.Value)
	}
	switch {
	case p.Regime == model.Unbreakable:
		return neverFails
	case !attained:
		return lead + "Any average above " + price + " breaks it; exactly that average does not."
	case p.Regime == model.Omega && p.Value.IsZero():
		return lead + "Endless disturbances do, even if they become ever rarer."
	case p.Value.IsZero():
		return failsUndisturbed
	default:
		return lead + "An average of " + price + " breaks it; no smaller average does."
	}
}

// Printable replaces the characters that a terminal would obey, or XML refuse, and not show.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if r == '\t' || r == '\n' || r == '\r' {
			return ' '
		}
		if !unicode.IsGraphic(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// Count returns a number with its noun, as in "1 state" and "2 states".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
