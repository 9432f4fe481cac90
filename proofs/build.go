package proofs

import (
	"context"
	"fmt"
	"math"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
	"github.com/brink/brink/proofs/internal/names"
	"github.com/brink/brink/rational"
)

// builder gives the nodes of a graph their moves.
type builder struct {
	*graph
	strategy *model.Strategy // nil unless one is evaluated
	states   *names.States
	numbers  map[string]int32 // of the names in policies

	// The two indexes hold one more than a node's number: by state if its memory is the initial one.
	plain []int32
	index map[place]int32

	kindsOf map[*names.Layout]int32 // where the kinds of a state's moves start
	mixed   map[rational.Number]int32
	earning map[rational.Number]int32
	choice  model.Choice
}

func (g *graph) build(ctx context.Context, c *Certificate, strategy *model.Strategy, states *names.States) error {
	if name, twice := names.Repeated(c.Moves); twice {
		return reject("shape", "the move %.40q is listed twice", name)
	}
	b := builder{
		graph: g, strategy: strategy, states: states, numbers: map[string]int32{},
		plain: make([]int32, g.game.NumStates()), index: make(map[place]int32, len(c.Memory)),
		kindsOf: map[*names.Layout]int32{}, mixed: map[rational.Number]int32{}, earning: map[rational.Number]int32{{}: 0},
	}
	for i, name := range c.Moves {
		b.numbers[name] = int32(i + 1)
	}
	g.kinds, g.earnings = []kind{{}}, []arith.Scalar{{}}
	for _, p := range g.game.Probabilities() {
		g.probabilities = append(g.probabilities, arith.ScalarFrom(p))
	}
	if err := b.listNodes(c); err != nil {
		return err
	}
	for _, start := range g.game.Initial() {
		to, err := b.find(place{state: start.State})
		if err != nil {
			return err
		}
		g.initial = append(g.initial, arith.Branch{Probability: arith.Intern(&g.probabilities, b.mixed, start.Probability), To: to})
	}
	for s := range g.nodes {
		if err := b.expand(ctx, &g.nodes[s]); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) listNodes(c *Certificate) error {
	if len(c.Memory) > 0 && (b.strategy == nil || len(c.Memory) != len(c.States)) {
		return reject("shape", "the memory is not that of a strategy in each of the %d nodes", len(c.States))
	}
	var modes, moves, branches int64
	if b.strategy != nil {
		modes = int64(len(b.strategy.Modes()))
	}
	b.nodes = make([]node, len(c.States))
	for s, name := range c.States {
		state, err := b.states.Lookup(name)
		if err != nil {
			return reject("nodes", "%v", err)
		}
		at := place{state: state}
		if len(c.Memory) > 0 {
			mode, spent := c.Memory[s][0], c.Memory[s][1]
			if mode < 0 || mode >= modes || spent < 0 || spent > b.strategy.Horizon() {
				return b.rejectIn(at, "nodes", "the strategy has no mode %d with %d spent", mode, spent)
			}
			at.mode, at.spent = int32(mode), spent
		}
		switch b.nodes[s].place = at; {
		case b.number(at) >= 0:
			return b.rejectIn(at, "nodes", "it is listed twice")
		case at == place{state: state}:
			b.plain[state] = int32(s + 1)
		default:
			b.index[at] = int32(s + 1)
		}
		first, end := b.game.Moves(state)
		from, _ := b.game.Branches(first)
		_, to := b.game.Branches(end - 1)
		moves, branches = moves+int64(end-first), branches+int64(to-from)
	}
	if branches > math.MaxInt32 {
		return fmt.Errorf("%w: the states of the certificate's nodes have 2^31 or more transitions", model.ErrLimit)
	}
	b.moves, b.branches = make([]move, 0, moves), make([]arith.Branch, 0, branches)
	return nil
}

// number returns the node of a place, or −1.
func (b *builder) number(at place) int32 {
	if at == (place{state: at.state}) {
		return b.plain[at.state] - 1
	}
	return b.index[at] - 1
}

func (b *builder) decided(s model.State) bool {
	return b.payoff.path.Won.Has(s) || b.payoff.path.Lost.Has(s)
}

// find returns the node that a run enters. A decided state forgets the memory.
func (b *builder) find(at place) (int32, error) {
	if bare := (place{state: at.state}); at != bare && b.decided(at.state) {
		at = bare
	}
	s := b.number(at)
	if s < 0 {
		return 0, b.rejectIn(at, "closure", "a run can get there, but the certificate does not list it")
	}
	return s, nil
}

func (at place) memory() model.Memory { return model.Memory{Mode: int(at.mode), Spent: at.spent} }

func (b *builder) expand(ctx context.Context, n *node) (err error) {
	if ctx.Err() != nil || b.decided(n.state) {
		return context.Cause(ctx)
	}
	b.choice = b.choice[:0]
	if n.controlled = b.game.Controlled(n.state); n.controlled && b.strategy != nil {
		n.controlled, b.choice = false, b.strategy.AppendChoice(b.choice, n.memory(), n.state)
		if len(b.choice) == 0 && b.game.NumActions(n.state) > 1 {
			b.silent++
		}
	}
	n.first = int32(len(b.moves))
	first, end := b.game.Moves(n.state)
	for m, k := first, b.firstKind(n.state); m < end && err == nil; m, k = m+1, k+1 {
		if b.kinds[k].cost > 0 || len(b.choice) == 0 {
			err = b.addMove(n.place, k, model.Choice{{Move: m, Probability: rational.One()}})
		}
	}
	if len(b.choice) > 0 && err == nil {
		err = b.addMove(n.place, 0, b.choice)
	}
	n.end = int32(len(b.moves))
	return err
}

// firstKind returns the kind of the first move of s. Those of its other moves follow.
func (b *builder) firstKind(s model.State) int32 {
	l := b.states.Layout(s)
	if b.kindsOf[l] == 0 {
		b.kindsOf[l] = int32(len(b.kinds))
		first, _ := b.game.Moves(s)
		for i, name := range l.Names {
			cost := b.game.Cost(first + model.Move(i))
			b.kinds, b.dearest = append(b.kinds, kind{name, b.numbers[name], cost}), max(b.dearest, cost)
		}
	}
	return b.kindsOf[l]
}

// addMove adds one move that mixes the moves of a choice.
func (b *builder) addMove(from place, kind int32, choice model.Choice) error {
	m := move{kind: kind, first: int32(len(b.branches))}
	for _, share := range choice {
		for i, end := b.game.Branches(share.Move); i < end; i++ {
			at, p := place{state: b.game.Target(i)}, int32(b.game.ProbabilityID(i))
			if b.strategy != nil {
				next := b.strategy.Next(from.memory(), b.cost(m), at.state)
				at.mode, at.spent = int32(next.Mode), next.Spent
			}
			if len(choice) > 1 {
				p = arith.Intern(&b.probabilities, b.mixed, b.game.Probability(i).Mul(share.Probability))
			}
			to, err := b.find(at)
			if err != nil {
				return err
			}
			b.branches = append(b.branches, arith.Branch{Probability: p, To: to})
		}
	}
	if b.payoff.reward != nil {
		earned, err := b.payoff.earned(b.game, from.state, choice)
		if err != nil {
			return err
		}
		if b.payoff.negated {
			earned = earned.Neg()
		}
		m.earning = arith.Intern(&b.earnings, b.earning, earned)
	}
	m.end = int32(len(b.branches))
	b.moves = append(b.moves, m)
	return nil
}
