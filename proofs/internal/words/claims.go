package words

import (
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// measures says how costs are counted, by whether that is in expectation.
var measures = map[bool]string{false: "on almost every run", true: "on average"}

// Point says what a breaking point means. The bounds are nil if its number is exact, and attained if that is left open.
func Point(point model.BreakingPoint, bounds *model.Bounds, expected bool, attained *bool) string {
	if point.Regime == model.Unbreakable {
		return point.String() + ": no disturbances break the objective."
	}
	number, least, most := point.Value.Short(), Legible(point.Value), Legible(point.Value)
	if bounds != nil {
		number, least, most = Between(*bounds), decimal(bounds.Lower), decimal(bounds.Upper)
	}
	text, measure := fmt.Sprintf("(%s, 0): disturbances that cost", number), measures[expected]
	if point.Regime == model.Omega {
		text = fmt.Sprintf("(omega, %s): no finite total cost breaks the objective; disturbances that cost", number)
		measure = "a step " + measure
	}
	switch breaks := !expected || attained != nil && *attained; {
	case breaks && bounds != nil:
		return fmt.Sprintf("%s at most %s %s break the objective, and none that cost less than %s do.", text, most, measure, least)
	case breaks:
		return fmt.Sprintf("%s at most %s %s break the objective, and no cheaper ones do.", text, most, measure)
	case bounds != nil || attained == nil:
		return fmt.Sprintf("%s any more than %s %s break the objective, and none that cost less than %s do.", text, most, measure, least)
	}
	return fmt.Sprintf("%s any more than %s %s break the objective, and none that cost just that or less do.", text, most, measure)
}

// Value says what someone ensures against a budget.
func Value(q model.Query, budget rational.Number, expected bool, ensures, value string) string {
	against, number := "Undisturbed", "probability"
	if budget.Sign() > 0 {
		against = fmt.Sprintf("Against disturbances that cost at most %s %s", Legible(budget), measures[expected])
	}
	if q.Reward != nil {
		number = "expected reward"
	}
	return fmt.Sprintf("%s, the %s %s that %s is %s.", against, map[bool]string{false: "greatest", true: "least"}[q.Minimize], number, ensures, value)
}

// Between words an interval.
func Between(b model.Bounds) string {
	return "between " + decimal(b.Lower) + " and " + decimal(b.Upper)
}

// decimal writes x as a decimal if that is exact and short.
func decimal(x rational.Number) string {
	if digits, exact := x.Rat().FloatPrec(); exact && digits <= 30 {
		return x.Rat().FloatString(digits)
	}
	return Legible(x)
}
