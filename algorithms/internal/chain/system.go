package chain

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
)

// System returns the policy's chain on a block, which must be numbered.
func (c *Chain) System(block []arena.State, cache *Systems) *linear.System {
	moves := make([]arena.Move, len(block))
	for i, s := range block {
		moves[i] = c.policy.Played(s)
	}
	return cache.find(block, moves, func() *linear.System {
		system := linear.NewSystem(c.game.Table)
		for _, m := range moves {
			leak := 1.0
			if m >= 0 {
				leak = 0
				for b, end := c.game.Arena.Branches(m); b < end; b++ {
					if column := c.local[c.game.Arena.Target[b]]; column >= 0 {
						system.AddEntry(column, c.game.Arena.Weight[b])
					} else {
						leak += c.game.Table.Float[c.game.Arena.Weight[b]]
					}
				}
			}
			system.EndRow(leak)
		}
		return system
	})
}

// Systems keeps the last few large systems with their factorisations, since the same chain
// comes back in other layers, at other prices and at other precisions.
type Systems struct {
	entries []cachedSystem
	Series  linear.Series // solves them in floats
}

type cachedSystem struct {
	block  []arena.State
	moves  []arena.Move
	system *linear.System
}

func (cache *Systems) find(block []arena.State, moves []arena.Move, build func() *linear.System) *linear.System {
	const smallest, largest, kept = 64, 200_000, 3
	if len(block) < smallest || len(block) > largest {
		return build()
	}
	for _, entry := range cache.entries {
		if slices.Equal(entry.moves, moves) && slices.Equal(entry.block, block) {
			return entry.system
		}
	}
	entry := cachedSystem{slices.Clone(block), moves, build()}
	cache.entries = slices.Insert(cache.entries[:min(len(cache.entries), kept-1)], 0, entry)
	return entry.system
}
