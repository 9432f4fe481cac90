package problem

import (
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Shorten rounds the bounds of a verdict outwards, or else its exact number, to decimals that a
// person can read, and its number to one between them. Each moves by at most a fiftieth of epsilon.
func Shorten(v *engine.Verdict, epsilon rational.Number) {
	if v.Bounds == nil {
		v.Bounds = &model.Bounds{Lower: v.Point.Value, Upper: v.Point.Value}
	}
	lower, upper, ten := v.Bounds.Lower, v.Bounds.Upper, rational.Int(10)
	if lower.Sign()*upper.Sign() <= 0 {
		return
	}
	room, unit := lower.Abs(), rational.One()
	if upper.Sign() < 0 {
		room = upper.Abs()
	}
	for room = room.Mul(epsilon).Div(rational.Int(50)); unit.Cmp(room) > 0; {
		unit = unit.Div(ten)
	}
	v.Bounds = &model.Bounds{Lower: lower.Div(unit).Floor().Mul(unit), Upper: upper.Div(unit).Ceil().Mul(unit)}
	v.Point.Value = v.Point.Value.Div(unit).Add(rational.New(1, 2)).Floor().Mul(unit)
}

// Shown returns bounds as they are shown while the work goes on.
func Shown(lower, upper rational.Number) *model.Bounds {
	v := engine.Verdict{Bounds: &model.Bounds{Lower: lower, Upper: upper}}
	Shorten(&v, rational.New(1, 10_000_000))
	return v.Bounds
}
