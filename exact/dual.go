package exact

import (
	"context"
	"math"

	"github.com/brink/brink/rational"
)

// runDual is the dual simplex method. From a basis at which no column lowers the cost, it brings the
// basic columns into their ranges and keeps that so. This is far shorter than phase 1 where no cost is
// negative, or where only ranges have changed since the basis was optimal.
//
// It only prepares for run, which starts from any basis. So it may stop at any point: at once if the
// basis is of another kind, and after limit steps in case it cycles.
func (s *simplex[T]) runDual(ctx context.Context, limit int64) {
	for s.pivots < limit && s.prepare(ctx) == nil {
		s.duals = s.factors.solveTransposed(s.basicCosts())
		if s.pivots == 0 {
			if improving, _ := s.chooseEntering(true); improving >= 0 {
				return
			}
		}
		position := s.chooseLeaving()
		if position < 0 {
			return
		}
		entering, direction := s.dualRatioTest(position)
		if entering < 0 {
			return
		}
		unit, rates := s.rates(entering, direction)
		leaving, ok := s.blocks(s.heading[position], position, rates[position])
		if !ok {
			return // rounding has made the row and the column disagree
		}
		s.pivot(entering, unit, rates, leaving)
	}
}

// chooseLeaving returns the position of the column that is farthest outside its range, or -1.
func (s *simplex[T]) chooseLeaving() int {
	leaving, farthest := -1, 0.0
	for position, j := range s.heading {
		excess, end := s.excess(j), s.columns[j].lower
		if excess == 0 {
			continue
		}
		if excess > 0 {
			end = s.columns[j].upper
		}
		if distance := s.Size(s.Sub(s.point[j], end)); leaving < 0 || distance > farthest {
			leaving, farthest = position, distance
		}
	}
	return leaving
}

// dualRatioTest returns the column that moves the one at a position towards its range at the least
// cost, and its direction, or the column -1. A small surcharge favours the large pivots among equals.
func (s *simplex[T]) dualRatioTest(position int) (entering, direction int) {
	const surcharge = 1e-12
	row := make([]T, len(s.heading))
	row[position] = s.From(rational.One())
	row = s.factors.solveTransposed(row)
	wanted := -s.excess(s.heading[position])
	entering, least := -1, math.Inf(1)
	for j := range s.columns {
		c := &s.columns[j]
		if s.standing[j] == basic || c.fixed {
			continue
		}
		var zero T
		rate := s.LessProduct(zero, c.entries, row)
		if way := wanted * s.Sign(rate); s.mayMove(j, way) {
			if ratio := (s.Size(s.LessProduct(c.cost, c.entries, s.duals)) + surcharge) / s.Size(rate); ratio < least {
				entering, direction, least = j, way, ratio
			}
		}
	}
	return entering, direction
}
