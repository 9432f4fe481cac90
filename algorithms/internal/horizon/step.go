package horizon

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// arithmetic computes with values of one kind. A vector has one row for each place, with a value for each budget.
type arithmetic[T any] interface {
	// Weigh sets a value at the deadline to one of the game's weights.
	Weigh(x *T, weight int32)
	// Advance sets the 1 of the next vector from that of the last.
	Advance(one, last *T)
	// Sum sets a row to the weighted sum of rows.
	Sum(row []T, terms []term, vector []T)
	Compare(x, y *T) int
	// Tied reports whether a strategy may give up the one value for the other.
	Tied(x, y *T) bool
	// Charge adds a cost to a value.
	Charge(x *T, cost int32, one *T)
	// Pick returns the first of some places at which a pair (value, cost) starts that has the greatest
	// multiplier·value − cost or, with the sign −1, the least. Each lane has its multiplier.
	Pick(pairs []T, among []int, lane, sign int) int
	// Shorten may write the values, and the row of 1, in another way.
	Shorten(values, ones []T)
	// Enclose returns bounds on what a value stands for, after all steps.
	Enclose(x, one *T) interval
}

// interval holds a number. Its middle is the best guess.
type interval struct{ low, middle, high rational.Number }

func (v interval) negated() interval { return interval{v.high.Neg(), v.middle.Neg(), v.low.Neg()} }

func (v interval) plus(x rational.Number) interval {
	return interval{v.low.Add(x), v.middle.Add(x), v.high.Add(x)}
}

// unlimited stands for the budget that pays for every disturbance.
const unlimited = -1

const mostValues = 1 << 28 // in a vector

// sweep says what is computed on one way from the deadline to the start.
type sweep struct {
	width int  // of a row, which has the values for the budgets from 0 units up
	free  bool // disturbances cost nothing
	// play, unless nil, makes a row a lane, which is the value and the cost under an adversary that pays as it goes.
	// A second lane may follow, with the game in which the leader's moves are best.
	play *prices.Play
	// changes, unless nil, receives Player 1's choices by place and budget.
	changes [][]change
}

// newSweep returns the sweep for the budgets from 0 to top units, or for the unlimited one.
func (g *Game) newSweep(top int, record bool) sweep {
	s := sweep{width: max(top, 0) + 1, free: top == unlimited}
	if record && s.width <= mostValues/(len(g.open)+1) {
		s.changes = make([][]change, len(g.open)*s.width)
	}
	return s
}

// run returns the row at the start, and the slack of a play.
func (g *Game) run(ctx context.Context, precision ladder.Precision, s sweep) (row []interval, slack rational.Number, err error) {
	var signed [2]rational.Number // by lane
	if s.play != nil {
		if signed = [2]rational.Number{s.play.Multiplier, s.play.At}; g.maximizes {
			signed = [2]rational.Number{signed[0].Neg(), signed[1].Neg()}
		}
	}
	switch {
	case precision.Method != ladder.Exact:
		var numbers *floats
		if numbers, err = newFloats(g, signed, s.changes != nil); err == nil {
			row, err = stepBack(ctx, g, numbers, s)
			slack = numbers.slack()
		}
	case g.clock.Rewards() == nil:
		row, err = stepBack(ctx, g, newIntegers(g, signed), s)
	default:
		row, err = stepBack(ctx, g, fractions{g.weights, signed}, s)
	}
	return row, slack, err
}

type stepper[T any] struct {
	*Game
	arithmetic[T]
	sweep
	vectors [][]T // the latest ones; that for so many ticks left is at that number modulo their count
	left    int64
	later   [][]T // by ticks, the vector for so much later
	next    []T   // the vector for left
	allowed []move
	options []T // a row for each move of a state
	among   []int
}

func stepBack[T any](ctx context.Context, g *Game, numbers arithmetic[T], s sweep) ([]interval, error) {
	width, one := s.width, len(g.open)
	if width > mostValues/(one+1)/g.longest {
		return nil, fmt.Errorf("%w: %d budgets in each of %d states take more than %d values", model.ErrLimit, width, one, mostValues)
	}
	st := stepper[T]{Game: g, arithmetic: numbers, sweep: s}
	for range g.longest + 1 {
		st.vectors = append(st.vectors, make([]T, (one+1)*width))
	}
	st.next = st.vectors[0]
	for i := range st.next {
		switch p := i / width; {
		case s.play != nil && i%2 == 1: // nothing is left to pay
		case p == one:
			st.Weigh(&st.next[i], 1)
		case g.final[p] != 0:
			st.Weigh(&st.next[i], g.final[p])
		}
	}
	if g.steps == g.limit { // every move takes time, so the first vector is complete
		st.left = 1
	}
	// Once the vectors that a step reads are all the same, and it changes nothing, no later one will.
	for unchanged := 0; st.left <= g.limit && unchanged < g.longest; st.left++ {
		if unchanged++; st.step(ctx) || g.schedules != nil {
			unchanged = 0
		}
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
	}
	values := make([]interval, width)
	for b := range values {
		for _, t := range g.start {
			x := st.Enclose(&st.next[int(t.place)*width+b], &st.next[one*width])
			p, v := g.weights[t.weight], &values[b]
			*v = interval{v.low.Add(p.Mul(x.low)), v.middle.Add(p.Mul(x.middle)), v.high.Add(p.Mul(x.high))}
		}
	}
	return values, nil
}

// vector returns that for some ticks later.
func (st *stepper[T]) vector(ticks int64) []T {
	return st.vectors[(st.left-ticks+int64(len(st.vectors)))%int64(len(st.vectors))]
}

// step computes the values for the ticks that are left, in the places that a run can have reached by
// then. It reports whether any has changed.
func (st *stepper[T]) step(ctx context.Context) (changed bool) {
	last, one, settle := st.vector(1), len(st.open)*st.width, st.solve
	if st.next, st.later = st.vector(0), st.later[:0]; st.play != nil {
		settle = st.price
	}
	for ticks := range int64(len(st.vectors)) {
		st.later = append(st.later, st.vector(ticks))
	}
	differ := func(first int) {
		for i := first; !changed && i < first+st.width; i++ {
			changed = st.Compare(&st.next[i], &last[i]) != 0
		}
	}
	for i := one; i < len(st.next) && st.left > 0; i++ {
		st.Advance(&st.next[i], &last[i])
	}
	differ(one)
	p := 0
	for ; p < len(st.open) && int64(st.depth[p]) <= st.limit-st.left && (p%1024 > 0 || ctx.Err() == nil); p++ {
		if int64(st.earliest[p]) <= st.left {
			settle(p)
			differ(p * st.width)
		}
	}
	st.Shorten(st.next[:p*st.width], st.next[one:])
	return changed
}

// movesOf returns the moves of a place, less the actions that a given strategy does not play at this time.
func (st *stepper[T]) movesOf(p int) []move {
	all := st.moves[st.first[p]:st.first[p+1]]
	if st.schedules == nil || st.schedules[p] == nil {
		return all
	}
	turns := st.schedules[p]
	now := turns[sort.Search(len(turns), func(i int) bool { return turns[i].from > st.limit-st.left })-1]
	st.allowed = st.allowed[:0]
	for i, m := range all {
		if m.cost > 0 || i == now.action {
			st.allowed = append(st.allowed, m)
		}
	}
	return st.allowed
}

// follow sets a row to what a move yields. A vector for after the deadline is still all 0.
func (st *stepper[T]) follow(row []T, m move) {
	st.Sum(row, st.terms[m.first:m.end], st.later[m.ticks])
}

// solve sets the row of one place. Its owner picks an action, and the adversary may override it.
func (st *stepper[T]) solve(p int) {
	moves, width := st.movesOf(p), st.width
	row := st.next[p*width : (p+1)*width]
	if len(moves) == 1 {
		st.follow(row, moves[0])
		return
	}
	if need := len(moves) * width; len(st.options) < need {
		st.options = slices.Grow(st.options, need)[:need]
	}
	for i, m := range moves {
		if st.free || int64(m.cost) < int64(width)*st.unit {
			st.follow(st.options[i*width:(i+1)*width], m)
		}
	}
	adversary := 1 // the sign of a comparison that pleases it
	if st.maximizes {
		adversary = -1
	}
	owner, controlled := adversary, st.Arena.Controlled[st.open[p]]
	if controlled {
		owner = -adversary
	}
	for b := range row {
		best := -1
		for i, m := range moves {
			if at := i*width + b; m.cost == 0 && (best < 0 || st.Compare(&st.options[at], &st.options[best]) == owner) {
				best = at
			}
		}
		if st.changes != nil && controlled {
			st.record(p*width+b, moves, best)
		}
		for i, m := range moves {
			spent := 0
			if m.cost > 0 && !st.free {
				spent = int(m.cost) / int(st.unit)
			}
			if at := i*width + b - spent; m.cost > 0 && spent <= b && st.Compare(&st.options[at], &st.options[best]) == adversary {
				best = at
			}
		}
		// No other budget reads this option, and the swap reuses the storage of a long number.
		row[b], st.options[best] = st.options[best], row[b]
	}
}

// price sets the lanes of one place. The last plays the game, and shows the first the leader's move.
func (st *stepper[T]) price(p int) {
	moves, width := st.movesOf(p), st.width
	if need := len(moves) * width; len(st.options) < need {
		st.options = slices.Grow(st.options, need)[:need]
	}
	for i, m := range moves {
		st.follow(st.options[i*width:(i+1)*width], m)
		for at := 1; at < width && m.cost > 0; at += 2 {
			if at > 1 || !st.play.Free {
				st.Charge(&st.options[i*width+at], m.cost, &st.next[width*len(st.open)])
			}
		}
	}
	// pick returns the best move for Player 1, or for the adversary, which has an action to override or any that it likes.
	const anyAction = -1
	pick := func(lane, sign, action int) int {
		st.among = st.among[:0]
		for i, m := range moves {
			if m.cost > 0 && sign > 0 || m.cost == 0 && (action == anyAction || i == action) {
				st.among = append(st.among, i*width+2*lane)
			}
		}
		return st.Pick(st.options, st.among, lane, sign) / width
	}
	take := func(lane, move int) {
		best, row := st.options[move*width+2*lane:], st.next[p*width+2*lane:]
		row[0], row[1], best[0], best[1] = best[0], best[1], row[0], row[1]
	}
	last, action := width/2-1, anyAction
	if st.Arena.Controlled[st.open[p]] {
		action = pick(last, -1, anyAction)
	}
	taken := pick(last, 1, action)
	switch take(last, taken); {
	case last == 0:
	case st.play.Leader == arena.Controller:
		take(0, pick(0, 1, action))
	case taken == action: // the adversary passes
		take(0, pick(0, -1, anyAction))
	default: // floats have to see every pair that they take
		st.among = append(st.among[:0], taken*width)
		take(0, st.Pick(st.options, st.among, 0, 1)/width)
	}
}

// record notes the best action, unless the one for the later time is as good, or all are and none is noted yet.
func (st *stepper[T]) record(entry int, moves []move, best int) {
	good := func(i int) bool { return st.Tied(&st.options[i*st.width+best%st.width], &st.options[best]) }
	noted, needed := st.changes[entry], false
	if len(noted) > 0 {
		needed = !good(int(noted[len(noted)-1].action))
	}
	for i, m := range moves {
		needed = needed || len(noted) == 0 && m.cost == 0 && !good(i)
	}
	if needed {
		st.changes[entry] = append(noted, change{int32(st.limit - st.left), int32(best / st.width)})
	}
}
