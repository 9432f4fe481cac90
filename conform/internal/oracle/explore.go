package oracle

import (
	"slices"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Explore returns the game about a query in which Player 1 follows a strategy or, without one, has
// yet to choose.
func Explore(game *model.Game, query model.Query, strategy *model.Strategy) (*Game, error) {
	if err := game.RequireController(); err != nil {
		return nil, err
	}
	referee, err := NewReferee(game, query)
	if err != nil {
		return nil, err
	}
	e := &explorer{game: game, referee: referee, strategy: strategy}
	var start Move
	for _, initial := range game.Initial() {
		at := position{state: initial.State}
		if strategy != nil {
			at.memory = strategy.Start(at.state)
		}
		e.connect(&start, at, initial.Probability)
	}
	result := &Game{Start: start.Edges, Outset: start.Harm, Ending: referee.Ending}
	for len(result.Nodes) < len(e.positions) {
		if len(e.positions) > maxNodes {
			return nil, tooLarge("states", maxNodes)
		}
		result.Nodes = append(result.Nodes, e.node(e.positions[len(result.Nodes)]))
	}
	return result, nil
}

type position struct {
	state  model.State
	memory model.Memory
	stage  int
}

type explorer struct {
	game      *model.Game
	referee   *Referee
	strategy  *model.Strategy // nil leaves Player 1 free
	positions []position      // by node
}

// connect gives a move an edge to a position, or to the end that it means.
func (e *explorer) connect(move *Move, to position, probability rational.Number) {
	if probability.IsZero() {
		return
	}
	target, harm := e.referee.Enter(to.stage, to.state)
	if to.stage = target; target >= 0 {
		if !slices.Contains(e.positions, to) {
			e.positions = append(e.positions, to)
		}
		target = slices.Index(e.positions, to)
	}
	move.Edges, move.Harm = append(move.Edges, Edge{target, probability}), addProduct(move.Harm, probability, harm)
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
	move, goOn := Move{Cost: e.game.Cost(choice[0].Move)}, e.referee.GoOn
	if !goOn.IsOne() {
		move.Edges = []Edge{{Won, rational.One().Sub(goOn)}}
	}
	for _, share := range choice {
		stage, harm, contrary := e.referee.Leave(at.stage, at.state, share.Move)
		move.Harm, move.Contrary = addProduct(move.Harm, share.Probability, harm), contrary
		for b, end := e.game.Branches(share.Move); b < end; b++ {
			next := position{state: e.game.Target(b), stage: stage}
			if e.strategy != nil {
				next.memory = e.strategy.After(at.memory, at.state, share.Move, next.state)
			}
			e.connect(&move, next, goOn.Mul(share.Probability).Mul(e.game.Probability(b)))
		}
	}
	return move
}
