package exact

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/rational"
)

const (
	refactorEvery = 40 // exchanges
	blandAfter    = 20 // consecutive steps of length zero
)

var errOutOfSteps = errors.New("the simplex method ran out of steps")

// simplex is the primal revised simplex method with bounded variables, from any basis.
//
// While some basic variable is outside its range it lowers the sum of the excesses (phase 1), and
// then the cost (phase 2). It follows Dantzig's rule, but Bland's once it stalls, until the point
// moves. Bland's rule cannot cycle and every move lowers the phase's objective, so in exact
// arithmetic the method ends.
type simplex[T any] struct {
	field[T]
	Basis
	factors *factors[T]
	columns []column[T]
	heading []int // the basic column at each position
	point   []T   // by column

	stalled int // steps since the point last moved
	pivots  int64

	duals []T // of the last pricing, by row
	ray   []T // by column, once the problem is found unbounded
}

func newSimplex[T any](f field[T], p *Problem, start *Basis) *simplex[T] {
	return &simplex[T]{
		field: f, factors: &factors[T]{field: f}, Basis: Basis{start.variables, slices.Clone(start.standing)},
		columns: columnsOf(f, p), point: make([]T, len(start.standing)),
	}
}

// run pivots until the outcome is known, or until it has made limit steps in all.
func (s *simplex[T]) run(ctx context.Context, limit int64) (Status, error) {
	for {
		if err := s.prepare(ctx); err != nil {
			return 0, err
		}
		feasible := s.price()
		entering, direction := s.chooseEntering(feasible)
		switch {
		case entering < 0 && feasible:
			return Optimal, nil
		case entering < 0:
			return Infeasible, nil
		case s.pivots >= limit:
			return 0, errOutOfSteps
		case !s.step(entering, direction):
			return Unbounded, nil
		}
	}
}

// prepare comes before every step. It factorises the basis if that is due.
func (s *simplex[T]) prepare(ctx context.Context) error {
	if len(s.factors.steps) == 0 || len(s.factors.exchanges) >= refactorEvery {
		return s.refactor(ctx)
	}
	return context.Cause(ctx)
}

// excess returns 1 if a column is above its range, -1 if it is below, and else 0.
func (s *simplex[T]) excess(j int) int {
	switch c := &s.columns[j]; {
	case c.hasLower && s.Compare(s.point[j], c.lower) < 0:
		return -1
	case c.hasUpper && s.Compare(s.point[j], c.upper) > 0:
		return 1
	}
	return 0
}

// price sets the duals for the objective of the current phase, and reports whether that is phase 2.
func (s *simplex[T]) price() (feasible bool) {
	costs := make([]T, len(s.heading))
	feasible = true
	for position, j := range s.heading {
		if excess := s.excess(j); excess != 0 {
			costs[position], feasible = s.From(rational.Int(int64(excess))), false
		}
	}
	if feasible {
		costs = s.basicCosts()
	}
	s.duals = s.factors.solveTransposed(costs)
	return feasible
}

func (s *simplex[T]) basicCosts() []T {
	costs := make([]T, len(s.heading))
	for position, j := range s.heading {
		costs[position] = s.columns[j].cost
	}
	return costs
}

// mayMove reports whether a non-basic column that is not fixed can go up (1) or down (-1).
func (s *simplex[T]) mayMove(j, direction int) bool {
	if s.standing[j] == atUpper {
		return direction < 0
	}
	return direction > 0 || direction < 0 && !s.columns[j].hasLower
}

// chooseEntering returns a column that lowers the objective if it moves up (1) or down (-1), or the
// column -1 if there is none.
func (s *simplex[T]) chooseEntering(feasible bool) (entering, direction int) {
	entering, steepest := -1, 0.0
	for j := range s.columns {
		c := &s.columns[j]
		if s.standing[j] == basic || c.fixed {
			continue
		}
		var cost T
		if feasible {
			cost = c.cost
		}
		reduced := s.LessProduct(cost, c.entries, s.duals)
		sign := s.Sign(reduced)
		if !s.mayMove(j, -sign) {
			continue
		}
		if s.stalled >= blandAfter {
			return j, -sign
		}
		if size := s.Size(reduced); entering < 0 || size > steepest {
			entering, direction, steepest = j, -sign, size
		}
	}
	return entering, direction
}

// blocker is a column that reaches an end of its range after a step of some length.
type blocker[T any] struct {
	column   int
	position int // -1 for the entering column
	end      standing
	length   T
}

// step moves the entering column as far as it can go, and reports false if nothing stops it.
func (s *simplex[T]) step(entering, direction int) bool {
	unit, rates := s.rates(entering, direction)
	first, blocked := s.firstBlocker(entering, unit, rates)
	if !blocked {
		s.ray = make([]T, len(s.columns))
		s.ray[entering] = unit
		for position, rate := range rates {
			s.ray[s.heading[position]] = rate
		}
		return false
	}
	s.pivot(entering, unit, rates, first)
	return true
}

// rates returns how fast the entering column moves, and by position how fast the basic ones do.
func (s *simplex[T]) rates(entering, direction int) (unit T, rates []T) {
	unit, rates = s.From(rational.Int(int64(direction))), make([]T, len(s.heading))
	s.Subtract(rates, unit, s.columns[entering].entries)
	return unit, s.factors.solve(rates)
}

// pivot moves the entering column until the blocker reaches its end, and exchanges the two.
func (s *simplex[T]) pivot(entering int, unit T, rates []T, first blocker[T]) {
	s.pivots++
	if s.stalled++; s.Sign(first.length) > 0 {
		s.stalled = 0
	}
	s.point[entering] = s.Add(s.point[entering], s.Mul(unit, first.length))
	for position, rate := range rates {
		if j := s.heading[position]; !s.IsZero(rate) {
			s.point[j] = s.Add(s.point[j], s.Mul(rate, first.length))
			rates[position] = s.Neg(s.Mul(unit, rate)) // the entering column in terms of the basis
		}
	}
	s.rest(first.column, first.end)
	if first.position >= 0 {
		s.standing[entering], s.heading[first.position] = basic, entering
		s.factors.replace(first.position, rates)
	}
}

// firstBlocker is the ratio test. Among equals it takes the least column under Bland's rule, and
// otherwise the largest pivot.
func (s *simplex[T]) firstBlocker(entering int, unit T, rates []T) (first blocker[T], blocked bool) {
	first, blocked = s.blocks(entering, -1, unit)
	for position, rate := range rates {
		b, ok := s.blocks(s.heading[position], position, rate)
		if !ok {
			continue
		}
		better := !blocked
		if blocked {
			switch order := s.Compare(b.length, first.length); {
			case order != 0:
				better = order < 0
			case s.stalled >= blandAfter:
				better = b.column < first.column
			default:
				better = first.position >= 0 && s.Size(rate) > s.Size(rates[first.position])
			}
		}
		if better {
			first, blocked = b, true
		}
	}
	return first, blocked
}

// blocks finds the end of its range that a column meets first when it moves at the given rate.
func (s *simplex[T]) blocks(j, position int, rate T) (b blocker[T], ok bool) {
	sign := s.Sign(rate)
	if sign == 0 {
		return b, false
	}
	c, excess := &s.columns[j], s.excess(j)
	b = blocker[T]{column: j, position: position, end: atLower}
	bound, ok := c.lower, c.hasLower
	if excess > 0 || excess == 0 && sign > 0 {
		b.end, bound, ok = atUpper, c.upper, c.hasUpper
	}
	if !ok || excess == sign {
		return b, false
	}
	if s.Compare(bound, s.point[j]) != 0 {
		b.length = s.Div(s.Sub(bound, s.point[j]), rate)
	}
	return b, true
}
