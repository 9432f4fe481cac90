package reference

import (
	"github.com/brink/brink/algorithms/internal/arena"
)

// inducedMDP is the paper's M_π: an arena less the actions that a memoryless strategy π does not
// play. The adversary makes every choice that is left.
type inducedMDP struct {
	*Engine
	*arena.Arena
	strategy []arena.Move // by state; nil leaves all moves in
}

func (e *Engine) induce(a *arena.Arena, strategy []arena.Move) *inducedMDP {
	return &inducedMDP{e, a, strategy}
}

// has reports whether a move of the arena is in the MDP.
func (m *inducedMDP) has(move arena.Move) bool {
	s := m.Reverse().Owner[move]
	return m.strategy == nil || !m.Controlled[s] || !m.Free(move) || m.strategy[s] == move
}

func (m *inducedMDP) hasFree(move arena.Move) bool { return m.Free(move) && m.has(move) }

// setB returns the states in which the adversary has won and need not disturb again: the lost
// ones and, for reachability, the end components of the free moves. The paper takes whole maximal
// end components, and so misses a free one that lies inside a larger one.
func (m *inducedMDP) setB() []bool {
	return m.decidedOrEndless(arena.Lost, !m.EndlessWins)
}

// decidedOrEndless returns the states with an outcome and, if asked, the free end components.
func (m *inducedMDP) decidedOrEndless(outcome arena.Outcome, endless bool) []bool {
	var components [][]arena.State
	if endless {
		components = m.EndComponents(m.hasFree).Members
	}
	return m.union(outcome, components)
}

// setR returns the maximal end components without a goal, in which the adversary can stay for ever,
// at some frequency of disturbances.
func (m *inducedMDP) setR() arena.EndComponents { return m.EndComponents(m.has) }

// union returns the set of the states that have an outcome or lie in one of the components.
func (m *inducedMDP) union(outcome arena.Outcome, components [][]arena.State) []bool {
	set := make([]bool, m.NumStates())
	for s := range set {
		set[s] = m.Outcome[s] == outcome
	}
	for _, members := range components {
		for _, s := range members {
			set[s] = true
		}
	}
	return set
}
