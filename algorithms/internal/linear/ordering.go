package linear

import (
	"container/heap"
	"context"
	"errors"
	"math"
	"slices"
)

// pattern is an elimination order with the places of the factors' entries. Rows and columns are
// numbered by their place in that order, and the diagonal is left out.
type pattern struct {
	order, place           []int32
	firstLower, firstUpper []int32
	lower, upper           []int32 // each row of lower ascends
}

func (p *pattern) lowerRange(row int) (first, end int32) {
	return p.firstLower[row], p.firstLower[row+1]
}
func (p *pattern) upperRange(row int) (first, end int32) {
	return p.firstUpper[row], p.firstUpper[row+1]
}

const unlimited = math.MaxInt64

var errDense = errors.New("elimination would take too long")

// analyse finds the pattern, unless elimination would take more than the given number of operations.
// The order is Markowitz's: always the row with the least product of entries into and out of it.
func (s *System) analyse(ctx context.Context, operations int64) error {
	if s.pattern != nil {
		return nil
	}
	e := newElimination(s)
	for len(e.order) < s.size() {
		pivot := e.cheapest()
		if operations -= e.fill(pivot); operations < 0 {
			return errDense
		}
		if len(e.order)%256 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		e.eliminate(pivot)
	}
	s.pattern = e.pattern()
	return nil
}

// elimination is the graph of a matrix whose rows are being removed. The lists of a removed row stay
// as they were when it went, and so become its row of U and its column of L.
type elimination struct {
	out, in [][]int32 // in also holds removed rows
	inCount []int32   // without them
	removed []bool
	seen    []int64
	stamp   int64
	queue   candidates
	order   []int32
}

func newElimination(s *System) *elimination {
	n := s.size()
	e := &elimination{
		out: make([][]int32, n), in: make([][]int32, n), inCount: make([]int32, n),
		order: make([]int32, 0, n), removed: make([]bool, n), seen: make([]int64, n),
	}
	for _, column := range s.column {
		e.inCount[column]++
	}
	space := make([]int32, 2*len(s.column))
	for row := range n {
		outs, ins := s.first[row+1]-s.first[row], e.inCount[row]
		e.out[row], e.in[row], space = space[:0:outs], space[outs:outs:outs+ins], space[outs+ins:]
	}
	for row := range int32(n) {
		for _, column := range s.column[s.first[row]:s.first[row+1]] {
			if column == row {
				e.inCount[row]--
			} else {
				e.out[row], e.in[column] = append(e.out[row], column), append(e.in[column], row)
			}
		}
	}
	e.start()
	return e
}

// start removes the rows that cause next to no fill, which is faster without a heap, and queues the others.
func (e *elimination) start() {
	const slightFill = 4
	n := int32(len(e.out))
	for row := range n {
		if e.fill(row) <= slightFill {
			e.eliminate(row)
		}
	}
	e.queue = candidates{rows: make([]int32, 0, int(n)-len(e.order)), place: make([]int32, n), key: make([]int64, n)}
	for row := range n {
		if !e.removed[row] {
			e.queue.place[row], e.queue.key[row] = int32(len(e.queue.rows)), e.fill(row)
			e.queue.rows = append(e.queue.rows, row)
		}
	}
	heap.Init(&e.queue)
}

func (e *elimination) fill(row int32) int64 { return int64(e.inCount[row]) * int64(len(e.out[row])) }

func (e *elimination) cheapest() int32 {
	row := e.queue.rows[0]
	heap.Pop(&e.queue)
	return row
}

func (e *elimination) eliminate(pivot int32) {
	e.in[pivot] = slices.DeleteFunc(e.in[pivot], func(row int32) bool { return e.removed[row] })
	e.removed[pivot], e.order = true, append(e.order, pivot)
	for _, row := range e.in[pivot] {
		e.stamp++
		list, seen, stamp := e.out[row], e.seen, e.stamp
		at := 0
		for i, column := range list {
			if seen[column] = stamp; column == pivot {
				at = i
			}
		}
		list[at], seen[row] = list[len(list)-1], stamp
		list = list[:len(list)-1]
		for _, column := range e.out[pivot] {
			if seen[column] != stamp {
				list, e.in[column] = append(list, column), append(e.in[column], row)
				e.inCount[column]++
			}
		}
		e.out[row] = list
	}
	for _, column := range e.out[pivot] {
		e.inCount[column]--
		e.queue.update(column, e.fill(column))
	}
	for _, row := range e.in[pivot] {
		e.queue.update(row, e.fill(row))
	}
}

func (e *elimination) pattern() *pattern {
	n := len(e.order)
	p := &pattern{order: e.order, place: make([]int32, n), firstLower: make([]int32, n+2), firstUpper: make([]int32, 1, n+1)}
	for place, row := range e.order {
		p.place[row] = int32(place)
	}
	entries := 0
	for _, columns := range e.out {
		entries += len(columns)
	}
	p.upper = make([]int32, 0, entries)
	for _, pivot := range e.order {
		for _, column := range e.out[pivot] {
			p.upper = append(p.upper, p.place[column])
		}
		p.firstUpper = append(p.firstUpper, int32(len(p.upper)))
		for _, row := range e.in[pivot] {
			p.firstLower[p.place[row]+2]++
		}
	}
	for i := 2; i < len(p.firstLower); i++ {
		p.firstLower[i] += p.firstLower[i-1]
	}
	p.lower = make([]int32, p.firstLower[n+1])
	for place, pivot := range e.order {
		for _, row := range e.in[pivot] {
			next := &p.firstLower[p.place[row]+1]
			p.lower[*next] = int32(place)
			*next++
		}
	}
	return p
}

// candidates is a heap of the remaining rows, by their fill.
type candidates struct {
	rows, place []int32
	key         []int64
}

func (c *candidates) Len() int           { return len(c.rows) }
func (c *candidates) Less(i, j int) bool { return c.key[c.rows[i]] < c.key[c.rows[j]] }
func (c *candidates) Push(any)           { panic("linear: rows only leave the heap") }

func (c *candidates) Swap(i, j int) {
	c.rows[i], c.rows[j] = c.rows[j], c.rows[i]
	c.place[c.rows[i]], c.place[c.rows[j]] = int32(i), int32(j)
}

func (c *candidates) Pop() any {
	c.rows = c.rows[:len(c.rows)-1]
	return nil
}

func (c *candidates) update(row int32, key int64) {
	if c.key != nil && c.key[row] != key {
		c.key[row] = key
		heap.Fix(c, int(c.place[row]))
	}
}
