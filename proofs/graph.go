package proofs

import (
	"context"
	"fmt"

	"github.com/brink/brink/model"
)

// graph is the product of the game and the strategy's memory. The certificate only lists its nodes:
// their moves come from the model, and the list must be closed under them.
type graph struct {
	ctx      context.Context
	game     *model.Game
	path     model.Path
	strategy *model.Strategy // nil unless one is evaluated
	names    []string        // what policies refer to
	states   stateNames
	second   bool // the certificate is in Format2

	nodes   []node
	initial []branch
	dearest int64 // the greatest cost of a move
	silent  int   // the nodes where the strategy leaves a choice to the adversary

	index         map[place]int
	probabilities []Fraction
}

type place struct {
	state  model.State
	memory model.Memory
}

// A node without moves is decided.
type node struct {
	place
	controlled bool // Player 1 picks among the free moves; otherwise the adversary does
	moves      []move
}

type move struct {
	name     string // as in Certificate.Moves; empty for the strategy's choice
	cost     int64
	branches []branch
}

type branch struct {
	probability Fraction // positive
	to          int
}

func (g *graph) build(c *Certificate) error {
	if name, twice := repeated(c.Moves); twice {
		return reject("shape", "the move %.40q is listed twice", name)
	}
	if err := g.listNodes(c); err != nil {
		return err
	}
	for _, p := range g.game.Probabilities() {
		g.probabilities = append(g.probabilities, fromModel(p))
	}
	for _, start := range g.game.Initial() {
		to, err := g.find(place{state: start.State})
		if err != nil {
			return err
		}
		g.initial = append(g.initial, branch{fromModel(start.Probability), to})
	}
	for s := range g.nodes {
		if err := g.expand(&g.nodes[s]); err != nil {
			return err
		}
	}
	return nil
}

func (g *graph) listNodes(c *Certificate) error {
	if len(c.Memory) > 0 && (g.strategy == nil || len(c.Memory) != len(c.States)) {
		return reject("shape", "the memory is not that of a strategy in each of the %d nodes", len(c.States))
	}
	g.index, g.nodes = make(map[place]int, len(c.States)), make([]node, len(c.States))
	var modes int64
	if g.strategy != nil {
		modes = int64(len(g.strategy.Modes()))
	}
	for s, name := range c.States {
		state, err := g.states.lookup(name)
		if err != nil {
			return reject("nodes", "%v", err)
		}
		at := place{state: state}
		if len(c.Memory) > 0 {
			mode, spent := c.Memory[s][0], c.Memory[s][1]
			if mode < 0 || mode >= modes || spent < 0 || spent > g.strategy.Horizon() {
				return g.rejectAt(at, "nodes", "the strategy has no mode %d with %d spent", mode, spent)
			}
			at.memory = model.Memory{Mode: int(mode), Spent: spent}
		}
		if _, twice := g.index[at]; twice {
			return g.rejectAt(at, "nodes", "it is listed twice")
		}
		g.index[at], g.nodes[s].place = s, at
	}
	return nil
}

func (g *graph) decided(s model.State) bool { return g.path.Won.Has(s) || g.path.Lost.Has(s) }

// find returns the node that a run enters. A decided state forgets the memory.
func (g *graph) find(at place) (int, error) {
	if g.decided(at.state) {
		at.memory = model.Memory{}
	}
	s, listed := g.index[at]
	if !listed {
		return 0, g.rejectAt(at, "closure", "a run can get there, but the certificate does not list it")
	}
	return s, nil
}

func (g *graph) expand(n *node) error {
	if g.ctx.Err() != nil || g.decided(n.state) {
		return context.Cause(g.ctx)
	}
	var choice model.Choice
	if n.controlled = g.game.Controlled(n.state); n.controlled && g.strategy != nil {
		n.controlled, choice = false, g.strategy.AppendChoice(nil, n.memory, n.state)
		if len(choice) == 0 && g.game.NumActions(n.state) > 1 {
			g.silent++
		}
	}
	first, _ := g.game.Moves(n.state)
	for i, name := range moveNames(g.game, n.state) {
		m := first + model.Move(i)
		if g.game.Cost(m) == 0 && len(choice) > 0 {
			continue
		}
		if err := g.addMove(n, move{name: name, cost: g.game.Cost(m)}, model.Pure(m)); err != nil {
			return err
		}
	}
	if len(choice) > 0 {
		return g.addMove(n, move{}, choice)
	}
	return nil
}

// addMove adds one move that mixes the moves of a choice.
func (g *graph) addMove(n *node, mixed move, choice model.Choice) error {
	for _, share := range choice {
		for b, end := g.game.Branches(share.Move); b < end; b++ {
			at, p := place{state: g.game.Target(b)}, g.probabilities[g.game.ProbabilityID(b)]
			if g.strategy != nil {
				at.memory = g.strategy.Next(n.memory, mixed.cost, at.state)
			}
			if len(choice) > 1 {
				p = p.times(fromModel(share.Probability))
			}
			to, err := g.find(at)
			if err != nil {
				return err
			}
			mixed.branches = append(mixed.branches, branch{p, to})
		}
	}
	n.moves, g.dearest = append(n.moves, mixed), max(g.dearest, mixed.cost)
	return nil
}

// mean returns the expectation of a vector after the branches.
func mean(branches []branch, vector []Fraction) (sum Fraction) {
	for _, b := range branches {
		sum = sum.plus(b.probability.times(vector[b.to]))
	}
	return sum
}

func (m move) String() string {
	switch {
	case m.name == "":
		return "the strategy's choice"
	case m.cost > 0:
		return fmt.Sprintf("disturbance %q", m.name[2:])
	}
	return fmt.Sprintf("action %q", m.name[2:])
}
