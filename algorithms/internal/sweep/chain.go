package sweep

import (
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
)

// link is a quad of a move that is followed. The last one of a state names it, and holds the payoff
// at which the adversary would rather end the run.
type link struct {
	targets [4]arena.State
	shape   int32
	state   arena.State
	floor   float64
}

func (w *Sweeper) link(rows *Rows, first int32) {
	for more := true; more; first++ {
		q := &rows.quads[first]
		w.chain, more = append(w.chain, link{targets: q.targets, shape: q.shape, state: -1}), rows.shapes[q.shape].more
	}
}

// followerSign is 1 if the follower maximises the payoff.
func (w *Sweeper) followerSign() float64 {
	if w.Leader == arena.Controller {
		return 1
	}
	return -1
}

// follow sweeps only the chain, which takes a fraction of the time. It returns the greatest relative change.
func (w *Sweeper) follow(rows *Rows) (change float64) {
	payoffs, shapes, price, scale, bonus, sign := w.Payoffs, rows.shapes, w.Price, w.Scale, w.Bonus, w.followerSign()
	sum, rival := 0.0, math.Inf(-1)
	for i := range w.chain {
		l := &w.chain[i]
		n := &shapes[l.shape]
		if sum = (sum + (price*n.yield[0] - n.yield[1])) + n.expect(&l.targets, payoffs); l.state < 0 {
			if !n.more {
				rival, sum = max(rival, sign*sum), 0
			}
			continue
		}
		if rival > sign*sum {
			sum = sign * rival
		}
		here := &payoffs[l.state]
		size := math.Abs(*here) + scale
		if sum += bonus * size; sum < l.floor {
			sum = l.floor
		}
		if step := math.Abs(sum - *here); step > change*size {
			change = step / size
		}
		*here, sum, rival = sum, 0, math.Inf(-1)
	}
	return change
}

// followPairs is follow for a payoff that is split into gain and cost.
func (w *Sweeper) followPairs(rows *Rows) (change float64) {
	payoffs, pairs, shapes, price, scale, sign := w.Payoffs, w.Pairs, rows.shapes, w.Price, w.Scale, w.followerSign()
	var gain, cost, rivalGain, rivalCost float64
	rival := math.Inf(-1)
	for i := range w.chain {
		l := &w.chain[i]
		n := &shapes[l.shape]
		if gain, cost = n.expectPair(&l.targets, pairs, gain, cost); n.more {
			continue
		}
		payoff := price*gain - cost
		if rival > sign*payoff {
			payoff, gain, cost = sign*rival, rivalGain, rivalCost
		}
		if l.state < 0 {
			rival, rivalGain, rivalCost, gain, cost = sign*payoff, gain, cost, 0, 0
			continue
		}
		if payoff < price*w.LeastGain { // a chain that pays for long overshoots, and a slow leak would keep that
			payoff, gain, cost = price*w.LeastGain, w.LeastGain, 0
		}
		here, pair := &payoffs[l.state], &pairs[l.state]
		size := math.Abs(*here) + scale
		if step := math.Abs(payoff - *here); step > change*size {
			change = step / size
		}
		*here, pair[0], pair[1], gain, cost, rival = payoff, gain, cost, 0, 0, math.Inf(-1)
	}
	return change
}

// Progress is what the last round did. Its zero value stands before the first.
type Progress struct {
	Change    float64 // the greatest relative one, in a sweep of all moves
	Switches  int
	earlier   int // the switches of the round before
	Sweeps    int // of all rounds, and of either kind
	OrderedAt int // the sweep at which the rows were last put in order
	Work      int // the same, with a sweep of all moves weighed as several of the chain
	Crawled   int // the sweeps of the chain that gained little
	Local     int // the sweeps that the caller has given to restless states alone
	// Hasty lets a round extrapolate, or end with Restless. It requires that the values converge.
	Hasty bool
	// Restless, unless nil, holds the few states that keep the chain from settling, in the order of the rows.
	Restless []arena.State

	hastenAt, failures int // the sweep from which to try [Sweeper.hasten] again, and how often in a row it has not helped
}

func (w *Sweeper) followAny(rows *Rows, p *Progress) (change float64) {
	if p.Sweeps, p.Work = p.Sweeps+1, p.Work+1; w.Pairs != nil {
		return w.followPairs(rows)
	}
	return w.follow(rows)
}

// Round is one sweep of all moves, and then more of the chain: the more, the fewer choices have just
// changed. While they keep doing so, it sweeps backwards first, since a better route may run against the order.
func (w *Sweeper) Round(rows *Rows, held arena.Role, tolerance float64, p *Progress) {
	const mostFollowed, fewestFollowed, gainedInARound, caughtUp, sweepWeight = 32, 3, 1000, 8, 4
	const crawl, firstHastened = 0.85, 16 / ladder.Shrink
	if w.near, p.Restless = math.Inf(1), nil; p.Sweeps > 0 {
		w.near = caughtUp * p.Change
	}
	turned := 0
	if 3*p.Switches > 2*p.earlier && p.earlier > 0 && held != w.Leader {
		_, turned = w.Sweep(rows, held, true)
		p.Work += sweepWeight
	}
	p.earlier, w.linking, w.chain = p.Switches, true, slices.Grow(w.chain[:0], rows.Len()+rows.Len()/8)
	p.Change, p.Switches = w.Sweep(rows, held, false)
	w.linking = false
	p.Sweeps, p.Work = p.Sweeps+1, p.Work+sweepWeight
	most := max(fewestFollowed, min(mostFollowed, rows.Len()/(1+2*p.Switches)))
	for last, done := p.Change, 1; done <= most && last > max(tolerance/2, p.Change/gainedInARound) && p.Change > tolerance; done++ {
		before := last
		if last = w.followAny(rows, p); last < crawl*before {
			continue
		}
		if p.Crawled++; !p.Hasty || done%fewestFollowed != 0 || p.Sweeps < max(p.hastenAt, firstHastened) {
			continue
		}
		leapt := w.hasten(rows, tolerance, p)
		if p.Restless != nil {
			break
		}
		if p.failures++; leapt {
			p.failures = 0
		} else {
			p.hastenAt = p.Sweeps + 4<<p.failures
		}
	}
	p.Switches = max(p.Switches, turned)
}
