package solve

import (
	"slices"
	"sync/atomic"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/scc"
)

// smallestLarge is the size from which a component is worth its own rows, and another core.
const smallestLarge = 256

// rows holds the moves of one component in the order in which they are swept. A move's loop on its
// own state is taken to its limit, so that a slow leak does not slow the sweeps.
type rows struct {
	heads   []head // by state in order, and one more
	moves   []row  // Player 1's first in each state, and one more
	yields  []linear.Pair
	targets []arena.State
	chances []float64

	ordered bool         // the order follows a policy
	sweeps  atomic.Int32 // the most that value iteration has taken
}

type head struct {
	state            arena.State
	first, adversary int32 // in moves
}

type row struct {
	move  arena.Move
	first int32 // in targets and chances
}

func (w *rows) noteSweeps(count int) { w.sweeps.Store(max(w.sweeps.Load(), int32(count))) }

// rowsOf returns rows that, for a small component, are valid until the next call.
func (r *run) rowsOf(members []arena.State) *rows {
	if len(members) < smallestLarge {
		if r.scratch == nil {
			r.scratch = &rows{}
		}
		return r.compile(r.scratch, members)
	}
	if known, ok := r.compiled.Load(members[0]); ok {
		return known.(*rows)
	}
	return r.keep(members, r.compile(&rows{}, members))
}

// reorder returns the rows in the order in which the policy carries values.
func (r *run) reorder(members []arena.State) *rows {
	w := r.scratch
	if len(members) >= smallestLarge {
		w = &rows{}
		r.compiled.Delete(members[0])
	}
	r.compile(w, r.downstream(members)).ordered = true
	return r.keep(members, w)
}

func (g *Game) keep(members []arena.State, w *rows) *rows {
	if len(members) >= smallestLarge {
		g.compiled.Store(members[0], w)
	}
	return w
}

func (g *Game) compile(w *rows, order []arena.State) *rows {
	a, moves, branches := g.arena, 1, 0
	for _, s := range order {
		for m, end := a.Moves(s); m < end; m++ {
			if g.Roles[m] != arena.Off {
				moves, branches = moves+1, branches+len(a.Targets(m))
			}
		}
	}
	w.heads, w.moves, w.ordered = slices.Grow(w.heads[:0], len(order)+1), slices.Grow(w.moves[:0], moves), false
	w.targets, w.chances = slices.Grow(w.targets[:0], branches), slices.Grow(w.chances[:0], branches)
	if g.Charged || g.Earnings != nil {
		w.yields = slices.Grow(w.yields[:0], moves)
	}
	for _, s := range order {
		h := head{state: s, first: int32(len(w.moves))}
		g.addRows(w, s, arena.Controller)
		h.adversary = int32(len(w.moves))
		g.addRows(w, s, arena.Adversary)
		w.heads = append(w.heads, h)
	}
	w.heads, w.moves = append(w.heads, head{first: int32(len(w.moves))}), append(w.moves, row{first: int32(len(w.targets))})
	return w
}

func (g *Game) addRows(w *rows, s arena.State, side arena.Role) {
	a := g.arena
	for m, end := a.Moves(s); m < end; m++ {
		if g.Roles[m] != side {
			continue
		}
		first, leaving, yield := len(w.targets), 0.0, g.stepYield(m)
		for b, end := a.Branches(m); b < end; b++ {
			if t, p := a.Target[b], g.table.Float[a.Weight[b]]; t != s {
				w.targets, w.chances, leaving = append(w.targets, t), append(w.chances, p), leaving+p
			}
		}
		if len(w.targets)-first < len(a.Targets(m)) {
			const least = 1e-300
			for e := first; e < len(w.chances); e++ {
				w.chances[e] /= max(leaving, least)
			}
			yield = linear.Pair{yield[0] / max(leaving, least), yield[1] / max(leaving, least)}
		}
		if w.moves = append(w.moves, row{m, int32(first)}); w.yields != nil {
			w.yields = append(w.yields, yield)
		}
	}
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
