package sweep

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
)

// link is a quad of a chosen move, and the payoff at which the adversary would rather end the run.
type link struct {
	targets [4]arena.State
	shape   int32
	state   arena.State
	floor   float64
}

// Follow sweeps only the moves that the last [Sweeper.Sweep] of the rows chose, which takes a
// fraction of its time. It returns the greatest relative change.
func (w *Sweeper) Follow(rows *Rows) (change float64) {
	if w.Pairs != nil {
		return w.followPairs(rows)
	}
	payoffs, shapes, price, scale, bonus, sum := w.Payoffs, rows.shapes, w.Price, w.Scale, w.Bonus, 0.0
	for i := range w.chain {
		l := &w.chain[i]
		n, here := &shapes[l.shape], &payoffs[l.state]
		size := math.Abs(*here) + scale
		if sum += price*n.yield[0] - n.yield[1]; n.more {
			sum += n.expect(&l.targets, payoffs)
			continue
		}
		if sum = (sum + bonus*size) + n.expect(&l.targets, payoffs); sum < l.floor {
			sum = l.floor
		}
		if step := math.Abs(sum - *here); step > change*size {
			change = step / size
		}
		*here, sum = sum, 0
	}
	return change
}

func (w *Sweeper) followPairs(rows *Rows) (change float64) {
	payoffs, pairs, shapes, price, scale := w.Payoffs, w.Pairs, rows.shapes, w.Price, w.Scale
	var gain, cost float64
	for i := range w.chain {
		l := &w.chain[i]
		n := &shapes[l.shape]
		if gain, cost = n.expectPair(&l.targets, pairs, gain, cost); n.more {
			continue
		}
		here, pair, payoff := &payoffs[l.state], &pairs[l.state], price*gain-cost
		size := math.Abs(*here) + scale
		if step := math.Abs(payoff-*here) + splitWeight*math.Abs(cost-pair[1]); step > change*size {
			change = step / size
		}
		*here, pair[0], pair[1], gain, cost = payoff, gain, cost, 0, 0
	}
	return change
}

// Round is one sweep, and then more of the chosen moves alone: the more, the fewer choices have just
// changed. It returns the change in the first, its switches, and the number of all sweeps.
func (w *Sweeper) Round(rows *Rows, held arena.Role, tolerance float64) (change float64, switches, sweeps int) {
	const mostFollowed, fewestFollowed, gainedInARound = 24, 3, 1000
	change, switches = w.Sweep(rows, held, false)
	most := max(fewestFollowed, min(mostFollowed, rows.Len()/(1+8*switches)))
	for last := change; sweeps < most && last > max(tolerance/2, change/gainedInARound) && change > tolerance; sweeps++ {
		last = w.Follow(rows)
	}
	return change, switches, sweeps + 1
}
