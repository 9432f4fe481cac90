package prices

import (
	"context"
	"errors"
	"sync"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// scout looks for a good strategy, and covers nothing. It walks as if the game had a hull, which
// leads to a peak of λθ − W(λ), though maybe not the highest. A cover that starts from the best
// strategy needs few pieces, and proves none in vain.
func (c *cover) scout(ctx context.Context) error {
	var oneAtATime sync.Mutex
	var calm solve.Point // what an adversary has without paying, as far as is known
	game := func(ctx context.Context, multiplier rational.Number) (solve.Point, error) {
		oneAtATime.Lock()
		defer oneAtATime.Unlock()
		sol, err := c.game.Solve(ctx, solve.Terms{Price: multiplier}, c.precision, c.last)
		if err != nil {
			return solve.Point{}, err
		}
		value, err := sol.Initial()
		if price := multiplier.Mul(c.problem.Threshold.Level).Sub(value.Payoff(multiplier)); price.Cmp(c.best) > 0 && err == nil {
			c.leading.Controller, c.best, c.peak, c.last = sol.Controller, price, multiplier, sol
		}
		// Where paying gains nothing, Player 1 has no reason to make it dearer, so that says nothing of the peak.
		if value.Cost.IsZero() {
			calm = value
		} else if value.Payoff(multiplier).Sub(calm.Payoff(multiplier)).Cmp(value.Cost.Mul(c.precision.Noise())) <= 0 {
			return calm, err
		}
		return value, err
	}
	if _, err := Walk(ctx, c.problem.Setting, c.precision, game, rational.Number{}); !errors.Is(err, ladder.ErrImprecise) {
		return err
	}
	return nil
}
