package solve

import (
	"sync/atomic"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/sweep"
)

// smallestLarge is the size from which a component is worth its own rows, and another core.
const smallestLarge = max(2, 256/ladder.Shrink)

// rows are those of one component.
type rows struct {
	sweep.Rows
	first   arena.State  // of the members
	follows []arena.Move // by member, the move that their order follows; nil if none does
	sweeps  atomic.Int32 // the most that value iteration has taken
}

// rowsOf returns rows that, unless the game keeps them, are valid until the next call.
func (r *run) rowsOf(members []arena.State) *rows {
	if len(members) >= smallestLarge {
		if known, ok := r.game.compiled.Load(members[0]); ok {
			return known.(*rows)
		} else if r.scratch != nil && r.scratch.first == members[0] {
			return r.scratch
		}
	}
	return r.compile(members, false)
}

// compile makes new rows: if ordered, in the order in which the policy carries values. The game keeps
// those of a large component, unless they only propose a policy for fractions.
func (r *run) compile(members []arena.State, ordered bool) *rows {
	w, order := r.scratch, members
	if len(members) >= smallestLarge && r.Gain == nil {
		w = &rows{}
		defer r.game.compiled.Store(members[0], w)
	} else if w == nil {
		w = &rows{}
		r.scratch = w
	}
	if w.first, w.follows = members[0], nil; ordered {
		order, w.follows = r.chain.Downstream(members), make([]arena.Move, len(members))
		for i, s := range members {
			w.follows[i] = r.chain.Flow(s)
		}
	}
	w.Compile(r.sweepGame(), order)
	return w
}

func (r *run) sweepGame() sweep.Game {
	game := sweep.Game{Arena: r.Arena, Roles: r.Roles, Chances: r.Table.Float, Endless: float64(r.EndlessGain()), Averaged: r.Averaged}
	if r.Charged || r.Earnings != nil {
		game.Yield = r.StepYield
	}
	return game
}

// reordered returns new rows if the policy has left the one that they follow in many states.
func (r *run) reordered(w *rows, members []arena.State, p *sweep.Progress) *rows {
	const statesPerChange, sweepsPerOrder = 12, 10
	if p.Sweeps-p.OrderedAt <= max(sweepsPerOrder, p.OrderedAt/2) {
		return w
	}
	changed := 0
	for i, s := range members {
		if r.chain.Flow(s) != w.follows[i] {
			changed++
		}
	}
	if changed*statesPerChange <= len(members) {
		return w
	}
	p.OrderedAt = p.Sweeps
	return r.compile(members, true)
}
