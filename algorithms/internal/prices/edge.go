package prices

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
)

// finishFromLow ends the walk with one long exact solution in place of two, and reports whether it
// could. The rounded walk has proposed the edge. Its slope is the multiplier at which the high
// vertex's other options tie with the low one's; if the low vertex is optimal there, then so is the
// high one, and it remains to see that this breaks, which a bound shows.
func (h *hull) finishFromLow(ctx context.Context) (done bool, err error) {
	low, high, level := h.low.solution, h.high.solution, h.threshold.Level
	if low == nil || high == nil {
		return false, nil
	}
	if low, err = h.game.Evaluate(ctx, h.terms(h.slope), ladder.Fractions, low.Policy); err != nil {
		return false, err
	}
	point, err := low.Initial()
	if err != nil || h.threshold.Breaks(point.Gain.Cmp(level)) {
		return false, err
	}
	slope, tied := low.TiesWith(high.Adversary)
	if !tied || slope.Sign() <= 0 || !low.OptimalAt(slope) {
		return false, nil
	}
	if d, err := h.problem.Decide(ctx, h.following(high.Adversary)); err != nil || !d.Breaks {
		return false, err
	}
	// Any point further along the edge gives the same price.
	h.precision, h.low, h.last, h.slope = ladder.Fractions, vertex{Point: point, found: true, solution: low}, low, slope
	h.high.Point = solve.Point{Gain: level, Cost: point.Cost.Add(slope.Mul(level.Sub(point.Gain)))}
	return true, nil
}

// following is the chain whose value is the gain of the adversary's options.
func (q priced) following(options []arena.Move) *solve.Game {
	roles, goal := make([]arena.Role, len(q.problem.Roles)), slices.Clone(q.game.Goal)
	for s, option := range options {
		if option >= 0 {
			roles[option] = arena.Adversary
		}
		goal[s] = goal[s] || option == rules.Stop
	}
	payoff := q.problem.Reaching(arena.Adversary, goal)
	if q.problem.Arena.Reward != nil {
		payoff = q.game.Payoff
		payoff.Charged = false
	}
	return solve.New(q.problem.Arena, roles, payoff)
}
