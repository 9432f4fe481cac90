package sweep

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
)

// hasten looks at why the chain's sweeps gain little. If few states still move, it lists them in p.Restless.
// If all move by steps that shrink at about one rate, it takes most of the remaining steps at once, and reports that.
func (w *Sweeper) hasten(rows *Rows, tolerance float64, p *Progress) (leapt bool) {
	const doubt, leastRate, mostSlowed, mostSteps = 3, 0.75, 4, 1000
	before, change := w.steps(rows, p)
	if p.Restless = w.restless(rows, before, tolerance, change); p.Restless != nil {
		return false
	}
	after, _ := w.steps(rows, p)
	var xx, xy, yy float64
	for i, y := range after {
		xx, xy, yy = xx+before[i]*before[i], xy+before[i]*y, yy+y*y
	}
	// The rate is put low by its spread, since a value that overshoots may be held there by a loop.
	mean := xy / xx
	rate := mean - doubt*math.Sqrt(max(0, yy/xx-mean*mean))
	if leapt = rate > leastRate && mean < 1 && 1-rate < mostSlowed*(1-mean); leapt {
		w.stretch(rows, min(mostSteps, rate/(1-rate)), p)
	}
	return leapt
}

// steps sweeps the chain once, and returns by how much that moved each payoff, in the order of the rows.
func (w *Sweeper) steps(rows *Rows, p *Progress) (steps []float64, change float64) {
	steps = make([]float64, rows.Len())
	for i := range steps {
		steps[i] = w.Payoffs[rows.heads[i].state]
	}
	change = w.followAny(rows, p)
	for i, old := range steps {
		steps[i] = w.Payoffs[rows.heads[i].state] - old
	}
	return steps, change
}

// restless returns the states whose steps matter beside the greatest change, or nil if they are many.
func (w *Sweeper) restless(rows *Rows, steps []float64, tolerance, change float64) (states []arena.State) {
	const statesPerRestless, negligible = 4, 1e-3
	for i, step := range steps {
		if s := rows.heads[i].state; math.Abs(step) > max(tolerance/2, negligible*change)*(math.Abs(w.Payoffs[s])+w.Scale) {
			if states = append(states, s); statesPerRestless*len(states) > len(steps) {
				return nil
			}
		}
	}
	return states
}

// stretch sweeps the chain once, and then takes so many more steps of the same size.
func (w *Sweeper) stretch(rows *Rows, more float64, p *Progress) {
	old := make([]linear.Pair, rows.Len())
	for i := range old {
		if s := rows.heads[i].state; w.Pairs != nil {
			old[i] = w.Pairs[s]
		} else {
			old[i][1] = -w.Payoffs[s]
		}
	}
	w.followAny(rows, p)
	for i, pair := range old {
		s := rows.heads[i].state
		if w.Payoffs[s] += more * (w.Payoffs[s] - w.Payoff(pair)); w.Pairs != nil {
			now := w.Pairs[s]
			w.Pairs[s] = linear.Pair{now[0] + more*(now[0]-pair[0]), now[1] + more*(now[1]-pair[1])}
		}
	}
}
