package prices

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// ray continues the hull under a cap. A loop that earns sells any amount of reward at its cost per
// reward, so no multiplier above the least such ratio has an optimal adversary.
type ray struct {
	ratio rational.Number
	moves []arena.Move // go to that loop, and stay
}

// findRay returns nil if no loop earns. It requires that Player 1 has no choice.
func findRay(ctx context.Context, p *problem.Problem, precision ladder.Precision) (*ray, error) {
	loops, err := p.Ratios(ctx, arena.Adversary, precision)
	if err != nil || len(loops.Rate) == 0 {
		return nil, err
	}
	r := &ray{ratio: slices.MinFunc(loops.Rate, rational.Number.Cmp)}
	cheapest := func(s arena.State) bool { return loops.Of[s] >= 0 && loops.Rate[loops.Of[s]].Equal(r.ratio) }
	r.moves = p.Arena.Attract(p.Roles, arena.Adversary, cheapest).Via
	for s := range arena.State(len(r.moves)) {
		if cheapest(s) {
			r.moves[s] = loops.Moves[s]
		} else if r.moves[s] == arena.NoMove {
			r.moves[s] = p.Arena.Idle(p.Roles, s)
		}
	}
	return r, nil
}

// beside returns a multiplier so many steps from a ratio, where a step is more than rounding can blur
// and less than the answer shows. An exact search needs none.
func beside(ratio rational.Number, steps int64, precision ladder.Precision) rational.Number {
	if precision.Method == ladder.Exact {
		return ratio
	}
	step := rational.FromFloat(max(precision.Gap/32, ladder.Margin/2))
	if precision.Bits > 0 {
		step = rational.PowerOfTwo(-precision.Bits / 2)
	}
	return precision.Round(ratio.Add(ratio.Mul(step).Mul(rational.Int(steps))))
}

// limited keeps a multiplier below the ray's, and reports whether it is the greatest that is.
func (h *hull) limited(multiplier rational.Number) (rational.Number, bool) {
	if h.ray != nil {
		if limit := beside(h.ray.ratio, -1, h.precision); multiplier.Cmp(limit) >= 0 {
			return limit, true
		}
	}
	return multiplier, false
}

// takeRay ends the walk, if the low vertex is optimal at the limit. Any point that is far enough along
// the ray serves as the high one.
func (h *hull) takeRay(limit rational.Number) {
	extra := h.threshold.Level.Sub(h.low.Gain)
	if budget := h.problem.Budget; budget != nil {
		extra = budget.Div(h.ray.ratio)
	}
	extra = extra.Abs().Add(rational.One())
	far := solve.Point{Gain: h.low.Gain.Add(extra), Cost: h.low.Cost.Add(extra.Mul(h.ray.ratio))}
	h.high, h.slope, h.last, h.onRay = vertex{Point: far, found: true, moves: h.ray.moves}, limit, h.low.solution, true
}

// peak returns the multiplier at which the price is had: on a ray, one at which its loop surely pays.
func (h *hull) peak() rational.Number {
	if h.onRay {
		return beside(h.ray.ratio, 2, h.precision)
	}
	return h.slope
}

// attained reports whether some adversary breaks at the price. As a rule, that is so if a tie breaks. But
// the loop of a ray may be too dear to get to, and under a floor the least cost of the goal may break
// with room to spare. Only fractions can tell.
func (h *hull) attained(ctx context.Context) (bool, error) {
	p := h.problem
	switch strict := p.Threshold.Strict; {
	case p.Budget != nil, strict && !h.onRay, !strict && (!p.Arena.Floor() || !p.Undisturbed().Boundless()):
		return strict, nil
	case h.precision.Method == ladder.Enclose && p.Accuracy.Epsilon.Sign() > 0:
		return false, ladder.ErrImprecise
	case !h.onRay, h.precision.Method != ladder.Exact && !p.Accuracy.FloatsOnly:
		p.CloseCall = p.CloseCall || p.Accuracy.FloatsOnly
		return h.slope.IsZero(), nil
	}
	// The adversaries that are optimal at the ratio are those whose payoff does not drift.
	optimum, roles := *h.last, slices.Clone(h.game.Roles)
	optimum.Precision.Tolerance = ladder.Margin / 10
	for m, drift := range optimum.Drift() {
		if drift != 0 {
			roles[m] = arena.Off
		}
	}
	d, err := p.Decide(ctx, p.With(roles).Unlimited())
	if err == nil && d.Breaks {
		h.lingering = d.Bound.Moves
	}
	return d.Breaks, err
}

// attained is [hull.attained] for the best strategy. Unless the search is exact, that may be another than the
// leading one, so the rule must hold for every strategy.
func (c *cover) attained(ctx context.Context) (bool, error) {
	p := c.problem
	if strict := p.Threshold.Strict; c.precision.Method != ladder.Exact && p.Budget == nil &&
		(strict && p.Arena.Cap() && p.LoopsMayCost() || !strict && p.Arena.Floor() && p.Undisturbed().Boundless()) {
		if c.precision.Method == ladder.Enclose && p.Accuracy.Epsilon.Sign() > 0 {
			return false, ladder.ErrImprecise
		}
		p.CloseCall = p.CloseCall || p.Accuracy.FloatsOnly
	}
	return c.hull.attained(ctx)
}

// rayAttack mixes the low adversary with one that lingers in the loop until it has spent enough, and then
// turns into the low one. Where none is optimal, or its reward would take long to find, it only approaches the price.
func (h *hull) rayAttack(ctx context.Context, low []arena.Move) (*engine.Attack, error) {
	const mostSpent = 1000
	p, a := h.problem, h.problem.Arena
	if h.lingering == nil || h.precision.Method != ladder.Exact {
		return p.Approaching(ctx, low, h.ray.moves)
	}
	roles, payoff := make([]arena.Role, a.NumMoves()), p.Earning(nil)
	payoff.CanStop, payoff.StopOwner = make([]bool, a.NumStates()), arena.Adversary
	for s, m := range h.lingering {
		if payoff.CanStop[s] = m >= 0 && !a.Free(m); m >= 0 && a.Free(m) {
			roles[m] = arena.Adversary
		}
	}
	game, gains := solve.New(a, roles, payoff), [][]linear.Value{h.low.solution.Gain} // by what is left to spend
	var sum linear.Sum
	for k := 1; k <= mostSpent && p.WantsExactAttack(k); k++ {
		stops := solve.NewStops(a.NumStates(), ladder.Fractions)
		for s, m := range h.lingering {
			if payoff.CanStop[s] {
				stops.Offer(arena.State(s), game.Expect(&sum, m, gains[max(0, k-int(a.Cost[m]))]), linear.Value{})
			}
		}
		v, err := vertexOf(game.Solve(ctx, solve.Terms{Price: rational.One(), Stops: stops}, ladder.Fractions, nil))
		if err != nil {
			return nil, err
		}
		if gains = append(gains, v.solution.Gain); h.beyond(v.Point) {
			level := h.threshold.Level
			attack := mixture(low, h.lingering, level.Sub(h.low.Gain).Div(v.Gain.Sub(h.low.Gain)), level)
			last := &attack.Plans[len(attack.Plans)-1]
			last.Phases = append(last.Phases, engine.Phase{From: int64(k), Moves: low})
			return attack, nil
		}
	}
	return p.Approaching(ctx, low, h.ray.moves)
}
