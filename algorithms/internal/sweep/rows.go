// Package sweep is Gauss–Seidel value iteration in floats, on compact rows. It only proposes values
// and policies: nothing that it finds is trusted.
package sweep

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
)

// Game is what rows are made from.
type Game struct {
	Arena   *arena.Arena
	Roles   []arena.Role
	Chances []float64                             // by place in the arena's probabilities
	Yield   func(arena.Move) (gain, cost float64) // of a move; nil if there are none
	Endless float64                               // the gain of a run that loops for ever
	// Averaged says that payoffs are biases. A move that only loops is then a step like any other, since its limit is no bias.
	Averaged bool
}

// Rows holds the moves of some states, in the order in which they are swept. A move's loop on its
// own state is taken to its limit, so that a slow leak does not slow the sweeps.
type Rows struct {
	heads  []head // by state in order, and one more
	quads  []quad // Player 1's moves first in each state
	shapes []shape
	recent [64]int32 // by hash, a place in shapes
}

type head struct {
	state            arena.State
	first, adversary int32 // in quads
}

// quad holds up to four branches of a move, so that the usual move needs no loop. One that has
// more goes on in the next quad.
type quad struct {
	targets [4]arena.State
	shape   int32
	move    arena.Move
}

// shape holds the numbers of a quad. Most models have few.
type shape struct {
	chances [4]float64
	yield   linear.Pair
	more    bool
}

// Len returns the number of states.
func (w *Rows) Len() int { return len(w.heads) - 1 }

// States returns them in order.
func (w *Rows) States() []arena.State {
	states := make([]arena.State, w.Len())
	for i := range states {
		states[i] = w.heads[i].state
	}
	return states
}

// Compile overwrites the rows with those of the given states.
func (w *Rows) Compile(g Game, order []arena.State) {
	const mostKept, smallestShared = 1024, 4096 / ladder.Shrink
	early, late := order[:len(order)/2], order[len(order)/2:]
	middle := g.quadsOf(early)
	end := middle + g.quadsOf(late)
	w.heads, w.quads = slices.Grow(w.heads[:0], len(order)+1), slices.Grow(w.quads[:0], end)
	if len(w.shapes) == 0 || len(w.shapes) > mostKept {
		w.shapes, w.recent = append(w.shapes[:0], shape{}), [len(w.recent)]int32{}
	}
	if len(order) < smallestShared {
		w.addStates(g, order)
	} else {
		w.addHalves(g, early, late, middle)
	}
	w.heads = append(w.heads, head{first: int32(len(w.quads))})
}

// quadsOf returns how many quads the states take.
func (g *Game) quadsOf(states []arena.State) (count int) {
	for _, s := range states {
		for m, end := g.Arena.Moves(s); m < end; m++ {
			if g.Roles[m] == arena.Off {
				continue
			}
			targets := g.Arena.Targets(m)
			if count += (len(targets) + 3) / 4; len(targets)%4 == 1 && len(targets) > 1 && slices.Contains(targets, s) {
				count-- // the loop takes no place
			}
		}
	}
	return count
}

// addHalves compiles on two cores, into the same arrays. It requires room in them, and that the early states take so many quads.
func (w *Rows) addHalves(g Game, early, late []arena.State, middle int) {
	second := &Rows{heads: w.heads[:len(early)], quads: w.quads[:middle], shapes: []shape{{}}}
	var helper sync.WaitGroup
	helper.Go(func() { second.addStates(g, late) })
	w.addStates(g, early)
	helper.Wait()
	for i := range second.quads[middle:] {
		second.quads[middle+i].shape += int32(len(w.shapes))
	}
	w.heads, w.quads, w.shapes = second.heads, second.quads, append(w.shapes, second.shapes...)
}

func (w *Rows) addStates(g Game, states []arena.State) {
	for _, s := range states {
		h := head{state: s, first: int32(len(w.quads))}
		w.addMoves(&g, s, arena.Controller)
		h.adversary = int32(len(w.quads))
		w.addMoves(&g, s, arena.Adversary)
		w.heads = append(w.heads, h)
	}
}

func (w *Rows) addMoves(g *Game, s arena.State, side arena.Role) {
	for m, end := g.Arena.Moves(s); m < end; m++ {
		if g.Roles[m] == side {
			w.addMove(g, s, m)
		}
	}
}

func (w *Rows) addMove(g *Game, s arena.State, m arena.Move) {
	const leastLeak = 1e-300
	first, end := g.Arena.Branches(m)
	targets, weights, repeats := g.Arena.Target[first:end], g.Arena.Weight[first:end], 1.0
	var numbers shape
	if g.Yield != nil {
		numbers.yield[0], numbers.yield[1] = g.Yield(m)
	}
	loops := slices.Contains(targets, s) && (len(targets) > 1 || !g.Averaged)
	if loops {
		leaving := 0.0
		for b, t := range targets {
			if t != s {
				leaving += g.Chances[weights[b]]
			}
		}
		repeats = 1 / max(leaving, leastLeak)
		if numbers.yield = (linear.Pair{numbers.yield[0] * repeats, numbers.yield[1] * repeats}); leaving == 0 {
			numbers.yield[0] += g.Endless
		}
	}
	empty := quad{targets: [4]arena.State{targets[0], targets[0], targets[0], targets[0]}, move: m}
	q, used := empty, 0
	for b, t := range targets {
		if loops && t == s {
			continue
		}
		if used == len(q.targets) {
			numbers.more = true
			w.add(q, &numbers)
			q, numbers, used = empty, shape{}, 0
		}
		q.targets[used], numbers.chances[used] = t, g.Chances[weights[b]]*repeats
		used++
	}
	w.add(q, &numbers)
}

func (w *Rows) add(q quad, numbers *shape) {
	hash := math.Float64bits(numbers.yield[0] + numbers.yield[1])
	for _, p := range numbers.chances {
		hash = bits.RotateLeft64(hash, 13) ^ math.Float64bits(p)
	}
	known := &w.recent[hash*0x9e3779b97f4a7c15>>58]
	if w.shapes[*known] != *numbers {
		*known, w.shapes = int32(len(w.shapes)), append(w.shapes, *numbers)
	}
	q.shape = *known
	w.quads = append(w.quads, q)
}
