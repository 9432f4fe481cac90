package solve

import (
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/inductive"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/sweep"
	"github.com/brink/brink/rational"
)

// prove returns an inductive bound near a solution in floats, with the moves that ensure it.
func (sol *Solution) prove(ctx context.Context, d Direction, floor *Bound) ([]float64, []arena.Move, error) {
	const leastSlack = 1e-13
	g, guess := sol.Game, sol.newSweeper()
	if math.IsInf(guess.Price, 0) || !rational.FromFloat(guess.Price).Equal(sol.Terms.Price) {
		return nil, nil, ladder.ErrImprecise
	}
	guess.Adversary, guess.Controller = slices.Clone(sol.Adversary), slices.Clone(sol.Controller)
	guess.Pairs, guess.Scale = nil, max(guess.Scale, sol.scale())
	v := inductive.Vector{
		Game: g.Analysis, Side: d.Side(), Moves: slices.Clone(sol.Of(d.Side())), Payoffs: guess.Payoffs, Price: guess.Price,
		Offered: guess.Offered, Stops: guess.Stops, CostlyStops: sol.Terms.Stops != nil && sol.Terms.Stops.costly, Scale: guess.Scale,
	}
	var least []float64
	if floor != nil {
		least = floor.Floats
	}
	r, slack := sol.resume(), max(leastSlack, 2*sol.Precision.Tolerance)
	if sol.slow.Load() {
		slack = max(leastSlack, slack/finerByElimination)
	}
	err := g.EachComponent(func(members []arena.State) error {
		if slices.ContainsFunc(members, func(s arena.State) bool { return !r.legal(s) }) {
			return ladder.ErrImprecise
		}
		if len(members) < smallestLarge {
			return v.Settle(ctx, r.chain.Downstream(members), least, slack)
		}
		rows := r.rowsOf(members)
		// Zeros hold as they are, as when nothing is paid and nothing has a price.
		if guess.Bonus = float64(d) * slack; slices.ContainsFunc(members, func(s arena.State) bool { return v.Payoffs[s] != 0 }) {
			widen(ctx, &guess, rows)
		}
		return v.Settle(ctx, rows.States(), least, slack)
	})
	return v.Payoffs, v.Moves, err
}

// widen gives every step of a guess some room, by solving the game in which each earns a bonus. The
// leader is held, since it would dawdle to collect a bonus in its favour.
func widen(ctx context.Context, guess *sweep.Sweeper, rows *rows) {
	enough := math.Abs(guess.Bonus) * 0.9
	most := min(int(rows.sweeps.Load()), 64+int(math.Sqrt(float64(rows.Len())))) // what is left then circles, and is eliminated
	for p := (sweep.Progress{}); p.Sweeps < most && ctx.Err() == nil; {
		if guess.Round(&rows.Rows, guess.Leader, enough, &p); p.Change <= enough {
			return
		}
	}
}
