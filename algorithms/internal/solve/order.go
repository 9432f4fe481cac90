package solve

import (
	"sync/atomic"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/scc"
	"github.com/brink/brink/algorithms/internal/sweep"
)

// smallestLarge is the size from which a component is worth its own rows, and another core.
const smallestLarge = 256

// rows are those of one component.
type rows struct {
	sweep.Rows
	follows []arena.Move // by member, the move that their order follows; nil if none does
	sweeps  atomic.Int32 // the most that value iteration has taken
}

// rowsOf returns rows that, for a small component, are valid until the next call.
func (r *run) rowsOf(members []arena.State) *rows {
	if len(members) >= smallestLarge {
		if known, ok := r.game.compiled.Load(members[0]); ok {
			return known.(*rows)
		}
	}
	return r.compile(members, false)
}

// compile makes new rows: if ordered, in the order in which the policy carries values.
func (r *run) compile(members []arena.State, ordered bool) *rows {
	w, order := r.scratch, members
	if len(members) >= smallestLarge {
		w = &rows{}
		defer r.game.compiled.Store(members[0], w)
	} else if w == nil {
		w = &rows{}
		r.scratch = w
	}
	if w.follows = nil; ordered {
		order, w.follows = r.downstream(members), make([]arena.Move, len(members))
		for i, s := range members {
			w.follows[i] = r.flow(s)
		}
	}
	game := sweep.Game{Arena: r.Arena, Roles: r.Roles, Chances: r.Table.Float, Endless: float64(r.EndlessGain())}
	if r.Charged || r.Earnings != nil {
		game.Yield = r.StepYield
	}
	w.Compile(game, order)
	return w
}

// flow returns the move that carries values from s. One that is paid for is rare in a run, so there it is a free one.
func (r *run) flow(s arena.State) arena.Move {
	if m := r.Played(s); m >= 0 && (r.Charge(m) == 0 || r.Averaged) {
		return m
	}
	if m := r.Controller[s]; m >= 0 {
		return m
	}
	return r.Arena.Idle(r.Roles, s)
}

// reordered returns new rows if the policy has left the one that they follow in many states.
func (r *run) reordered(w *rows, members []arena.State, p *sweep.Progress) *rows {
	const statesPerChange, sweepsPerOrder = 12, 10
	if p.Sweeps-p.OrderedAt <= sweepsPerOrder {
		return w
	}
	changed := 0
	for i, s := range members {
		if r.flow(s) != w.follows[i] {
			changed++
		}
	}
	if changed*statesPerChange <= len(members) {
		return w
	}
	p.OrderedAt = p.Sweeps
	return r.compile(members, true)
}

// downstream orders the members so that each comes after its likeliest successor under the policy.
func (r *run) downstream(members []arena.State) []arena.State {
	if len(members) == 1 {
		return members
	}
	defer r.number(members)()
	order := scc.Downstream(len(members), func(i arena.State) arena.State {
		s, next, chance := members[i], int32(-1), 0.0
		m := r.flow(s)
		if m < 0 {
			return -1
		}
		for b, end := r.Arena.Branches(m); b < end; b++ {
			if t, p := r.Arena.Target[b], r.Table.Float[r.Arena.Weight[b]]; p > chance && t != s && r.numbered(t) {
				next, chance = r.local[t], p
			}
		}
		return arena.State(next)
	})
	for i, place := range order {
		order[i] = members[place]
	}
	return order
}
