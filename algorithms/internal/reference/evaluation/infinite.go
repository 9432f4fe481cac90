package evaluation

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

// A reward is infinite unless the goal is almost sure. That is a matter of the graph alone, and is
// settled before any program is written.

// Finishing returns the states from which the side that wants a reward low ends the run almost surely,
// by the moves that have a role. An exit ends it too, if its harm is finite.
func Finishing(a *arena.Arena, roles []arena.Role, exit Exits) *arena.Certainty {
	roles, ends, side := slices.Clone(roles), a.Having(arena.Won), arena.Adversary
	if a.Cap() {
		side = arena.Controller
	}
	for m, s := range a.Reverse().Owner {
		switch harm, ok := exit(arena.Move(m)); {
		case ok && harm.Infinite > 0:
			first, end := a.Moves(s)
			clear(roles[first:end])
		case ok && harm.Infinite == 0 && side == arena.Adversary:
			ends[s] = true
		}
	}
	return a.AlmostSure(roles, side, func(s arena.State) bool { return ends[s] })
}

// Recoverable is [Finishing] for an adversary under a floor that has some finite budget. Each round
// allows one more disturbance, and the last adds no state.
func Recoverable(a *arena.Arena, roles []arena.Role) *arena.Certainty {
	roles = slices.Clone(roles)
	for m := range roles {
		if !a.Free(arena.Move(m)) {
			roles[m] = arena.Off
		}
	}
	for known := make([]bool, a.NumStates()); ; {
		next := Finishing(a, roles, func(m arena.Move) (Harm, bool) { return Harm{}, !a.Free(m) && Within(a, m, known) })
		if slices.Equal(next.In, known) {
			return next
		}
		known = next.In
	}
}

// Within reports whether a move cannot leave a set.
func Within(a *arena.Arena, m arena.Move, set []bool) bool {
	return !slices.ContainsFunc(a.Targets(m), func(s arena.State) bool { return !set[s] })
}

// finiteStates returns where the reward is finite, if the adversary plays the allowed moves and the exits.
// Under a cap it is infinite in the open states of the target, and in an end component that earns.
func (m *MDP) finiteStates(target []bool, allowed func(arena.Move) bool, exit Exits) []bool {
	if m.sign == 0 {
		return arena.Filled(m.NumStates(), true)
	}
	ends, endless, inside := m.Having(arena.Won), make([]bool, m.NumStates()), m.EndComponents(allowed).Inside
	for move, s := range m.Reverse().Owner {
		harm, ok := exit(arena.Move(move))
		ends[s] = ends[s] || ok && harm.Infinite == 0
		endless[s] = endless[s] || target[s] || ok && harm.Infinite > 0 || inside[move] && !m.Earned(arena.Move(move)).IsZero()
	}
	if m.sign < 0 {
		return m.AlmostSure(m.roles(allowed), arena.Adversary, func(s arena.State) bool { return ends[s] }).In
	}
	set := m.Attract(m.roles(allowed), arena.Adversary, func(s arena.State) bool { return endless[s] }).In
	for s := range set {
		set[s] = !set[s]
	}
	return set
}
