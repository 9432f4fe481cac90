// Package reduce turns a question about a path formula, or about a reward with a horizon or a
// discount, into one that the engines answer: on a plain path, or on a reward until a goal.
//
// The new game is the product of the old one, a monitor, and the memory of the strategy if one is
// given. Its steps are those of the old game, with the same costs, so breaking points carry over as
// they are. Values, strategies and attacks are mapped back.
//
//	path formula   the monitor decides the run
//	C<=k           the monitor counts k steps, and the rewards are raised until none is negative
//	I=k            the monitor counts k steps, and a coin is won with the rescaled reward of the state
//	Cdiscount=d    each step ends the run with probability 1−d, by a coin that is won with its rescaled reward
package reduce

import (
	"context"
	"fmt"

	"github.com/brink/brink/internal/monitor"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Needed reports whether a question has to be reduced before an engine can answer it.
func Needed(query model.Query, strategy *model.Strategy) bool {
	return query.Formula != nil || query.Reward != nil && query.Reward.Kind != model.UntilGoal || strategy.Timed()
}

// Options adjust a product.
type Options struct {
	MaxStates  int  // as in arena.ProductLimit
	Everywhere bool // a run starts in any state, with equal chances
	// AllStarts adds, as far as they are not too many, the runs from the states that are not initial.
	AllStarts bool
	// AllActions keeps the actions that the strategy does not choose.
	AllActions bool
}

// Reduction is a question in a product, and the way back.
type Reduction struct {
	Game      *model.Game
	Objective model.Objective // if an objective was reduced
	Query     model.Query
	Strategy  *model.Strategy // nil if none was given; it has no memory

	original *model.Game
	given    *model.Strategy // or nil
	monitor  *monitor.Monitor
	places   []Place      // by state of Game
	source   []model.Move // by move of Game; model.NoMove once the run is over
	// The original number is offset + scale × the reduced one, and scale is positive.
	offset, scale rational.Number
	coin          bool // a reward has become a probability
}

// Place is what a state of the product stands for. A decided one forgets the memory.
type Place struct {
	State    model.State // NoState once a coin has fallen
	Progress monitor.State
	Memory   model.Memory
}

// NoState stands for the states of the product that the game does not have.
const NoState model.State = -1

// Objective reduces a valid objective. The strategy may be nil.
func Objective(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, options Options) (*Reduction, error) {
	r, err := reduce(ctx, game, objective.Query(), objective.Bound, strategy, options)
	if err != nil {
		return nil, err
	}
	o := model.Objective{Path: r.Query.Path, Reward: r.Query.Reward, Bound: objective.Bound.Sub(r.offset).Div(r.scale), Strict: objective.Strict}
	if o.Reward != nil {
		o.Cap = objective.Cap
	} else if objective.Cap {
		o.Path, o.Bound = o.Path.Complement(), o.Threshold()
	}
	r.Objective = o
	return r, nil
}

// Query reduces a valid query, as [Objective] does an objective.
func Query(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy, options Options) (*Reduction, error) {
	return reduce(ctx, game, query, rational.Number{}, strategy, options)
}

// Fits returns the error if the product for a valid query is too large, and does not build it.
func Fits(ctx context.Context, game *model.Game, query model.Query, strategy *model.Strategy, options Options) error {
	_, err := surveyed(ctx, game, query, rational.Number{}, strategy, options)
	return err
}

// surveyed rescales rewards so that the bound, too, becomes a probability.
func surveyed(ctx context.Context, game *model.Game, query model.Query, bound rational.Number, strategy *model.Strategy, options Options) (*product, error) {
	m, err := monitor.Of(game, query)
	if err != nil {
		return nil, err
	}
	r := &Reduction{original: game, given: strategy, monitor: m, scale: rational.One(), Query: model.Query{Minimize: query.Minimize}}
	p := &product{
		Reduction: r, options: options, builder: model.NewBuilder("1", "2"), reward: query.Reward,
		coins: map[string][2]model.ProbabilityID{}, mixed: map[model.State]model.Choice{}, layers: map[layerKey]*layer{},
	}
	if query.Reward != nil {
		if err := p.rescale(bound); err != nil {
			return nil, err
		}
	}
	return p, p.survey(ctx)
}

func reduce(ctx context.Context, game *model.Game, query model.Query, bound rational.Number, strategy *model.Strategy, options Options) (*Reduction, error) {
	p, err := surveyed(ctx, game, query, bound, strategy, options)
	if err == nil {
		err = p.build(ctx)
	}
	if err != nil {
		return nil, err
	}
	r := p.Reduction
	having := func(mode monitor.Mode) model.StateSet {
		return model.SetOf(len(r.places), func(s model.State) bool { return r.places[s].Progress.Mode == mode && !p.tosses(r.places[s]) })
	}
	if p.earned != nil {
		r.Query.Reward = &model.Reward{Rewards: r.Game.Rewards()[0], Goal: having(monitor.Won)}
		return r, nil
	}
	endlessWins, uniform := r.monitor.Uniform()
	if r.Query.Path = (model.Path{Won: having(monitor.Won), Lost: having(monitor.Lost), EndlessWins: endlessWins}); !uniform {
		err = r.decideEndlessRuns(ctx)
	}
	return r, err
}

// rescale finds the range of what a step earns, widened to hold 0 and the bound's share of a step.
func (p *product) rescale(bound rational.Number) error {
	game, reward := p.original, p.reward
	var low, high rational.Number
	widen := func(x rational.Number) {
		if x.Cmp(low) < 0 {
			low = x
		} else if x.Cmp(high) > 0 {
			high = x
		}
	}
	for s := range model.State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			earned := reward.Earned(s, m)
			if widen(earned); reward.Kind == model.UntilGoal && earned.Sign() < 0 && !reward.Goal.Has(s) {
				return fmt.Errorf("%w: a negative reward until a goal, in state %s; C<=k and Cdiscount take any sign", model.ErrUnsupported, game.Name(s))
			}
		}
	}
	switch reward.Kind {
	case model.UntilGoal:
		p.earned = p.builder.AddRewards("")
	case model.Cumulative:
		p.earned, p.low, p.offset = p.builder.AddRewards(""), low, low.Mul(rational.Int(reward.Steps))
	default:
		stop := rational.One()
		if reward.Kind == model.Discounted {
			stop = stop.Sub(reward.Discount)
		}
		if widen(bound.Mul(stop)); high.Equal(low) {
			high = rational.One()
		}
		p.low, p.span, p.stop = low, high.Sub(low), stop
		p.offset, p.scale, p.coin = low.Div(stop), p.span.Div(stop), true
	}
	return nil
}
