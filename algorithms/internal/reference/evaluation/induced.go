package evaluation

import (
	"github.com/brink/brink/algorithms/internal/arena"
)

// MDP is the paper's M_π: an arena less the actions that a memoryless strategy π does not play. The
// adversary makes every choice that is left.
type MDP struct {
	*arena.Arena
	programs *Programs
	strategy []arena.Move // by state; nil leaves all moves in
	sign     int64        // the harm of a unit of reward
}

// Induce returns the MDP of a strategy, which may be nil.
func (p *Programs) Induce(a *arena.Arena, strategy []arena.Move) *MDP {
	return &MDP{a, p, strategy, Sign(a)}
}

// has reports whether a move of the arena is in the MDP.
func (m *MDP) has(move arena.Move) bool {
	s := m.Reverse().Owner[move]
	return m.strategy == nil || !m.Controlled[s] || !m.Free(move) || m.strategy[s] == move
}

func (m *MDP) hasFree(move arena.Move) bool { return m.Free(move) && m.has(move) }

// within returns the moves of the MDP that cannot leave a set.
func (m *MDP) within(set []bool) func(arena.Move) bool {
	return func(move arena.Move) bool { return m.has(move) && Within(m.Arena, move, set) }
}

// roles gives the adversary the allowed moves.
func (m *MDP) roles(allowed func(arena.Move) bool) []arena.Role {
	roles := make([]arena.Role, m.NumMoves())
	for move := range roles {
		if allowed(arena.Move(move)) {
			roles[move] = arena.Adversary
		}
	}
	return roles
}

// reached returns the states to which the allowed moves lead from the start.
func (m *MDP) reached(allowed func(arena.Move) bool) []bool {
	set := make([]bool, m.NumStates())
	var pending []arena.State
	for _, start := range m.Initial {
		pending = append(pending, start.State)
	}
	for i := 0; i < len(pending); i++ {
		if s := pending[i]; !set[s] {
			set[s] = true
			for move, end := m.Moves(s); move < end; move++ {
				if allowed(move) {
					pending = append(pending, m.Targets(move)...)
				}
			}
		}
	}
	return set
}

// setB returns the states in which the adversary has won and need not disturb again: the lost
// ones and, for reachability or a cap, the end components of the free moves. The paper takes whole maximal
// end components, and so misses a free one that lies inside a larger one.
func (m *MDP) setB() []bool {
	return m.decidedOrEndless(arena.Lost, !m.EndlessWins)
}

// decidedOrEndless returns the states with an outcome and, if asked, the free end components.
func (m *MDP) decidedOrEndless(outcome arena.Outcome, endless bool) []bool {
	var components [][]arena.State
	if endless {
		components = m.EndComponents(m.hasFree).Members
	}
	return m.union(outcome, components)
}

// setR returns the maximal end components without a goal, in which the adversary can stay for ever,
// at some frequency of disturbances.
func (m *MDP) setR() arena.EndComponents { return m.EndComponents(m.has) }

// union returns the set of the states that have an outcome or lie in one of the components.
func (m *MDP) union(outcome arena.Outcome, components [][]arena.State) []bool {
	set := m.Having(outcome)
	for _, members := range components {
		for _, s := range members {
			set[s] = true
		}
	}
	return set
}
