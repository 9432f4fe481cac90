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
	Nodes       []Node
	Start       []Edge
	EndlessWins bool
}

func tooLarge(what string, limit int) error {
	return fmt.Errorf("%w: too large for brute force, with more than %d %s", model.ErrLimit, limit, what)
}

// Explore returns the game in which Player 1 follows a strategy or, without one, has yet to choose.
func Explore(game *model.Game, path model.Path, strategy *model.Strategy) (*Game, error) {
	return (&explorer{game: game, path: path, strategy: strategy}).explore()
}

type position struct {
	state  model.State
	memory model.Memory
}

type explorer struct {
	game      *model.Game
	path      model.Path
	strategy  *model.Strategy // nil leaves Player 1 free
	positions []position      // by node
}

func (e *explorer) explore() (*Game, error) {
	if err := e.game.RequireController(); err != nil {
		return nil, err
	}
	result := &Game{EndlessWins: e.path.EndlessWins}
	for _, start := range e.game.Initial() {
		result.Start = append(result.Start, Edge{e.number(position{state: start.State}), start.Probability})
	}
	for len(result.Nodes) < len(e.positions) {
		if len(e.positions) > maxNodes {
			return nil, tooLarge("states", maxNodes)
		}
		result.Nodes = append(result.Nodes, e.node(e.positions[len(result.Nodes)]))
	}
	return result, nil
}

func (e *explorer) number(at position) int {
	switch {
	case e.path.Won.Has(at.state):
		return Won
	case e.path.Lost.Has(at.state):
		return Lost
	}
	for i, known := range e.positions {
		if known == at {
			return i
		}
	}
	e.positions = append(e.positions, at)
	return len(e.positions) - 1
}

func (e *explorer) node(at position) Node {
	var node Node
	controlled := e.game.Controlled(at.state)
	if controlled && e.strategy != nil {
		if choice := e.strategy.AppendChoice(nil, at.memory, at.state); len(choice) > 0 {
			node.Own = []Move{e.mix(at, choice)}
		}
	}
	for m, end := e.game.Moves(at.state); m < end; m++ {
		switch action := e.game.Cost(m) == 0; {
		case action && controlled && e.strategy == nil:
			node.Own = append(node.Own, e.mix(at, model.Pure(m)))
		case !action || node.Own == nil:
			node.Hostile = append(node.Hostile, e.mix(at, model.Pure(m)))
		}
	}
	return node
}

// mix returns a choice as one move, in which a target may repeat.
func (e *explorer) mix(at position, choice model.Choice) Move {
	move := Move{Cost: e.game.Cost(choice[0].Move)}
	for _, share := range choice {
		for b, end := e.game.Branches(share.Move); b < end; b++ {
			next := position{state: e.game.Target(b)}
			if e.strategy != nil {
				next.memory = e.strategy.Next(at.memory, move.Cost, next.state)
			}
			move.Edges = append(move.Edges, Edge{e.number(next), share.Probability.Mul(e.game.Probability(b))})
		}
	}
	return move
}

// Follow returns the game in which Player 1 keeps only the picked move of each node.
func (g *Game) Follow(picks []int) *Game {
	fixed := &Game{Start: g.Start, EndlessWins: g.EndlessWins}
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
