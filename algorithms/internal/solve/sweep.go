package solve

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
)

// sweeper is Gauss–Seidel value iteration in floats. Nothing that it finds is trusted.
type sweeper struct {
	Policy
	payoffs []float64
	pairs   []linear.Pair // unless nil, the gain and the cost that make up each payoff
	split   bool          // a payoff is not simply the gain

	price   float64
	endless linear.Pair
	giveUp  bool
	stops   *Stops
	stopper arena.Role

	// Sizes are relative to |payoff| + scale. An option must beat the one held by the margin, and
	// every step earns the bonus.
	scale, margin, bonus float64
}

func (sol *Solution) newSweeper() *sweeper {
	const leastScale = 1e-250
	g, price := sol.Game, sol.Terms.Price.Float64()
	w := &sweeper{
		Policy: sol.Policy, payoffs: make([]float64, len(sol.Floats)), pairs: sol.Floats, split: !sol.costless() || price != 1,
		price: price, endless: linear.Pair{float64(g.endlessGain())}, giveUp: g.mayGiveUp(), stops: sol.Terms.Stops, stopper: g.StopOwner,
		scale: max(leastScale, price*g.Scale), margin: max(2*floatTolerance, sol.Precision.Tolerance/4),
	}
	if sol.Precision.Tolerance == 0 {
		w.scale = leastScale
	}
	for s, pair := range sol.Floats {
		w.payoffs[s] = w.payoff(pair)
	}
	return w
}

func (w *sweeper) payoff(pair linear.Pair) float64 { return w.price*pair[0] - pair[1] }

func (w *sweeper) load(pairs []linear.Pair, members []arena.State) {
	for _, s := range members {
		w.payoffs[s] = w.payoff(pairs[s])
	}
}

// pick is one side's best option so far, with its row or −1, and its payoff with and without the margin.
type pick struct {
	option      arena.Move
	row         int32
	payoff, key float64
}

// offer weighs an option for a side that maximises sign·payoff, and now holds another by an edge.
func (p *pick) offer(option, holder arena.Move, row int32, payoff, sign, edge float64) {
	key := sign * payoff
	if option == holder {
		key += edge
	}
	if key > p.key {
		*p = pick{option, row, payoff, key}
	}
}

// sweep applies the Bellman operator to each state in turn. The held side keeps its options. It
// returns the greatest relative change, and in how many states another option now takes effect.
func (w *sweeper) sweep(rows *rows, held arena.Role, backwards bool) (change float64, switches int) {
	last, payoffs := len(rows.heads)-2, w.payoffs
	for place := range last + 1 {
		if backwards {
			place = last - place
		}
		h, end := rows.heads[place], rows.heads[place+1].first
		s := h.state
		here, stop := payoffs[s], w.stops != nil && w.stops.Offered[s]
		size := math.Abs(here) + w.scale
		best := pick{option: w.Controller[s], key: math.Inf(-1)}
		before, holder := w.Played(s), w.Adversary[s]
		if best.option != arena.NoMove {
			edge := w.edge(held == arena.Controller, size)
			for r := h.first; r < h.adversary; r++ {
				best.offer(rows.moves[r].move, w.Controller[s], r, w.rowPayoff(rows, r)+w.bonus*size, -1, edge)
			}
			if stop && w.stopper == arena.Controller {
				best.offer(Stop, w.Controller[s], -1, w.payoff(w.stops.Floats[s]), -1, edge)
			}
			w.Controller[s], best.option, best.key = best.option, Pass, best.payoff
		}
		edge := w.edge(held == arena.Adversary, size)
		if holder == Pass {
			best.key += edge
		}
		for r := h.adversary; r < end; r++ {
			best.offer(rows.moves[r].move, holder, r, w.rowPayoff(rows, r)+w.bonus*size, 1, edge)
		}
		if stop && w.stopper == arena.Adversary {
			best.offer(Stop, holder, -1, w.payoff(w.stops.Floats[s]), 1, edge)
		}
		if w.giveUp {
			best.offer(GiveUp, holder, -1, w.price*w.endless[0], 1, edge)
		}
		if w.Adversary[s], payoffs[s] = best.option, best.payoff; w.Played(s) != before {
			switches++
		}
		step := math.Abs(best.payoff - here)
		if w.split && w.pairs != nil {
			// The split matters less than the payoff, and settles later.
			const splitWeight = 0.01
			pair := w.pair(rows, s, best.row)
			step, w.pairs[s] = step+splitWeight*math.Abs(pair[1]-w.pairs[s][1]), pair
		} else if w.pairs != nil {
			w.pairs[s][0] = best.payoff
		}
		if !(step <= change*size) {
			change = step / size
		}
	}
	return change, switches
}

func (w *sweeper) edge(held bool, size float64) float64 {
	if held {
		return math.MaxFloat64
	}
	return w.margin * size
}

func (w *sweeper) rowPayoff(rows *rows, r int32) (sum float64) {
	first, end := rows.moves[r].first, rows.moves[r+1].first
	if rows.yields != nil {
		sum = w.payoff(rows.yields[r])
	}
	if first == end {
		return sum + w.price*w.endless[0]
	}
	chances, payoffs := rows.chances[first:end], w.payoffs
	for e, t := range rows.targets[first:end] {
		sum += chances[e] * payoffs[t]
	}
	return sum
}

// pair returns the gain and the cost of the option played in s, which has the given row.
func (w *sweeper) pair(rows *rows, s arena.State, r int32) (sum linear.Pair) {
	if r < 0 && w.Played(s) == Stop {
		return w.stops.Floats[s]
	}
	if r < 0 || rows.moves[r].first == rows.moves[r+1].first {
		return w.endless
	}
	if rows.yields != nil {
		sum = rows.yields[r]
	}
	for e := rows.moves[r].first; e < rows.moves[r+1].first; e++ {
		p, next := rows.chances[e], w.pairs[rows.targets[e]]
		sum = linear.Pair{sum[0] + p*next[0], sum[1] + p*next[1]}
	}
	return sum
}
