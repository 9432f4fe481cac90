package reduce

import (
	"cmp"
	"context"

	"github.com/brink/brink/internal/monitor"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// product builds the game of a reduction, on the places that a survey has found. Of a state's actions it keeps those that
// the strategy may choose, or all.
type product struct {
	*Reduction
	options Options
	builder *model.Builder
	reward  *model.Reward // nil for a probability

	earned *model.RewardsBuilder // if the product has rewards; they are the old ones less low
	// A coin falls with probability stop, and is won with (reward − low) / span.
	low, span, stop rational.Number

	actions []model.ActionID      // by move of the game
	chances []model.ProbabilityID // by probability of the game, that of going on by its branch
	coins   map[string][2]model.ProbabilityID
	mixed   map[model.State]model.Choice // the randomised choices, in moves of the product

	layers map[layerKey]*layer
	latest *layer
	row    []model.Entry
	choice model.Choice
}

func (p *product) is(kind model.RewardKind) bool { return p.reward != nil && p.reward.Kind == kind }

// tosses reports whether all that is left in a place is the coin of I=k.
func (p *product) tosses(at Place) bool {
	return at.Progress.Mode == monitor.Won && at.State != NoState && p.is(model.Instantaneous)
}

func (p *product) build(ctx context.Context) error {
	game, b := p.original, p.builder
	for m := range model.Move(game.NumMoves()) {
		p.actions = append(p.actions, b.Action(game.Action(m), game.Cost(m)))
	}
	for _, chance := range game.Probabilities() {
		if p.is(model.Discounted) {
			chance = chance.Mul(p.reward.Discount)
		}
		p.chances = append(p.chances, b.Probability(chance))
	}
	var initial []model.Entry
	for _, start := range p.starts() {
		initial = append(initial, model.Entry{Target: p.enter(start.State), Probability: b.Probability(start.Probability)})
	}
	err := b.SetInitial(initial)
	for s := 0; s < len(p.places) && err == nil; s++ {
		if err = p.expand(p.places[s]); s%4096 == 0 && ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	if err != nil {
		return err
	}
	return p.finish()
}

func (p *product) finish() (err error) {
	if p.Game, err = p.builder.Build(); err != nil {
		return err
	}
	if p.Game, err = p.Game.Configure(model.Options{Players: []string{"1"}}); err != nil || p.given == nil {
		return err
	}
	lifted := model.NewStrategyBuilder(p.Game)
	for s, choice := range p.mixed {
		err = cmp.Or(err, lifted.Choose(0, s, choice))
	}
	p.Strategy = lifted.Build()
	return err
}

// expand adds the state of a place, with its moves. That of a decided run loops.
func (p *product) expand(at Place) error {
	game := p.original
	if at.Progress.Mode < 0 {
		p.builder.AddState(0)
		if p.source = append(p.source, model.NoMove); !p.tosses(at) {
			return nil
		}
		return p.builder.AddMove(p.builder.Action("", 0), p.appendCoin(p.row[:0], at.State, model.NoMove))
	}
	owner := 1
	if p.choose(at); game.Controlled(at.State) {
		owner = 0
	}
	s := p.builder.AddState(owner)
	for m, end := game.Moves(at.State); m < end; m++ {
		share, kept := p.keeps(m)
		if !kept {
			continue
		}
		if share >= 0 && (len(p.choice) > 1 || p.options.AllActions) {
			p.mixed[s] = append(p.mixed[s], model.Share{Move: model.Move(len(p.source)), Probability: p.choice[share].Probability})
		}
		if err := p.addMove(at, m); err != nil {
			return err
		}
	}
	return nil
}

func (p *product) addMove(at Place, m model.Move) error {
	game, row := p.original, p.row[:0]
	for b, end := game.Branches(m); b < end; b++ {
		row = append(row, model.Entry{Target: p.follow(at, m, game.Target(b)), Probability: p.chances[game.ProbabilityID(b)]})
	}
	if p.is(model.Discounted) {
		row = p.appendCoin(row, at.State, m)
	}
	p.row, p.source = row, append(p.source, m)
	err := p.builder.AddMove(p.actions[m], row)
	if err == nil && p.earned != nil {
		p.earned.SetMove(p.reward.Earned(at.State, m).Sub(p.low))
	}
	return err
}

// appendCoin appends the branches to the first two states, which are those of a coin won and lost.
func (p *product) appendCoin(row []model.Entry, s model.State, m model.Move) []model.Entry {
	earned := p.reward.Earned(s, m)
	key := earned.String()
	coin, ok := p.coins[key]
	if !ok {
		won := earned.Sub(p.low).Div(p.span).Mul(p.stop)
		coin = [2]model.ProbabilityID{p.builder.Probability(won), p.builder.Probability(p.stop.Sub(won))}
		p.coins[key] = coin
	}
	return append(row, model.Entry{Target: 0, Probability: coin[0]}, model.Entry{Target: 1, Probability: coin[1]})
}
