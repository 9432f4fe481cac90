package chain

import "github.com/brink/brink/algorithms/internal/arena"

// Snapshot holds, by member, the option that took effect at some time. A nil one differs from every policy.
type Snapshot []arena.Move

// Snapshot returns the present one.
func (c *Chain) Snapshot(members []arena.State) Snapshot {
	options := make(Snapshot, len(members))
	for i, s := range members {
		options[i] = c.policy.Played(s)
	}
	return options
}

// Affected returns the members from which a run can meet a difference from the snapshot; no other's value
// has changed since. The second list adds those that have any move to one of them.
func (c *Chain) Affected(members []arena.State, since Snapshot) (changed, adjacent []arena.State) {
	if since == nil {
		return members, members
	}
	defer c.Number(members)()
	reaches, borders, reverse := make([]bool, len(members)), make([]bool, len(members)), c.game.Arena.Reverse()
	var queue []arena.State
	for i, s := range members {
		if reaches[i] = c.policy.Played(s) != since[i]; reaches[i] {
			queue = append(queue, s)
		}
	}
	for next := 0; next < len(queue); next++ {
		for _, m := range reverse.Into(queue[next]) {
			s := reverse.Owner[m]
			if i := c.local[s]; i >= 0 && !reaches[i] {
				if borders[i] = true; c.policy.Played(s) == m {
					reaches[i], queue = true, append(queue, s)
				}
			}
		}
	}
	for i, s := range members {
		if reaches[i] {
			changed = append(changed, s)
		}
		if reaches[i] || borders[i] {
			adjacent = append(adjacent, s)
		}
	}
	return changed, adjacent
}
