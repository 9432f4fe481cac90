package prices

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// parts reports whether the rest of the work is worth a second cover, and then sees to it that there are two gaps.
// A gap is cut at the peak. One below it is cut by orders of magnitude, since spans shrink with their distance from it.
func (c *cover) parts() bool {
	const mostForks, leastRatio, nearShare = 2, 64, 0.65 // games far from the peak take longer
	p := c.problem
	if c.precision.Tolerance == 0 || c.game == nil || p.Budget != nil || c.peak.IsZero() || c.forks >= mostForks {
		return false
	}
	gap, middle := c.gaps[0], c.peak
	if far, near := c.peak.Sub(gap.from).Float64(), c.peak.Sub(gap.to).Float64(); !gap.endless && near > 0 && far > leastRatio*near && far < math.MaxFloat32 {
		middle = c.precision.Round(c.peak.Sub(rational.FromFloat(math.Pow(far/near, nearShare) * near)))
	}
	if len(c.gaps) == 1 && gap.contains(middle) {
		c.gaps = []span{{from: gap.from, to: middle}, {from: middle, to: gap.to, endless: gap.endless}}
	}
	return len(c.gaps) > 1
}

// completeApart hands the first gap to a second cover, on another core. The two share nothing that changes.
// Each proves its gaps to be no better than its own best strategy, and so than the better of the two.
func (c *cover) completeApart(ctx context.Context) error {
	setting := *c.problem.Setting
	setting.Hooks = engine.Silent()
	c.forks++
	other := blankCover(setting.With(c.problem.Roles), c.charge, c.leading, c.precision)
	other.best, other.peak, other.nearness, other.forks = c.best, c.peak, c.nearness, c.forks
	other.game, other.last, other.atPeak = c.game.Twin(), c.last, c.atPeak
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
