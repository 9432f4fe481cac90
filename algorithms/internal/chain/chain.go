// Package chain looks at the Markov chain that a policy makes of a game: its strongly connected blocks and
// their linear systems, the order in which it carries values, where it holds a run, and whether it ends.
package chain

import (
	"errors"
	"iter"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/internal/scc"
)

// Chain follows a policy as that changes. It holds scratch space, and serves one goroutine.
type Chain struct {
	game   *rules.Analysis
	policy rules.Policy
	stops  []bool  // where the game's stop is on offer; nil if nowhere
	local  []int32 // by state, its place in the set at hand, or -1
	graph  scc.Graph[arena.State]
	repair repair
}

// New returns the chain of a policy, whose slices it shares.
func New(game *rules.Analysis, policy rules.Policy, stops []bool) *Chain {
	return &Chain{game: game, policy: policy, stops: stops}
}

// ErrEndless reports a policy that is not proper.
var ErrEndless = errors.New("internal error: a policy never ends the run")

// Numbered reports whether s is among the states that were given to [Chain.Number].
func (c *Chain) Numbered(s arena.State) bool { return c.local[s] >= 0 }

// Offered reports whether a side may stop in s.
func (c *Chain) Offered(side arena.Role, s arena.State) bool {
	return c.stops != nil && c.game.StopOwner == side && c.stops[s]
}

// Number gives the states their places in a set, until the returned function is called.
func (c *Chain) Number(states []arena.State) (forget func()) {
	if c.local == nil {
		c.local = arena.Filled[int32](c.game.Arena.NumStates(), -1)
	}
	for i, s := range states {
		c.local[s] = int32(i)
	}
	return func() {
		for _, s := range states {
			c.local[s] = -1
		}
	}
}

// Blocks returns the strongly connected parts of the policy's chain on the members, successors
// first, and those of them that no run leaves.
func (c *Chain) Blocks(members []arena.State) (all iter.Seq[[]arena.State], closed [][]arena.State) {
	defer c.Number(members)()
	graph, leaks := &c.graph, make([]bool, len(members))
	graph.First, graph.To = append(slices.Grow(graph.First[:0], len(members)+1), 0), slices.Grow(graph.To[:0], 2*len(members))
	for i, s := range members {
		m := c.policy.Played(s)
		if leaks[i] = m < 0; m >= 0 {
			for _, t := range c.game.Arena.Targets(m) {
				if place := c.local[t]; place >= 0 {
					graph.To = append(graph.To, arena.State(place))
				} else {
					leaks[i] = true
				}
			}
		}
		graph.First = append(graph.First, int32(len(graph.To)))
	}
	components := scc.Find(*graph)
	for k := range components.Len() {
		block, open := components.Members(k), false
		slices.Sort(block)
		for at, i := range block {
			open = open || leaks[i] ||
				slices.ContainsFunc(graph.To[graph.First[i]:graph.First[i+1]], func(j arena.State) bool { return int(components.Of[j]) != k })
			block[at] = members[i]
		}
		if !open {
			closed = append(closed, block)
		}
	}
	return func(yield func([]arena.State) bool) {
		for k := 0; k < components.Len() && yield(components.Members(k)); {
			k++
		}
	}, closed
}

// AbsorbingBlocks first stops an adversary that would pay for ever, which is never its best.
func (c *Chain) AbsorbingBlocks(members []arena.State) (iter.Seq[[]arena.State], error) {
	for {
		all, closed := c.Blocks(members)
		if len(closed) == 0 {
			return all, nil
		}
		changed := false
		for _, s := range slices.Concat(closed...) {
			if m, cheapest := c.policy.Adversary[s], c.game.CheapestOption(s); m >= 0 && c.game.PaysLeader(m) && m != cheapest {
				c.policy.Adversary[s], changed = cheapest, true
			}
		}
		if !changed {
			return nil, ErrEndless
		}
	}
}
