package prices

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// parts reports whether the rest of the work is worth a second cover, and then sees to it that there are two gaps.
// Most covers have one span on each side of the peak. Any other needs a few for each tenth of the distance to it.
func (c *cover) parts() bool {
	const mostForks, leastRatio = 2, 64
	p := c.problem
	if c.precision.Tolerance == 0 || c.game == nil || p.Budget != nil || len(c.covered) == 0 || c.forks >= mostForks {
		return false
	}
	if gap := c.gaps[0]; len(c.gaps) == 1 && !gap.endless {
		far, near := c.peak.Sub(gap.from).Float64(), c.peak.Sub(gap.to).Float64()
		if near > 0 && far > leastRatio*near && far < math.MaxFloat32 {
			if middle := c.precision.Round(c.peak.Sub(rational.FromFloat(math.Sqrt(far * near)))); gap.contains(middle) {
				c.gaps = []span{{from: gap.from, to: middle}, {from: middle, to: gap.to}}
			}
		}
	}
	return len(c.gaps) > 1
}

// completeApart hands the first gap to a second cover, on another core. The two share nothing that changes.
// Each proves its gaps to be no better than its own best strategy, and so than the better of the two.
func (c *cover) completeApart(ctx context.Context) error {
	setting := *c.problem.Setting
	setting.Hooks = engine.Silent()
	c.forks++
	other := newCover(setting.With(c.problem.Roles), c.charge, c.leading.Controller, c.precision)
	other.best, other.peak, other.nearness, other.forks, other.last = c.best, c.peak, c.nearness, c.forks, other.game.Adopt(c.last)
	other.gaps, c.gaps = c.gaps[:1], c.gaps[1:]
	_, _, err := solve.Both(setting.Arena,
		func() (any, error) { return nil, other.complete(ctx) },
		func() (any, error) { return nil, c.complete(ctx) })
	c.covered, c.problem.CloseCall = append(c.covered, other.covered...), c.problem.CloseCall || setting.CloseCall
	if other.best.Cmp(c.best) > 0 {
		c.leading, c.hull, c.best, c.peak, c.guard = other.leading, other.hull, other.best, other.peak, other.guard
	}
	return err
}
