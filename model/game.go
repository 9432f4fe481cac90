// Package model holds what Brink reasons about: games, objectives, strategies and breaking points.
//
// A [Game] is a turn-based stochastic game with disturbances; an MDP and a Markov chain are games
// with one player. It is validated once, by [Builder], and never changes. States, moves and branches
// are numbered from zero and stored in flat arrays, so a range of them is a pair (first, end):
//
//	for m, end := game.Moves(s); m < end; m++ {
//		for b, end := game.Branches(m); b < end; b++ {
//			use(game.Target(b), game.Probability(b))
//		}
//	}
package model

import (
	"fmt"
	"maps"
	"slices"

	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/rational"
)

// ErrLimit is wrapped by every error that reports a stated limit, as opposed to bad input.
var ErrLimit = rational.ErrLimit

// State numbers a state of a game.
type State int32

// Move numbers a row of a game: an action or a disturbance in one state.
type Move int32

// NoMove stands where a move is absent.
const NoMove Move = -1

// Branch numbers one outcome of a move.
type Branch int32

// Start is a state of the initial distribution.
type Start struct {
	State       State
	Probability rational.Number
}

// Game is a finite turn-based stochastic game with disturbances.
//
// Every state has at least one action, which is a move of cost zero. The branches of a move have
// distinct targets and positive probabilities that sum to one.
type Game struct {
	firstMove     []Move
	firstBranch   []Branch
	targets       []State
	branchWeight  []ProbabilityID
	probabilities []rational.Number
	moveKind      []ActionID
	kinds         []moveKind
	owners        []uint8
	players       []string
	controllers   []bool // by player; nil until Player 1 is chosen
	initial       []Start
	labels        map[string]StateSet
	valuations    *Valuations
	names         *stateNames
	rewards       []*Rewards
}

type moveKind struct {
	name string
	cost int64
}

// NumStates returns the number of states.
func (g *Game) NumStates() int { return len(g.owners) }

// NumMoves returns the number of actions and disturbances, over all states.
func (g *Game) NumMoves() int { return len(g.moveKind) }

// NumBranches returns the number of transitions.
func (g *Game) NumBranches() int { return len(g.targets) }

// Moves returns the range of the moves of s, actions and disturbances in any order.
func (g *Game) Moves(s State) (first, end Move) { return g.firstMove[s], g.firstMove[s+1] }

// Branches returns the range of the outcomes of m.
func (g *Game) Branches(m Move) (first, end Branch) { return g.firstBranch[m], g.firstBranch[m+1] }

// Target returns the state that b leads to.
func (g *Game) Target(b Branch) State { return g.targets[b] }

// Probability returns the probability of b.
func (g *Game) Probability(b Branch) rational.Number { return g.probabilities[g.branchWeight[b]] }

// ProbabilityID returns the place of the probability of b in [Game.Probabilities].
func (g *Game) ProbabilityID(b Branch) ProbabilityID { return g.branchWeight[b] }

// Probabilities returns a copy of the table of distinct probabilities.
func (g *Game) Probabilities() []rational.Number { return slices.Clone(g.probabilities) }

// Action returns the name that the model gives m. It may be empty, or shared within a state.
func (g *Game) Action(m Move) string { return g.kinds[g.moveKind[m]].name }

// Cost returns the positive cost of a disturbance, and zero for an action.
func (g *Game) Cost(m Move) int64 { return g.kinds[g.moveKind[m]].cost }

// NumActions returns how many moves of s are not disturbances.
func (g *Game) NumActions(s State) int {
	count := 0
	for m, end := g.Moves(s); m < end; m++ {
		if g.Cost(m) == 0 {
			count++
		}
	}
	return count
}

// FirstAction returns the first move of s that is no disturbance.
func (g *Game) FirstAction(s State) Move {
	m := g.firstMove[s]
	for g.Cost(m) > 0 {
		m++
	}
	return m
}

// HasDisturbances reports whether any move is a disturbance.
func (g *Game) HasDisturbances() bool {
	return slices.ContainsFunc(g.moveKind, func(id ActionID) bool { return g.kinds[id].cost > 0 })
}

// Players returns the names of the players. A chain or an MDP has one.
func (g *Game) Players() []string { return slices.Clone(g.players) }

// Owner returns the place in [Game.Players] of the player who moves in s.
func (g *Game) Owner(s State) int { return int(g.owners[s]) }

// HasController reports whether it is settled who Player 1 is; see [Options].
func (g *Game) HasController() bool { return g.controllers != nil }

// Controllers returns the names of the players who together are Player 1.
func (g *Game) Controllers() []string {
	names := []string{}
	for player, controls := range g.controllers {
		if controls {
			names = append(names, g.players[player])
		}
	}
	return names
}

// Controlled reports whether s belongs to Player 1. Until Player 1 is chosen, no state does.
func (g *Game) Controlled(s State) bool { return g.controllers != nil && g.controllers[g.owners[s]] }

// Initial returns the initial distribution.
func (g *Game) Initial() []Start { return slices.Clone(g.initial) }

// StartingAt returns the same game with s as its only initial state.
func (g *Game) StartingAt(s State) *Game {
	moved := *g
	moved.initial = []Start{{s, rational.One()}}
	return &moved
}

// Labels returns the names of the labels, sorted.
func (g *Game) Labels() []string { return slices.Sorted(maps.Keys(g.labels)) }

// Label returns the states that have a label, or an error that lists the labels there are.
func (g *Game) Label(name string) (StateSet, error) {
	set, ok := g.labels[name]
	if !ok {
		return StateSet{}, fmt.Errorf("unknown label %q%s", name, suggest.Among(name, "labels", g.Labels()))
	}
	return set, nil
}

// Variables returns the variables that describe the states; there may be none.
func (g *Game) Variables() []Variable { return slices.Clone(g.valuations.variables) }

// Value returns the value in s of the variable at the given place in [Game.Variables]: an integer,
// 0 or 1 for a Boolean, or [Unset].
func (g *Game) Value(s State, variable int) int64 { return g.valuations.value(s, variable) }
