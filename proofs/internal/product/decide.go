package product

import (
	"context"
	"fmt"

	"github.com/brink/brink/internal/monitor"
	"github.com/brink/brink/model"
)

// decide says which states of the product win and lose, and what becomes of the runs that reach neither.
func (b *builder) decide(ctx context.Context, p *Product) error {
	n := len(b.places)
	having := func(mode monitor.Mode) model.StateSet {
		return model.SetOf(n, func(s model.State) bool { return b.places[s].progress.Mode == mode && !b.tosses(b.places[s]) })
	}
	endlessWins, uniform := b.monitor.Uniform()
	switch {
	case b.earned != nil:
		p.Query.Reward = &model.Reward{Rewards: p.Game.Rewards()[0], Goal: having(monitor.Won)}
		return nil
	case uniform:
		p.Query.Path = model.Path{Won: having(monitor.Won), Lost: having(monitor.Lost), EndlessWins: endlessWins}
		return nil
	}
	// Almost every run ends up in an end component, all of whose modes win or all lose. So the
	// runs of one kind have probability 0 from a state that cannot reach a trap of that kind.
	traps := func(wins bool, within func(model.State) bool) model.StateSet {
		return shrink(ctx, p.Game, false, func(s model.State) bool { return within(s) && b.monitor.EndlessWins(b.places[s].progress.Mode) == wins })
	}
	never := func(wins bool) model.StateSet {
		trapped := traps(wins, func(model.State) bool { return true })
		return shrink(ctx, p.Game, true, func(s model.State) bool { return !trapped.Has(s) })
	}
	path := model.Path{Won: never(false), Lost: never(true)}
	open := func(s model.State) bool { return !path.Won.Has(s) && !path.Lost.Has(s) }
	if path.EndlessWins = traps(true, open).Len() > 0; path.EndlessWins && traps(false, open).Len() > 0 {
		return fmt.Errorf("%w: a formula whose undecided runs are of both kinds", model.ErrUnsupported)
	}
	p.Query.Path = path
	return context.Cause(ctx)
}

// shrink returns the greatest part of a set in which every state has a move that stays in it or,
// if closed, has no other. Each round but the last drops a state.
func shrink(ctx context.Context, game *model.Game, closed bool, member func(model.State) bool) model.StateSet {
	in := make([]bool, game.NumStates())
	for s := range in {
		in[s] = member(model.State(s))
	}
	for changed := true; changed && ctx.Err() == nil; {
		changed = false
		for s := model.State(len(in) - 1); s >= 0; s-- {
			some, all := false, true
			for m, end := game.Moves(s); m < end && in[s]; m++ {
				stays := true
				for b, end := game.Branches(m); b < end; b++ {
					stays = stays && in[game.Target(b)]
				}
				some, all = some || stays, all && stays
			}
			if in[s] && (!some || closed && !all) {
				in[s], changed = false, true
			}
		}
	}
	return model.SetOf(len(in), func(s model.State) bool { return in[s] })
}
