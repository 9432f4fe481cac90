package certify

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

// unranked marks a state that [rank] could not place.
const unranked = -1

// rank places the eligible states on levels, so that each of their active moves has a successor on a
// lower level, or lies inside one of the given end components, which is then on one level. Active
// moves start in eligible states. A move in the infinite set, which may be nil, must find its lower
// successor there. A state that cannot be placed is unranked.
func rank(a *arena.Arena, eligible func(arena.State) bool, active []bool, ends *arena.EndComponents, infinite []bool) []int32 {
	n, reverse := a.NumStates(), a.Reverse()
	// An end component waits as one, under its first member.
	leader := func(s arena.State) arena.State {
		if ends != nil && ends.Of[s] >= 0 {
			return ends.Members[ends.Of[s]][0]
		}
		return s
	}
	waiting, pending := make([]int32, n), slices.Clone(active)
	for m := range pending {
		if pending[m] = pending[m] && (ends == nil || !ends.Inside[m]); pending[m] {
			waiting[leader(reverse.Owner[m])]++
		}
	}
	levels, order := arena.Filled[int32](n, unranked), make([]arena.State, 0, n)
	place := func(s arena.State, level int32) {
		first := len(order)
		if ends != nil && ends.Of[s] >= 0 {
			order = append(order, ends.Members[ends.Of[s]]...)
		} else {
			order = append(order, s)
		}
		for _, member := range order[first:] {
			levels[member] = level
		}
	}
	for s := range arena.State(n) {
		if leader(s) == s && waiting[s] == 0 && eligible(s) {
			place(s, 0)
		}
	}
	for next := 0; next < len(order); next++ {
		for _, m := range reverse.Into(order[next]) {
			if !pending[m] || infinite != nil && infinite[reverse.Owner[m]] && !infinite[order[next]] {
				continue
			}
			s := leader(reverse.Owner[m])
			pending[m] = false
			if waiting[s]--; waiting[s] == 0 {
				place(s, levels[order[next]]+1)
			}
		}
	}
	return levels
}

func everywhere(arena.State) bool { return true }

func endComponents(a *arena.Arena, active []bool) *arena.EndComponents {
	return new(a.EndComponents(func(m arena.Move) bool { return active[m] }))
}
