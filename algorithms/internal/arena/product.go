package arena

import (
	"context"
	"fmt"
	"math"

	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Build returns the arena of a game and a path property. With a strategy it is the induced MDP:
// the product with the strategy's memory, in which a randomised choice is mixed into one move.
// With nil, Player 1 is left to choose. A product may have maxStates states or, if that is 0, ten million.
func Build(ctx context.Context, game *model.Game, path model.Path, strategy *model.Strategy, maxStates int) (*Arena, error) {
	const defaultMaxStates = 10_000_000
	if maxStates <= 0 {
		maxStates = defaultMaxStates
	}
	p := newProduct(game, path, strategy)
	for _, start := range game.Initial() {
		p.Initial = append(p.Initial, Start{p.visit(start.State, model.Memory{}), start.Probability})
	}
	for s := State(0); int(s) < len(p.Origin); s++ {
		if s%4096 == 0 && ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if len(p.Origin) > max(maxStates, game.NumStates()) || len(p.Target) > math.MaxInt32/2 {
			return nil, fmt.Errorf("%w: the product with the strategy's memory has over %d states; see --max-states",
				model.ErrLimit, len(p.Origin)-1)
		}
		p.expand(s)
	}
	return p.Arena, nil
}

type product struct {
	*Arena
	path     model.Path
	strategy *model.Strategy
	plain    []State // the number of a state with the initial memory, or -1
	others   map[productKey]State
	interned map[string]int32
	choice   model.Choice
}

type productKey struct {
	state  model.State
	memory model.Memory
}

func newProduct(game *model.Game, path model.Path, strategy *model.Strategy) *product {
	n, moves, branches := game.NumStates(), game.NumMoves(), game.NumBranches()
	a := &Arena{
		FirstMove: make([]Move, 1, n+1), FirstBranch: make([]int32, 1, moves+1),
		Target: make([]State, 0, branches), Weight: make([]int32, 0, branches),
		Cost: make([]int32, 0, moves), Source: make([]model.Move, 0, moves),
		Probabilities: game.Probabilities(), EndlessWins: path.EndlessWins, Game: game,
	}
	if strategy != nil && (strategy.Horizon() > 0 || len(strategy.Modes()) > 1) {
		a.Memory = []model.Memory{}
	}
	return &product{
		Arena: a, path: path, strategy: strategy, plain: Filled[State](n, -1),
		others: map[productKey]State{}, interned: map[string]int32{},
	}
}

// visit returns the number of a pair, which is new if the pair is. A decided state forgets its memory.
func (p *product) visit(origin model.State, memory model.Memory) State {
	if memory == (model.Memory{}) || p.path.Won.Has(origin) || p.path.Lost.Has(origin) {
		if p.plain[origin] < 0 {
			p.plain[origin] = p.add(origin, model.Memory{})
		}
		return p.plain[origin]
	}
	s, ok := p.others[productKey{origin, memory}]
	if !ok {
		s = p.add(origin, memory)
		p.others[productKey{origin, memory}] = s
	}
	return s
}

func (p *product) add(origin model.State, memory model.Memory) State {
	p.Origin = append(p.Origin, origin)
	if p.Memory != nil {
		p.Memory = append(p.Memory, memory)
	}
	return State(len(p.Origin) - 1)
}

func (p *product) successor(s State, cost int64, entered model.State) State {
	if p.Memory != nil {
		return p.visit(entered, p.strategy.Next(p.Memory[s], cost, entered))
	}
	if known := p.plain[entered]; known >= 0 {
		return known
	}
	return p.visit(entered, model.Memory{})
}

func (p *product) expand(s State) {
	outcome, controlled := Open, false
	switch origin := p.Origin[s]; {
	case p.path.Won.Has(origin):
		outcome = Won
	case p.path.Lost.Has(origin):
		outcome = Lost
	default:
		controlled = p.addMoves(s)
	}
	p.Outcome, p.Controlled = append(p.Outcome, outcome), append(p.Controlled, controlled)
	p.FirstMove = append(p.FirstMove, Move(len(p.Cost)))
}

// addMoves adds the moves of an open state, and reports whether Player 1 has a choice there.
func (p *product) addMoves(s State) bool {
	origin := p.Origin[s]
	lone := p.Game.NumActions(origin) == 1
	open := p.Game.Controlled(origin) && !lone
	p.choice = p.choice[:0]
	if open && p.strategy != nil {
		if p.choice = p.strategy.AppendChoice(p.choice, p.MemoryAt(s), origin); len(p.choice) == 0 {
			p.Silent = append(p.Silent, s)
		} else {
			p.addChoice(s)
		}
	}
	for m, end := p.Game.Moves(origin); m < end; m++ {
		switch free := p.Game.Cost(m) == 0; {
		case free && lone:
			p.copyMove(s, m, model.NoMove)
		case !free || len(p.choice) == 0:
			p.copyMove(s, m, m)
		}
	}
	return open && p.strategy == nil
}

func (p *product) copyMove(s State, m, source model.Move) {
	cost := p.Game.Cost(m)
	for b, end := p.Game.Branches(m); b < end; b++ {
		p.Target = append(p.Target, p.successor(s, cost, p.Game.Target(b)))
		p.Weight = append(p.Weight, int32(p.Game.ProbabilityID(b)))
	}
	p.closeMove(cost, source)
}

func (p *product) closeMove(cost int64, source model.Move) {
	p.FirstBranch = append(p.FirstBranch, int32(len(p.Target)))
	p.Cost, p.Source = append(p.Cost, int32(cost)), append(p.Source, source)
}

func (p *product) addChoice(s State) {
	if len(p.choice) == 1 {
		p.copyMove(s, p.choice[0].Move, model.NoMove)
		return
	}
	mixed := map[State]rational.Number{}
	first := len(p.Target)
	for _, share := range p.choice {
		for b, end := p.Game.Branches(share.Move); b < end; b++ {
			t := p.successor(s, 0, p.Game.Target(b))
			if mixed[t].IsZero() {
				p.Target = append(p.Target, t)
			}
			mixed[t] = mixed[t].Add(share.Probability.Mul(p.Game.Probability(b)))
		}
	}
	for _, t := range p.Target[first:] {
		text := mixed[t].String()
		if _, ok := p.interned[text]; !ok {
			p.interned[text] = int32(len(p.Probabilities))
			p.Probabilities = append(p.Probabilities, mixed[t])
		}
		p.Weight = append(p.Weight, p.interned[text])
	}
	p.closeMove(0, model.NoMove)
}
