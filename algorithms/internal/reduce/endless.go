package reduce

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
)

// decideEndlessRuns completes the path of a formula with safe and co-safe parts. Almost every
// endless run stays in an end component, whose modes say whether it wins. A state is decided if
// all the ends that it can reach are of one kind; the components that stay open must agree.
func (r *Reduction) decideEndlessRuns(ctx context.Context) error {
	a, err := arena.Build(ctx, r.Game, r.Query.Path, nil, 0)
	if err != nil {
		return err
	}
	reached := a.NumStates()
	if reached < r.Game.NumStates() {
		if a, err = arena.Whole(ctx, r.Game, model.Query{Path: r.Query.Path}, nil); err != nil {
			return err
		}
	}
	components := a.EndComponents(func(arena.Move) bool { return true })
	wins := func(s arena.State) bool { return r.monitor.EndlessWins(r.places[a.Origin[s]].Progress.Mode) }
	reaching := func(win bool) []bool {
		return a.Attract(arena.Filled(a.NumMoves(), arena.Adversary), arena.Adversary, func(s arena.State) bool {
			return (a.Outcome[s] != arena.Open || components.Of[s] >= 0) && wins(s) == win
		}).In
	}
	mayWin, mayLose := reaching(true), reaching(false)
	open := map[bool]Place{}
	for _, members := range components.Members {
		if s := members[0]; int(s) < reached && mayWin[s] && mayLose[s] {
			open[wins(s)] = r.places[a.Origin[s]]
		}
	}
	if won, lost := open[true], open[false]; len(open) == 2 {
		return fmt.Errorf("%w: a formula with safe and co-safe parts whose undecided runs are of both kinds: one that waits for ever around state %s "+
			"with %s left to show wins, and one around state %s with %s loses; bound the steps of one part, as in F<=100 or G<=100",
			model.ErrUnsupported, r.original.Name(won.State), r.monitor.Describe(won.Progress.Mode),
			r.original.Name(lost.State), r.monitor.Describe(lost.Progress.Mode))
	}
	outside := func(set []bool) model.StateSet {
		decided := make([]bool, len(r.places))
		for s, in := range set {
			decided[a.Origin[s]] = !in
		}
		return model.SetOf(len(decided), func(s model.State) bool { return decided[s] })
	}
	_, endlessWins := open[true]
	r.Query.Path = model.Path{Won: outside(mayLose), Lost: outside(mayWin), EndlessWins: endlessWins}
	return nil
}
