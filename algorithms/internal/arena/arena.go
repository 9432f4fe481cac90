// Package arena holds the form of a game that the engines solve, and its graph algorithms.
//
// An arena has only the states that a run can visit before it is decided. Evaluation and synthesis
// differ in the arena alone: with a strategy fixed, no state is Controlled, and what is left is
// the adversary's MDP. No search recurses.
package arena

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// State numbers a state of an arena, which is not its number in the game.
type State int32

// Move numbers a row of an arena.
type Move int32

// NoMove stands where a move is absent.
const NoMove Move = -1

// Outcome says whether a state decides the run, from Player 1's side.
type Outcome uint8

// The outcomes. A decided state has no moves; an open one has at least one free move.
const (
	Open Outcome = iota
	Won
	Lost
)

// Start is a state of the initial distribution.
type Start struct {
	State       State
	Probability rational.Number
}

// Arena is a game with its objective folded in. Nothing changes it once it is built.
//
// In a Controlled state Player 1 picks among the free moves, of which there are at least two, and
// the adversary may override it by a move that has a cost. Elsewhere the adversary picks any move.
type Arena struct {
	FirstMove   []Move  // by state, and one more
	FirstBranch []int32 // by move, and one more
	Target      []State // by branch; distinct within a move
	Weight      []int32 // by branch, a place in Probabilities
	Cost        []int32 // by move

	Probabilities []rational.Number
	Controlled    []bool
	Outcome       []Outcome
	Initial       []Start
	EndlessWins   bool // safety, or a floor; otherwise a run that stays open for ever is a violation

	// Reward, unless nil, says that the number in question is the reward until a won state, which is
	// infinite for an endless run. No state is then lost. Player 1 wants it high if EndlessWins, else low.
	Reward  []int32           // by move, a place in Rewards
	Rewards []rational.Number // distinct, and not negative; the first is 0

	// Where the arena came from; nil in one that an engine derived.
	Game   *model.Game
	Origin []model.State  // by state
	Memory []model.Memory // by state; nil unless the strategy has memory
	Source []model.Move   // by move; model.NoMove for the choice of the fixed strategy or a lone action
	Silent []State        // where the fixed strategy left a choice to the adversary

	reverse lazyReverse
}

// NumStates returns the number of states.
func (a *Arena) NumStates() int { return len(a.Outcome) }

// NumMoves returns the number of moves.
func (a *Arena) NumMoves() int { return len(a.Cost) }

// Moves returns the range of the moves of s.
func (a *Arena) Moves(s State) (first, end Move) { return a.FirstMove[s], a.FirstMove[s+1] }

// Branches returns the range of the branches of m.
func (a *Arena) Branches(m Move) (first, end int32) { return a.FirstBranch[m], a.FirstBranch[m+1] }

// Targets returns the successors of m.
func (a *Arena) Targets(m Move) []State { return a.Target[a.FirstBranch[m]:a.FirstBranch[m+1]] }

// Probability returns the probability of a branch.
func (a *Arena) Probability(branch int32) rational.Number { return a.Probabilities[a.Weight[branch]] }

// Earned returns the reward of a step by m, with that of its state.
func (a *Arena) Earned(m Move) rational.Number { return a.Rewards[a.Reward[m]] }

// Earns reports whether that is positive.
func (a *Arena) Earns(m Move) bool { return a.Reward != nil && a.Reward[m] != 0 }

// Floor reports whether Player 1 wants a reward high.
func (a *Arena) Floor() bool { return a.Reward != nil && a.EndlessWins }

// Cap reports whether Player 1 wants a reward low.
func (a *Arena) Cap() bool { return a.Reward != nil && !a.EndlessWins }

// Free reports whether m is no disturbance.
func (a *Arena) Free(m Move) bool { return a.Cost[m] == 0 }

// FirstFree returns the first free move of s, or NoMove.
func (a *Arena) FirstFree(s State) Move {
	for m, end := a.Moves(s); m < end; m++ {
		if a.Free(m) {
			return m
		}
	}
	return NoMove
}

// Idle returns how the adversary spends nothing in s: by its first free move, or with NoMove by passing.
func (a *Arena) Idle(roles []Role, s State) Move {
	for m, end := a.Moves(s); m < end; m++ {
		if roles[m] == Adversary && a.Free(m) {
			return m
		}
	}
	return NoMove
}

// Enters reports whether m has a successor in a set. A nil set is empty.
func (a *Arena) Enters(m Move, set []bool) bool {
	return set != nil && slices.ContainsFunc(a.Targets(m), func(t State) bool { return set[t] })
}

// StartsIn reports whether some initial state is in a set. A nil set is empty.
func (a *Arena) StartsIn(set []bool) bool {
	return set != nil && slices.ContainsFunc(a.Initial, func(start Start) bool { return set[start.State] })
}

// IsWon reports whether s decides the run for Player 1.
func (a *Arena) IsWon(s State) bool { return a.Outcome[s] == Won }

// Having returns, by state, whether it has the outcome.
func (a *Arena) Having(outcome Outcome) []bool {
	set := make([]bool, a.NumStates())
	for s, own := range a.Outcome {
		set[s] = own == outcome
	}
	return set
}

// MemoryAt returns the fixed strategy's memory in s.
func (a *Arena) MemoryAt(s State) model.Memory {
	if a.Memory == nil {
		return model.Memory{}
	}
	return a.Memory[s]
}

// Filled returns a slice of n copies of value.
func Filled[T any](n int, value T) []T {
	list := make([]T, n)
	for i := range list {
		list[i] = value
	}
	return list
}
