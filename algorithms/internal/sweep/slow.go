package sweep

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
)

// hasten looks at why the chain's sweeps gain little. If few states still move, it lists them in p.Restless.
// If all move by steps that shrink at about one rate, it takes most of the remaining steps at once, and reports that.
func (w *Sweeper) hasten(rows *Rows, tolerance float64, p *Progress) (leapt bool) {
	const statesPerRestless, negligible, doubt, leastRate, mostSlowed, mostSteps = 4, 1e-3, 3, 0.75, 4, 1000
	before, change := w.steps(rows, p)
	for i, step := range before {
		s := rows.heads[i].state
		if math.Abs(w.Payoff(step)) > max(tolerance/2, negligible*change)*(math.Abs(w.Payoffs[s])+w.Scale) {
			if p.Restless = append(p.Restless, s); statesPerRestless*len(p.Restless) > rows.Len() {
				p.Restless = nil
				break
			}
		}
	}
	if p.Restless != nil {
		return false
	}
	after, _ := w.steps(rows, p)
	var xx, xy, yy float64
	for i := range after {
		x, y := w.Payoff(before[i]), w.Payoff(after[i])
		xx, xy, yy = xx+x*x, xy+x*y, yy+y*y
	}
	// The rate is put low by its spread, since a value that overshoots may be held there by a loop.
	mean := xy / xx
	rate := mean - doubt*math.Sqrt(max(0, yy/xx-mean*mean))
	if !(rate > leastRate && mean < 1 && 1-rate < mostSlowed*(1-mean)) {
		return false
	}
	left := min(mostSteps, rate/(1-rate))
	for i, step := range after {
		s := rows.heads[i].state
		if w.Payoffs[s] += left * w.Payoff(step); w.Pairs != nil {
			w.Pairs[s] = linear.Pair{w.Pairs[s][0] + left*step[0], w.Pairs[s][1] + left*step[1]}
		}
	}
	return true
}

// steps sweeps the chain once, and returns by how much that moved each state, in the order of the rows.
func (w *Sweeper) steps(rows *Rows, p *Progress) (steps []linear.Pair, change float64) {
	steps = make([]linear.Pair, rows.Len())
	for i := range steps {
		steps[i] = w.pair(rows.heads[i].state)
	}
	change = w.followAny(rows, p)
	for i, old := range steps {
		now := w.pair(rows.heads[i].state)
		steps[i] = linear.Pair{now[0] - old[0], now[1] - old[1]}
	}
	return steps, change
}

func (w *Sweeper) pair(s arena.State) linear.Pair {
	if w.Pairs == nil {
		return linear.Pair{0, -w.Payoffs[s]}
	}
	return w.Pairs[s]
}
