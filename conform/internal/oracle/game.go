// Package oracle answers questions about tiny games by brute force.
//
// It writes down every pure memoryless way to play, solves each of the resulting Markov chains by
// elimination, and takes minima and maxima over the list. There is no improvement step, no
// Lagrangian, no attractor and no floating point, so it has no algorithm in common with an engine.
package oracle

import (
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Limits on the work for one game.
const (
	maxNodes = 64 // a set of nodes is one word
	maxPlays = 50_000
	// MaxBudget is the greatest worst-case transient that the oracle looks for by default.
	MaxBudget = 500
)

// The targets that decide a run.
const (
	Won  = -1
	Lost = -2
)

// Edge leads to a node, to Won or to Lost.
type Edge struct {
	To          int
	Probability rational.Number
}

// Move is a distribution, with a positive cost if it is a disturbance.
type Move struct {
	Cost  int64
	Edges []Edge
	// Harm is what the step does, beside the 1 for entering Lost.
	Harm rational.Number
	// Contrary turns [Ending.EndlessWins] round for the runs that take the move again and again.
	Contrary bool
}

// Node is an undecided state. Player 1 picks one of Own, if there is any; the adversary either lets
// that stand or plays one of Hostile.
type Node struct {
	Own, Hostile []Move
}

// move numbers the moves of a node, Own first.
func (n Node) move(i int) Move {
	if i < len(n.Own) {
		return n.Own[i]
	}
	return n.Hostile[i-len(n.Own)]
}

// Game is the undecided, reachable part of a game.
type Game struct {
	Nodes  []Node
	Start  []Edge
	Outset rational.Number // the harm of starting
	Ending
}

func tooLarge(what string, limit int) error {
	return fmt.Errorf("%w: too large for brute force, with more than %d %s", model.ErrLimit, limit, what)
}

// Follow returns the game in which Player 1 keeps only the picked move of each node.
func (g *Game) Follow(picks []int) *Game {
	fixed := &Game{Start: g.Start, Outset: g.Outset, Ending: g.Ending}
	for i, node := range g.Nodes {
		if len(node.Own) > 0 {
			node.Own = node.Own[picks[i] : picks[i]+1]
		}
		fixed.Nodes = append(fixed.Nodes, node)
	}
	return fixed
}

// tuples lists every way to pick, in each node, a number below options(node); 0 if there is none.
func (g *Game) tuples(options func(Node) int) ([][]int, error) {
	all := [][]int{make([]int, len(g.Nodes))}
	for i, node := range g.Nodes {
		shorter := all
		for pick := 1; pick < options(node); pick++ {
			if len(all)+len(shorter) > maxPlays {
				return nil, tooLarge("ways to play", maxPlays)
			}
			for _, tuple := range shorter {
				longer := append([]int(nil), tuple...)
				longer[i] = pick
				all = append(all, longer)
			}
		}
	}
	return all, nil
}

// allows reports whether a play uses none of Player 1's moves but those of the strategy.
func (g *Game) allows(strategy, play []int) bool {
	for i, pick := range play {
		if pick != unreached && pick < len(g.Nodes[i].Own) && pick != strategy[i] {
			return false
		}
	}
	return true
}
