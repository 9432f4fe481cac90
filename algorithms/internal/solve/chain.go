package solve

import (
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/scc"
)

var errEndless = errors.New("internal error: a policy never ends the run")

// number gives the states their places in local, until the returned function is called.
func (r *run) number(states []arena.State) (forget func()) {
	if r.local == nil {
		r.local = arena.Filled[int32](r.Arena.NumStates(), -1)
	}
	for i, s := range states {
		r.local[s] = int32(i)
	}
	return func() {
		for _, s := range states {
			r.local[s] = -1
		}
	}
}

// blocks returns the strongly connected parts of the policy's chain on the members, successors
// first, and those of them that no run leaves.
func (r *run) blocks(members []arena.State) (all, closed [][]arena.State) {
	defer r.number(members)()
	graph := scc.Graph[int32]{First: make([]int32, 1, len(members)+1), To: make([]int32, 0, 2*len(members))}
	for _, s := range members {
		if m := r.Played(s); m >= 0 {
			for _, t := range r.Arena.Targets(m) {
				if r.local[t] >= 0 {
					graph.To = append(graph.To, r.local[t])
				}
			}
		}
		graph.First = append(graph.First, int32(len(graph.To)))
	}
	components := scc.Find(graph)
	components.Sort()
	states := make([]arena.State, 0, len(members))
	all = make([][]arena.State, components.Len())
	for c := range all {
		outside := func(t arena.State) bool { return r.local[t] < 0 || int(components.Of[r.local[t]]) != c }
		first, open := len(states), false
		for _, i := range components.Members(c) {
			m := r.Played(members[i])
			states, open = append(states, members[i]), open || m < 0 || slices.ContainsFunc(r.Arena.Targets(m), outside)
		}
		if all[c] = states[first:]; !open {
			closed = append(closed, all[c])
		}
	}
	return all, closed
}

// absorbingBlocks first stops an adversary that would pay for ever, which is never its best.
func (r *run) absorbingBlocks(members []arena.State) ([][]arena.State, error) {
	for {
		all, closed := r.blocks(members)
		if len(closed) == 0 {
			return all, nil
		}
		changed := false
		for _, s := range slices.Concat(closed...) {
			if m, cheapest := r.Adversary[s], r.CheapestOption(s); m >= 0 && r.PaysLeader(m) && m != cheapest {
				r.Adversary[s], changed = cheapest, true
			}
		}
		if !changed {
			return nil, errEndless
		}
	}
}

// system returns the policy's chain on a block, which must be numbered.
func (r *run) system(block []arena.State) *linear.System {
	moves := make([]arena.Move, len(block))
	for i, s := range block {
		moves[i] = r.Played(s)
	}
	return r.game.systems.find(block, moves, func() *linear.System {
		system := linear.NewSystem(r.Table)
		for _, m := range moves {
			leak := 1.0
			if m >= 0 {
				leak = 0
				for b, end := r.Arena.Branches(m); b < end; b++ {
					if column := r.local[r.Arena.Target[b]]; column >= 0 {
						system.AddEntry(column, r.Arena.Weight[b])
					} else {
						leak += r.Table.Float[r.Arena.Weight[b]]
					}
				}
			}
			system.EndRow(leak)
		}
		return system
	})
}

// systemCache keeps the last few large systems with their factorisations, since the same chain
// comes back in other layers, at other prices and at other precisions.
type systemCache struct {
	entries []cachedSystem
	series  linear.Series
}

type cachedSystem struct {
	block  []arena.State
	moves  []arena.Move
	system *linear.System
}

func (c *systemCache) find(block []arena.State, moves []arena.Move, build func() *linear.System) *linear.System {
	const smallest, largest, kept = 64, 200_000, 3
	if len(block) < smallest || len(block) > largest {
		return build()
	}
	for _, entry := range c.entries {
		if slices.Equal(entry.moves, moves) && slices.Equal(entry.block, block) {
			return entry.system
		}
	}
	entry := cachedSystem{slices.Clone(block), moves, build()}
	c.entries = slices.Insert(c.entries[:min(len(c.entries), kept-1)], 0, entry)
	return entry.system
}
