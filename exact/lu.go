package exact

import (
	"context"
	"math"
	"slices"
)

// entry is one element of a sparse vector.
type entry[T any] struct {
	at    int
	value T
}

// factors hold a basis matrix B as the steps of its Gaussian elimination, and the columns that were
// exchanged since, in product form. A position is the number of a column within B.
type factors[T any] struct {
	field[T]
	steps     []elimination[T]
	exchanges []exchange[T]
}

type elimination[T any] struct {
	row, position int
	pivot         T
	rest          []entry[T] // the pivot's row, by position
	multiples     []entry[T] // by row: how much of the pivot's row was taken from it
}

type exchange[T any] struct {
	position int
	pivot    T
	rest     []entry[T] // the new column in terms of the old basis, by position
}

func (f *factors[T]) quotient(a, pivot T) T {
	if f.IsZero(a) {
		return a
	}
	return f.Div(a, pivot)
}

// solve returns x, by position, with Bx = b. It overwrites b.
func (f *factors[T]) solve(b []T) []T {
	for i := range f.steps {
		f.Subtract(b, b[f.steps[i].row], f.steps[i].multiples)
	}
	x := make([]T, len(b))
	for i := len(f.steps) - 1; i >= 0; i-- {
		step := &f.steps[i]
		x[step.position] = f.quotient(f.LessProduct(b[step.row], step.rest, x), step.pivot)
	}
	for _, e := range f.exchanges {
		x[e.position] = f.quotient(x[e.position], e.pivot)
		f.Subtract(x, x[e.position], e.rest)
	}
	return x
}

// solveTransposed returns y, by row, with yB = c. It overwrites c.
func (f *factors[T]) solveTransposed(c []T) []T {
	for _, e := range slices.Backward(f.exchanges) {
		c[e.position] = f.quotient(f.LessProduct(c[e.position], e.rest, c), e.pivot)
	}
	y := make([]T, len(c))
	for i := range f.steps {
		step := &f.steps[i]
		y[step.row] = f.quotient(c[step.position], step.pivot)
		f.Subtract(c, y[step.row], step.rest)
	}
	for i := len(f.steps) - 1; i >= 0; i-- {
		step := &f.steps[i]
		y[step.row] = f.LessProduct(y[step.row], step.multiples, y)
	}
	return y
}

// replace puts a new column at a position. It takes the column as solve returns it.
func (f *factors[T]) replace(position int, column []T) {
	e := exchange[T]{position: position, pivot: column[position]}
	for at, value := range column {
		if at != position && !f.IsZero(value) {
			e.rest = append(e.rest, entry[T]{at, value})
		}
	}
	f.exchanges = append(f.exchanges, e)
}

// eliminator is the part of a matrix that has not been eliminated yet.
type eliminator[T any] struct {
	field[T]
	steps   []elimination[T]
	rows    [][]entry[T] // by position; nil once eliminated
	columns [][]int      // the rows that have an entry
	open    []int        // the positions without a pivot, and some that got one lately
	lone    []int        // positions that had one entry when last seen
	place   []int        // scratch, by position: one more than the index in the row being changed
}

// factorise eliminates the square matrix with the given columns, in Markowitz's order.
// It has fewer steps than columns if the matrix is singular.
func factorise[T any](ctx context.Context, f field[T], columns [][]entry[T]) (*factors[T], error) {
	n := len(columns)
	e := eliminator[T]{field: f, rows: make([][]entry[T], n), columns: make([][]int, n), place: make([]int, n)}
	for position, column := range columns {
		for _, element := range column {
			e.rows[element.at] = append(e.rows[element.at], entry[T]{position, element.value})
			e.columns[position] = append(e.columns[position], element.at)
		}
		e.open = append(e.open, position)
		if len(column) == 1 {
			e.lone = append(e.lone, position)
		}
	}
	for ctx.Err() == nil {
		row, position := e.choosePivot()
		if row < 0 {
			return &factors[T]{field: f, steps: e.steps}, nil
		}
		e.eliminate(row, position)
	}
	return nil, context.Cause(ctx)
}

// choosePivot returns an element that causes little fill, or the row -1 if none is left.
func (e *eliminator[T]) choosePivot() (row, position int) {
	for len(e.lone) > 0 {
		position, e.lone = e.lone[len(e.lone)-1], e.lone[:len(e.lone)-1]
		if row = e.shortestRow(position); row >= 0 && len(e.columns[position]) == 1 {
			return row, position
		}
	}
	e.open = slices.DeleteFunc(e.open, func(position int) bool { return len(e.columns[position]) == 0 })
	row, least := -1, math.MaxInt
	for _, candidate := range e.open {
		// A row is seldom much shorter than its column, so long columns are not searched.
		if others := len(e.columns[candidate]) - 1; others*others < least {
			if r := e.shortestRow(candidate); r >= 0 && others*(len(e.rows[r])-1) < least {
				row, position, least = r, candidate, others*(len(e.rows[r])-1)
			}
		}
	}
	return row, position
}

// shortestRow returns the shortest row with a usable pivot at a position, or -1.
func (e *eliminator[T]) shortestRow(position int) int {
	const stability = 0.1
	var needed float64
	if e.Rounds() {
		for _, r := range e.columns[position] {
			needed = max(needed, stability*e.Size(e.element(r, position)))
		}
	}
	best := -1
	for _, r := range e.columns[position] {
		if best >= 0 && len(e.rows[r]) >= len(e.rows[best]) {
			continue
		}
		if value := e.element(r, position); e.Sign(value) != 0 && (!e.Rounds() || e.Size(value) >= needed) {
			best = r
		}
	}
	return best
}

func (e *eliminator[T]) element(row, position int) T {
	return e.rows[row][e.index(row, position)].value
}

func (e *eliminator[T]) index(row, position int) int {
	return slices.IndexFunc(e.rows[row], func(x entry[T]) bool { return x.at == position })
}

// take removes an element from its row.
func (e *eliminator[T]) take(row, position int) T {
	i := e.index(row, position)
	value := e.rows[row][i].value
	e.rows[row] = slices.Delete(e.rows[row], i, i+1)
	return value
}

func (e *eliminator[T]) eliminate(row, position int) {
	step := elimination[T]{row: row, position: position, pivot: e.take(row, position)}
	step.rest, e.rows[row] = e.rows[row], nil
	for _, other := range e.columns[position] {
		if other != row {
			multiple := e.Div(e.take(other, position), step.pivot)
			step.multiples = append(step.multiples, entry[T]{other, multiple})
			e.subtractRow(other, multiple, step.rest)
		}
	}
	e.columns[position] = nil
	for _, x := range step.rest {
		e.columns[x.at] = slices.DeleteFunc(e.columns[x.at], func(r int) bool { return r == row })
		if len(e.columns[x.at]) == 1 {
			e.lone = append(e.lone, x.at)
		}
	}
	e.steps = append(e.steps, step)
}

// subtractRow takes a multiple of the pivot's row from another. An element that cancels stays, as 0.
func (e *eliminator[T]) subtractRow(row int, multiple T, pivotRow []entry[T]) {
	if e.IsZero(multiple) {
		return
	}
	for i, x := range e.rows[row] {
		e.place[x.at] = i + 1
	}
	for _, x := range pivotRow {
		product := e.Mul(multiple, x.value)
		if i := e.place[x.at] - 1; i >= 0 {
			e.rows[row][i].value = e.Sub(e.rows[row][i].value, product)
		} else {
			e.rows[row] = append(e.rows[row], entry[T]{x.at, e.Neg(product)})
			e.columns[x.at] = append(e.columns[x.at], row)
		}
	}
	for _, x := range e.rows[row] {
		e.place[x.at] = 0
	}
}
