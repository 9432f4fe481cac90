package exact

import (
	"context"

	"github.com/brink/brink/rational"
)

// Basis says of every variable and every row whether it is basic, or else at which end of its
// range it rests. It fits any problem with as many variables and rows as the one it came from.
type Basis struct {
	variables int
	standing  []standing // of the variables, then of the rows
}

type standing uint8

const (
	atLower standing = iota // or at 0, if the range has no end
	atUpper
	basic
)

// slackBasis returns the basis that consists of the rows.
func slackBasis(p *Problem) *Basis {
	b := &Basis{len(p.variables), make([]standing, len(p.variables)+len(p.rows))}
	for i := range p.rows {
		b.standing[b.variables+i] = basic
	}
	return b
}

func (b *Basis) fits(p *Problem) bool {
	return b.variables == len(p.variables) && len(b.standing) == len(p.variables)+len(p.rows)
}

// column is a variable of the form Ax − r = 0, in which each row's value r is a variable too.
type column[T any] struct {
	entries            []entry[T] // by row
	cost, lower, upper T
	hasLower, hasUpper bool
	fixed              bool
}

func columnsOf[T any](f field[T], p *Problem) []column[T] {
	columns := make([]column[T], 0, len(p.variables)+len(p.rows))
	add := func(cost rational.Number, r Range, entries []entry[T]) {
		columns = append(columns, column[T]{entries, f.From(cost), f.From(r.Lower), f.From(r.Upper), r.HasLower, r.HasUpper, r.single()})
	}
	for _, v := range p.variables {
		add(v.cost, v.Range, nil)
	}
	minusOne := f.From(rational.Int(-1))
	for i, r := range p.rows {
		add(rational.Number{}, r.Range, []entry[T]{{i, minusOne}})
		for _, term := range r.terms {
			c := &columns[term.Variable]
			c.entries = append(c.entries, entry[T]{i, f.From(term.Coefficient)})
		}
	}
	return columns
}

// refactor factorises the basis afresh and recomputes the point. Rows take the place of columns that
// depend on the others; each round adds a row to the basis, so the loop ends.
func (s *simplex[T]) refactor(ctx context.Context) error {
	for {
		s.heading = s.heading[:0]
		var matrix [][]entry[T]
		for j, standing := range s.standing {
			if standing == basic {
				s.heading, matrix = append(s.heading, j), append(matrix, s.columns[j].entries)
			}
		}
		fresh, err := factorise(ctx, s.field, matrix)
		if err != nil {
			return err
		}
		if s.factors = fresh; len(s.factors.steps) == len(s.heading) {
			s.recomputePoint()
			return nil
		}
		s.repairBasis()
	}
}

func (s *simplex[T]) repairBasis() {
	covered := make([]bool, len(s.heading))
	for _, j := range s.heading {
		s.standing[j] = atLower
	}
	for _, step := range s.factors.steps {
		s.standing[s.heading[step.position]], covered[step.row] = basic, true
	}
	for row, done := range covered {
		if !done {
			s.standing[s.variables+row] = basic
		}
	}
}

func (s *simplex[T]) recomputePoint() {
	rest := make([]T, len(s.heading))
	for j := range s.columns {
		if s.standing[j] != basic {
			s.rest(j, s.standing[j])
			s.Subtract(rest, s.point[j], s.columns[j].entries)
		}
	}
	for position, value := range s.factors.solve(rest) {
		s.point[s.heading[position]] = value
	}
}

// rest makes a column non-basic, at the wanted end of its range if it has that end.
func (s *simplex[T]) rest(j int, wanted standing) {
	var zero T
	switch c := &s.columns[j]; {
	case c.hasUpper && (wanted == atUpper || !c.hasLower):
		s.standing[j], s.point[j] = atUpper, c.upper
	case c.hasLower:
		s.standing[j], s.point[j] = atLower, c.lower
	default:
		s.standing[j], s.point[j] = atLower, zero
	}
}
