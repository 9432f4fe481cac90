package auto

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
)

// finishFromLow ends the walk with one long exact solution in place of two, and reports whether it
// could. The rounded walk has proposed the edge. Its slope is the price at which the high vertex's
// other options tie with the low one's; if the low vertex is optimal there, then so is the high one,
// and it remains to see that this breaks, which a bound shows.
func (h *hull) finishFromLow() (done bool, err error) {
	low, high := h.low.solution, h.high.solution
	if low == nil || high == nil {
		return false, nil
	}
	if low, err = h.game.Evaluate(h.ctx, h.terms(h.slope), solve.Exact, low.Policy); err != nil {
		return false, err
	}
	point, err := low.Initial()
	if err != nil || h.breaks(point.Gain.Cmp(h.threshold)) {
		return false, err
	}
	slope, tied := low.TiesWith(high.Adversary, h.stops)
	if !tied || slope.Sign() <= 0 || !low.OptimalOn(h.ctx, h.terms(slope)) {
		return false, nil
	}
	if j, err := h.judge(h.following(high.Adversary)); err != nil || !h.breaks(j.order) {
		return false, err
	}
	// Any point further along the edge gives the same price.
	h.low, h.slope = vertex{point, low}, slope
	h.high.Point = solve.Point{Gain: h.threshold, Cost: point.Cost.Add(slope.Mul(h.threshold.Sub(point.Gain)))}
	return true, nil
}

// following is the chain whose value is the gain of the adversary's options.
func (q *Pricing) following(options []arena.Move) *question {
	rules := solve.Rules{Roles: make([]arena.Role, len(q.roles)), Leader: arena.Adversary, Goal: slices.Clone(q.goal.in)}
	for s, option := range options {
		if option >= 0 {
			rules.Roles[option] = arena.Adversary
		}
		rules.Goal[s] = rules.Goal[s] || option == solve.Stop
	}
	return q.ask(rules)
}
