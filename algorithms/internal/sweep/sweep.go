package sweep

import (
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
)

// Options that are not moves.
const (
	Pass              = arena.NoMove // the adversary leaves the state to Player 1
	Stop   arena.Move = -2           // the run ends with what the state's stop yields
	GiveUp arena.Move = -3           // the adversary ends the run as if it were endless
)

// Sweeper holds values and a policy for all states. The adversary maximises Price·gain − cost.
// Copies share the vectors, and may sweep different states at the same time.
type Sweeper struct {
	Adversary, Controller []arena.Move
	Payoffs               []float64
	// Pairs, unless nil, holds the gain and the cost that make up each payoff.
	Pairs []linear.Pair

	Leader    arena.Role // the side that must make progress; the other is the follower
	Price     float64
	Endless   float64
	LeastGain float64 // what the adversary is sure of without paying, or −∞
	MayGiveUp bool
	Offered   []bool // where Stopper may stop; nil if nowhere
	Stops     []linear.Pair
	Stopper   arena.Role

	// Sizes are relative to |payoff| + Scale. An option must beat the one held by the Margin, and
	// every step earns the Bonus.
	Scale, Margin, Bonus float64

	linking bool      // the sweep at hand is to leave a chain
	chain   []link    // the moves that the last such sweep chose, and the follower's near ones
	near    float64   // how far behind those may be, in relative terms
	weighed []float64 // by quad of the state at hand, the payoff of the move that it starts, or NaN
}

// Payoff returns Price·gain − cost.
func (w *Sweeper) Payoff(pair linear.Pair) float64 { return w.Price*pair[0] - pair[1] }

// pick is one side's best option so far, with its first quad or −1, and its payoff.
type pick struct {
	option arena.Move
	quad   int32
	payoff float64
	key    float64 // the payoff as the side sees it, with the edge if the option is the one held
}

// Sweep applies the Bellman operator to each state in turn. The held side keeps its options. It
// returns the greatest relative change, and in how many states another option now takes effect.
func (w *Sweeper) Sweep(rows *Rows, held arena.Role, backwards bool) (change float64, switches int) {
	for place := range rows.Len() {
		if backwards {
			place = rows.Len() - 1 - place
		}
		s := rows.heads[place].state
		here, before := w.Payoffs[s], w.played(s)
		size := math.Abs(here) + w.Scale
		best := w.choose(rows, place, held, size)
		if w.Payoffs[s] = best.payoff; w.played(s) != before {
			switches++
		}
		step := math.Abs(best.payoff - here)
		if w.Pairs != nil {
			w.setPair(rows, s, best.quad)
		}
		if !(step <= change*size) {
			change = step / size
		}
	}
	return change, switches
}

func (w *Sweeper) played(s arena.State) arena.Move {
	if w.Adversary[s] == Pass {
		return w.Controller[s]
	}
	return w.Adversary[s]
}

// choose sets both sides' options in one state, and may add its link to the chain.
func (w *Sweeper) choose(rows *Rows, place int, held arena.Role, size float64) pick {
	h, end := rows.heads[place], rows.heads[place+1].first
	s, edges := h.state, [...]float64{arena.Adversary: w.Margin * size, arena.Controller: w.Margin * size}
	edges[held] = math.MaxFloat64
	best, stop := pick{option: w.Controller[s], quad: -1, key: math.Inf(-1)}, w.Offered != nil && w.Offered[s]
	w.weighed = slices.Grow(w.weighed[:0], int(end-h.first))[:end-h.first]
	holder, edge := w.Adversary[s], edges[arena.Adversary]
	if own := w.Controller[s]; own != arena.NoMove {
		w.scan(&best, rows, h.first, w.weighed[:h.adversary-h.first], own, -1, edges[arena.Controller], w.Bonus*size)
		if stop && w.Stopper == arena.Controller {
			best.offer(Stop, own, w.Payoff(w.Stops[s]), -1, edges[arena.Controller])
		}
		if w.Controller[s], best.option, best.key = best.option, Pass, best.payoff; holder == Pass {
			best.key += edge
		}
	} else {
		best.option = holder // after an overflow no payoff beats another, and there is nobody to pass to
	}
	passing := best
	if h.adversary < end {
		w.scan(&best, rows, h.adversary, w.weighed[h.adversary-h.first:], holder, 1, edge, w.Bonus*size)
	}
	moving, floor := best.quad, math.Inf(-1)
	if stop && w.Stopper == arena.Adversary {
		floor = w.Payoff(w.Stops[s])
		best.offer(Stop, holder, floor, 1, edge)
	}
	if w.MayGiveUp {
		floor = max(floor, w.Price*w.Endless)
		best.offer(GiveUp, holder, w.Price*w.Endless, 1, edge)
	}
	if w.Pairs != nil || held == arena.Adversary {
		moving, floor = best.quad, math.Inf(-1)
	}
	if w.Adversary[s] = best.option; moving < 0 || !w.linking {
		return best
	}
	// The follower keeps each option that may yet overtake the one it has chosen.
	near, from, to := w.near*size, h.first, h.adversary
	if w.Leader == arena.Controller {
		from, to = h.adversary, end
	} else if moving >= to {
		to = from
	}
	for q := from; q < to; q++ {
		if q != moving && math.Abs(w.weighed[q-h.first]-best.payoff) <= near {
			w.link(rows, q)
		}
	}
	if w.Leader == arena.Controller && passing.quad >= 0 && passing.quad != moving && best.payoff-passing.payoff <= near {
		w.link(rows, passing.quad)
	}
	w.link(rows, moving)
	w.chain[len(w.chain)-1].state, w.chain[len(w.chain)-1].floor = s, floor
	return best
}

// scan weighs a range of moves for a side that maximises sign·payoff, and holds one option by an edge.
// It notes the payoffs in weighed.
func (w *Sweeper) scan(best *pick, rows *Rows, from int32, weighed []float64, holder arena.Move, sign, edge, bonus float64) {
	payoffs, shapes, price, quads := w.Payoffs, rows.shapes, w.Price, rows.quads[from:][:len(weighed)]
	sum, first, key, chosen := bonus, 0, best.key, -1
	for i := range quads {
		q := &quads[i]
		n := &shapes[q.shape]
		if sum += n.expect(&q.targets, payoffs) + (price*n.yield[0] - n.yield[1]); n.more {
			weighed[i+1] = math.NaN()
			continue
		}
		own := sign * sum
		if weighed[first] = sum; q.move == holder {
			own += edge
		}
		if own > key {
			key, chosen = own, first
		}
		sum, first = bonus, i+1
	}
	if chosen >= 0 {
		*best = pick{quads[chosen].move, from + int32(chosen), weighed[chosen], key}
	}
}

func (n *shape) expect(t *[4]arena.State, v []float64) float64 {
	return (n.chances[0]*v[t[0]] + n.chances[1]*v[t[1]]) + (n.chances[2]*v[t[2]] + n.chances[3]*v[t[3]])
}

// offer is scan for one option that is no move.
func (p *pick) offer(option, holder arena.Move, payoff, sign, edge float64) {
	key := sign * payoff
	if option == holder {
		key += edge
	}
	if key > p.key {
		*p = pick{option, -1, payoff, key}
	}
}

// setPair takes the gain and the cost of the option played in s.
func (w *Sweeper) setPair(rows *Rows, s arena.State, first int32) {
	var gain, cost float64 // a pair would live in memory, and stall on its way out
	switch {
	case first >= 0:
		for more := true; more; first++ {
			q := &rows.quads[first]
			n := &rows.shapes[q.shape]
			gain, cost = n.expectPair(&q.targets, w.Pairs, gain, cost)
			more = n.more
		}
	case w.played(s) == Stop:
		gain, cost = w.Stops[s][0], w.Stops[s][1]
	default:
		gain = w.Endless
	}
	w.Pairs[s][0], w.Pairs[s][1] = gain, cost
}

func (n *shape) expectPair(t *[4]arena.State, v []linear.Pair, gain, cost float64) (float64, float64) {
	a, b, c, d, p := &v[t[0]], &v[t[1]], &v[t[2]], &v[t[3]], &n.chances
	return (p[0]*a[0] + p[1]*b[0]) + (p[2]*c[0] + p[3]*d[0]) + (gain + n.yield[0]),
		(p[0]*a[1] + p[1]*b[1]) + (p[2]*c[1] + p[3]*d[1]) + (cost + n.yield[1])
}
