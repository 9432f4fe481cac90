// Package product restates a question about a formula, a horizon, a discount or a strategy with a
// clock as a plain one, for the checker. It reads nothing from a certificate, and shares with the
// solvers only the progression of formulas in package monitor. docs/certificates.md specifies the
// game that it builds, and the names of its states.
package product

import (
	"cmp"
	"context"
	"fmt"

	"github.com/brink/brink/internal/monitor"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Product is a plain question. The number asked for is Offset + Scale × the one in Query, and Scale is positive.
type Product struct {
	Game          *model.Game
	Query         model.Query
	Strategy      *model.Strategy // without memory; nil unless one was given
	Offset, Scale rational.Number
}

// Objective returns the objective that holds in the product just if the one that it was built for does in the game.
func (p *Product) Objective(o model.Objective) model.Objective {
	plain := model.Objective{Path: p.Query.Path, Reward: p.Query.Reward, Bound: o.Bound.Sub(p.Offset).Div(p.Scale), Strict: o.Strict, Cap: o.Cap}
	if plain.Reward == nil && o.Cap {
		plain.Path, plain.Bound, plain.Cap = plain.Path.Complement(), plain.Threshold(), false
	}
	return plain
}

// place is a state of the product.
type place struct {
	state    model.State // negative once a coin has fallen
	progress monitor.State
	memory   model.Memory
}

var heads, tails = place{state: -1, progress: monitor.State{Mode: monitor.Won}}, place{state: -1, progress: monitor.State{Mode: monitor.Lost}}

type builder struct {
	*model.Builder
	payment
	game     *model.Game
	strategy *model.Strategy
	monitor  *monitor.Monitor
	earned   *model.RewardsBuilder // nil unless the product has rewards

	places  []place
	index   map[place]map[model.State]model.State // by a place without its state, and then by that
	latest  place                                 // such a key, and what it has
	known   map[model.State]model.State
	chances []model.ProbabilityID // by probability of the game, that of going on by its branch
	row     []model.Entry
	moves   model.Move                   // how many there are
	choices map[model.State]model.Choice // the strategy's, in moves of the product
}

// Build returns the product for a valid query. The bound is that of its objective, or 0. The strategy may be nil.
func Build(ctx context.Context, game *model.Game, query model.Query, bound rational.Number, strategy *model.Strategy, maxStates int) (*Product, error) {
	m, err := monitor.Of(game, query)
	if err != nil {
		return nil, err
	}
	b := &builder{
		Builder: model.NewBuilder("1", "2"), game: game, strategy: strategy, monitor: m,
		index: map[place]map[model.State]model.State{}, choices: map[model.State]model.Choice{},
	}
	p := &Product{Query: model.Query{Minimize: query.Minimize}}
	b.payment, p.Offset, p.Scale = newPayment(game, query.Reward, bound)
	if b.is(model.UntilGoal) || b.is(model.Cumulative) {
		b.earned = b.AddRewards("")
	}
	if err := b.explore(ctx, maxStates); err != nil {
		return nil, err
	}
	if p.Game, err = b.Build(); err != nil {
		return nil, err
	}
	if p.Game, err = p.Game.Configure(model.Options{Players: []string{"1"}}); err != nil {
		return nil, err
	}
	if strategy != nil {
		lifted := model.NewStrategyBuilder(p.Game)
		for s, choice := range b.choices {
			err = cmp.Or(err, lifted.Choose(0, s, choice))
		}
		p.Strategy = lifted.Build()
	}
	return p, cmp.Or(err, b.decide(ctx, p))
}

func (b *builder) explore(ctx context.Context, maxStates int) error {
	for _, chance := range b.game.Probabilities() {
		if b.is(model.Discounted) {
			chance = chance.Mul(b.reward.Discount)
		}
		b.chances = append(b.chances, b.Probability(chance))
	}
	var initial []model.Entry
	for _, start := range b.game.Initial() {
		at := place{state: start.State, progress: b.monitor.Start(start.State)}
		if b.strategy != nil {
			at.memory = b.strategy.Start(start.State)
		}
		initial = append(initial, b.entry(at, b.Probability(start.Probability)))
	}
	var names []string
	err := b.SetInitial(initial)
	for s := 0; s < len(b.places) && err == nil; s++ {
		if len(b.places) > maxStates {
			return fmt.Errorf("%w: the product has over %d states, far more than the certificate lists", model.ErrLimit, maxStates)
		}
		at := b.places[s]
		names = append(names, b.monitor.Name(at.progress, at.memory, at.state))
		err = cmp.Or(b.expand(at), b.monitor.Err(), context.Cause(ctx))
	}
	b.SetNames(names)
	return err
}

func (b *builder) entry(at place, probability model.ProbabilityID) model.Entry {
	if at.progress.Mode < 0 {
		at.memory = model.Memory{}
	}
	if key := (place{progress: at.progress, memory: at.memory}); b.known == nil || key != b.latest {
		if b.latest, b.known = key, b.index[key]; b.known == nil {
			b.known = map[model.State]model.State{}
			b.index[key] = b.known
		}
	}
	target, known := b.known[at.state]
	if !known {
		target = model.State(len(b.places))
		b.known[at.state], b.places = target, append(b.places, at)
	}
	return model.Entry{Target: target, Probability: probability}
}

// tosses reports whether the run has reached step k of I=k.
func (b *builder) tosses(at place) bool {
	return b.is(model.Instantaneous) && at.state >= 0 && at.progress.Mode == monitor.Won
}

func (b *builder) coin(s model.State, m model.Move) []model.Entry {
	won := b.share(s, m).Mul(b.stop)
	return []model.Entry{b.entry(heads, b.Probability(won)), b.entry(tails, b.Probability(b.stop.Sub(won)))}
}

func (b *builder) expand(at place) error {
	if at.progress.Mode < 0 {
		s := b.AddState(0)
		row := []model.Entry{{Target: s, Probability: b.Probability(rational.One())}}
		if b.moves++; b.tosses(at) {
			row = b.coin(at.state, model.NoMove)
		}
		return b.AddMove(b.Action("", 0), row)
	}
	owner, chosen := 1, map[model.Move]rational.Number{}
	if b.game.Controlled(at.state) {
		owner = 0
	}
	if b.strategy != nil {
		for _, share := range b.strategy.AppendChoice(nil, at.memory, at.state) {
			chosen[share.Move] = share.Probability
		}
	}
	s := b.AddState(owner)
	for m, end := b.game.Moves(at.state); m < end; m++ {
		if share, ok := chosen[m]; ok {
			b.choices[s] = append(b.choices[s], model.Share{Move: b.moves, Probability: share})
		} else if len(chosen) > 0 && b.game.Cost(m) == 0 {
			continue
		}
		if err := b.copyMove(at, m); err != nil {
			return err
		}
	}
	return nil
}

func (b *builder) copyMove(at place, m model.Move) error {
	if b.row = b.row[:0]; b.is(model.Discounted) {
		b.row = append(b.row, b.coin(at.state, m)...)
	}
	for branch, end := b.game.Branches(m); branch < end; branch++ {
		to := place{state: b.game.Target(branch)}
		if to.progress = b.monitor.Next(at.progress, at.state, m, to.state); b.strategy != nil {
			to.memory = b.strategy.After(at.memory, at.state, m, to.state)
		}
		b.row = append(b.row, b.entry(to, b.chances[b.game.ProbabilityID(branch)]))
	}
	err := b.AddMove(b.Action(b.game.Action(m), b.game.Cost(m)), b.row)
	if b.moves++; err == nil && b.earned != nil {
		b.earned.SetMove(b.share(at.state, m))
	}
	return err
}
