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
	ordered bool         // their order follows a policy
	sweeps  atomic.Int32 // the most that value iteration has taken
}

// rowsOf returns rows that, for a small component, are valid until the next call.
func (r *run) rowsOf(members []arena.State) *rows {
	if len(members) >= smallestLarge {
		if known, ok := r.compiled.Load(members[0]); ok {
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
		defer r.compiled.Store(members[0], w)
	} else if w == nil {
		w = &rows{}
		r.scratch = w
	}
	if w.ordered = ordered; ordered {
		order = r.downstream(members)
	}
	game := sweep.Game{Arena: r.arena, Roles: r.Roles, Chances: r.table.Float, Endless: float64(r.endlessGain())}
	if r.Charged || r.Earnings != nil {
		game.Yield = r.stepYield
	}
	w.Compile(game, order)
	return w
}

// downstream orders the members so that each comes after its likeliest successor under the policy.
// A move that is paid for is rare in a run, so there the order follows the free one.
func (r *run) downstream(members []arena.State) []arena.State {
	if len(members) == 1 {
		return members
	}
	defer r.number(members)()
	order := scc.Downstream(len(members), func(i arena.State) arena.State {
		s, next, chance := members[i], int32(-1), 0.0
		m := r.Played(s)
		if m < 0 || r.cost(m) > 0 && !r.averaged {
			if m = r.Controller[s]; m < 0 {
				m = r.arena.Idle(r.Roles, s)
			}
		}
		if m < 0 {
			return -1
		}
		for b, end := r.arena.Branches(m); b < end; b++ {
			if t, p := r.arena.Target[b], r.table.Float[r.arena.Weight[b]]; p > chance && t != s && r.numbered(t) {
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
