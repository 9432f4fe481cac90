package report

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Value names the figure that answers a query. The others are named as their measures.
const Value = "value"

// Infinity is the value of an infinite reward.
const Infinity = "infinity"

// Figure is one number of an answer. The value of a query is held as a breaking point too: a finite one or,
// for infinity, unbreakable.
type Figure struct {
	Name  string
	Point model.BreakingPoint
	// Low and High enclose the true number. Unless they are equal, Point is only some number between them.
	Low, High model.BreakingPoint
}

// Exactly returns a figure that is known in full.
func Exactly(name string, p model.BreakingPoint) Figure { return Figure{name, p, p, p} }

// ValueOf returns the exact value of a query.
func ValueOf(value rational.Number, infinite bool) Figure {
	if infinite {
		return Exactly(Value, model.BreakingPoint{Regime: model.Unbreakable})
	}
	return Exactly(Value, model.BreakingPoint{Value: value})
}

// Between returns the figure with other bounds, in its own regime.
func (f Figure) Between(low, high rational.Number) Figure {
	f.Low.Value, f.High.Value = low, high
	return f
}

// Exact reports whether the bounds meet.
func (f Figure) Exact() bool { return f.Low.Cmp(f.High) == 0 }

// Title returns what people call the figure.
func (f Figure) Title() string {
	if f.Name == model.Worst.String() {
		return "worst case"
	}
	return f.Name
}

// Figures returns the breaking points that an answer has.
func Figures(answer model.Answer) (list []Figure) {
	add := func(measure model.Measure, p *model.BreakingPoint, bounds *model.Bounds) {
		if p != nil && bounds != nil {
			list = append(list, Exactly(measure.String(), *p).Between(bounds.Lower, bounds.Upper))
		} else if p != nil {
			list = append(list, Exactly(measure.String(), *p))
		}
	}
	add(model.Worst, answer.Worst, answer.WorstBounds)
	add(model.Expected, answer.Expected, answer.ExpectedBounds)
	return list
}

// Named returns the figure of that name.
func Named(figures []Figure, name string) (Figure, bool) {
	if i := slices.IndexFunc(figures, func(f Figure) bool { return f.Name == name }); i >= 0 {
		return figures[i], true
	}
	return Figure{}, false
}

// Figure returns a figure in full: as a fraction and a decimal, or by its bounds.
func (w Wording) Figure(f Figure) string { return w.figure(f, w.Number) }

// Cell returns a figure in few characters.
func (w Wording) Cell(f Figure) string { return w.figure(f, w.Brief) }

// Estimate returns a figure as one number, for use inside a sentence.
func (w Wording) Estimate(f Figure) string {
	w.Approximate = w.Approximate || !f.Exact()
	return point(f.Point, w.Brief)
}

func (w Wording) figure(f Figure, number func(rational.Number) string) string {
	if f.Name == Value && f.Point.Regime == model.Unbreakable {
		return Infinity
	}
	if !f.Exact() {
		number = func(rational.Number) string { return Between(f.Low.Value, f.High.Value) }
	}
	return point(f.Point, number)
}

// Decimal returns x exactly: as a decimal where it has one, and else as a fraction.
func Decimal(x rational.Number) string {
	if places, exact := x.Rat().FloatPrec(); exact {
		return x.Rat().FloatString(places)
	}
	return x.String()
}

// Between returns two bounds as decimals, rounded outwards, with enough digits to show how far apart they are.
func Between(low, high rational.Number) string {
	scale, places := rational.One(), 0
	whole := func() bool { return low.Mul(scale).IsInt() && high.Mul(scale).IsInt() }
	for ; !whole() && high.Sub(low).Abs().Mul(scale).Cmp(rational.Int(10)) < 0; places++ {
		scale = scale.Mul(rational.Int(10))
	}
	decimal := func(scaled rational.Number) string { return scaled.Div(scale).Rat().FloatString(places) }
	return "between " + decimal(low.Mul(scale).Floor()) + " and " + decimal(high.Mul(scale).Ceil())
}
