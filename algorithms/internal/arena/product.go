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
// With nil, Player 1 is left to choose. For maxStates see [ProductLimit].
func Build(ctx context.Context, game *model.Game, path model.Path, strategy *model.Strategy, maxStates int) (*Arena, error) {
	return newProduct(game, path, strategy).build(ctx, maxStates)
}

// For is [Build] for what Player 1 wants in a query on a path, or on a reward until a goal.
func For(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy, maxStates int) (*Arena, error) {
	return productFor(game, query, strategy).build(ctx, maxStates)
}

// Whole is [For] without a strategy, but with all states of the game; those of For keep their numbers.
// Where the offered strategy, which may be nil, randomises, its mixture is one more move, the last.
func Whole(ctx context.Context, game *model.Game, query model.Query, offered *model.Strategy) (*Arena, error) {
	p := productFor(game, query, nil)
	p.offered, p.whole = offered, true
	return p.build(ctx, 0)
}

func productFor(game *model.Game, query model.Query, strategy *model.Strategy) *product {
	if query.Reward == nil {
		return newProduct(game, query.Wanted(), strategy)
	}
	p := newProduct(game, model.Path{Won: query.Reward.Goal, EndlessWins: !query.Minimize}, strategy)
	p.Reward, p.Rewards = make([]int32, 0, game.NumMoves()), []rational.Number{{}}
	p.reward, p.rewardPlaces = query.Reward, map[rational.Number]int32{{}: 0}
	return p
}

// ProductLimit returns how many states a product may have: maxStates or, if that is 0, four million or ten times the game, whichever is more.
func ProductLimit(game *model.Game, maxStates int) int {
	const fewestAllowed, allowedCopies = 4_000_000, 10
	if maxStates > 0 {
		return maxStates
	}
	return max(fewestAllowed, allowedCopies*game.NumStates())
}

func (p *product) build(ctx context.Context, maxStates int) (*Arena, error) {
	game := p.Game
	maxStates = ProductLimit(game, maxStates)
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
		if p.expand(s); p.negative {
			return nil, fmt.Errorf("%w: a negative reward until a goal, in state %s; C<=k and Cdiscount take any sign",
				model.ErrUnsupported, game.Name(p.Origin[s]))
		}
		if p.whole && !p.unreached && int(s)+1 == len(p.Origin) {
			p.unreached = true
			for origin := range model.State(game.NumStates()) {
				p.visit(origin, model.Memory{})
			}
		}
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

	offered          *model.Strategy
	whole, unreached bool // the latter once the states that a run can visit are done

	reward       *model.Reward
	rewardPlaces map[rational.Number]int32 // of the short ones
	longPlaces   map[string]int32
	negative     bool // some step has earned less than 0
}

type productKey struct {
	state  model.State
	memory model.Memory
}

// sizeUnder estimates the moves and branches that are left once a strategy, unless nil, has chosen.
func sizeUnder(game *model.Game, strategy *model.Strategy) (moves, branches int) {
	moves, branches = game.NumMoves(), game.NumBranches()
	var choice model.Choice
	for s := model.State(0); strategy != nil && int(s) < game.NumStates(); s++ {
		choice = strategy.AppendChoice(choice[:0], model.Memory{}, s)
		for m, end := game.Moves(s); m < end && len(choice) == 1; m++ {
			if first, last := game.Branches(m); game.Cost(m) == 0 && m != choice[0].Move {
				moves, branches = moves-1, branches-int(last-first)
			}
		}
	}
	return moves, branches
}

func newProduct(game *model.Game, path model.Path, strategy *model.Strategy) *product {
	n := game.NumStates()
	moves, branches := sizeUnder(game, strategy)
	a := &Arena{
		FirstMove: make([]Move, 1, n+1), FirstBranch: make([]int32, 1, moves+1),
		Target: make([]State, 0, branches), Weight: make([]int32, 0, branches),
		Origin: make([]model.State, 0, n), Outcome: make([]Outcome, 0, n), Controlled: make([]bool, 0, n),
		Cost: make([]int32, 0, moves), Source: make([]model.Move, 0, moves),
		Probabilities: game.Probabilities(), EndlessWins: path.EndlessWins, Game: game,
	}
	if strategy != nil && (strategy.Horizon() > 0 || len(strategy.Modes()) > 1) {
		a.Memory = []model.Memory{}
	}
	return &product{
		Arena: a, path: path, strategy: strategy, plain: Filled[State](n, -1),
		others: map[productKey]State{}, interned: map[string]int32{}, longPlaces: map[string]int32{},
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
	if open && p.offered != nil {
		if p.choice = p.offered.AppendChoice(p.choice, model.Memory{}, origin); len(p.choice) > 1 {
			p.addChoice(s)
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
	if p.closeMove(cost, source); p.reward != nil {
		p.addReward(p.earned(s, m))
	}
}

func (p *product) earned(s State, m model.Move) rational.Number {
	earned := p.reward.Earned(p.Origin[s], m)
	if p.unreached && earned.Sign() < 0 {
		return rational.Number{} // it is no part of the question
	}
	p.negative = p.negative || earned.Sign() < 0 && p.reward.Kind == model.UntilGoal
	return earned
}

func (p *product) addReward(earned rational.Number) {
	if last := len(p.Reward) - 1; last >= 0 && earned.Equal(p.Earned(Move(last))) {
		p.Reward = append(p.Reward, p.Reward[last])
	} else if _, _, short := earned.Small(); short {
		p.Reward = append(p.Reward, intern(p.rewardPlaces, earned, &p.Rewards, earned))
	} else {
		p.Reward = append(p.Reward, intern(p.longPlaces, earned.String(), &p.Rewards, earned))
	}
}

// intern returns the place of x in a table, to which it is added if its key is new.
func intern[Key comparable](places map[Key]int32, key Key, table *[]rational.Number, x rational.Number) int32 {
	place, known := places[key]
	if !known {
		place = int32(len(*table))
		places[key], *table = place, append(*table, x)
	}
	return place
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
		p.Weight = append(p.Weight, intern(p.interned, mixed[t].String(), &p.Probabilities, mixed[t]))
	}
	if p.closeMove(0, model.NoMove); p.reward != nil {
		var mean rational.Number
		for _, share := range p.choice {
			mean = mean.Add(share.Probability.Mul(p.earned(s, share.Move)))
		}
		p.addReward(mean)
	}
}
