package prices

import (
	"cmp"
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// vertex is an adversary's probability of violation and its charge. The zero value gives up at once.
type vertex struct {
	solve.Point
	found    bool
	solution *solve.Solution // nil if the priced game did not find it
	moves    []arena.Move    // may then say how it is played
}

func vertexOf(sol *solve.Solution, err error) (vertex, error) {
	if err != nil {
		return vertex{}, err
	}
	point, err := sol.Initial()
	return vertex{Point: point, found: true, solution: sol}, err
}

// hull walks the lower convex hull of all vertices to the edge above a threshold. Throughout, high
// breaks and low does not. Each step lowers their mixture or turns their edge, so it ends.
type hull struct {
	priced
	oracle    Oracle // unless nil, it takes the place of the priced game
	threshold problem.Threshold
	precision ladder.Precision
	low, high vertex
	slope     rational.Number
	onRay     bool              // high is a point on the ray
	lingering []arena.Move      // there, an optimal adversary that breaks, if one has been found
	top       *solve.Solution   // within a budget, it has the greatest gain, unless that is infinite
	last      *solve.Solution   // the newest
	steps     int               // at this precision
	toBeat    rational.Number   // if positive, the walk may end once its price is no more than this
	seen      func(solve.Point) // unless nil, is told of every vertex
}

// cheapest walks to the edge above the problem's threshold, from that of an earlier walk unless that
// is nil. It requires that some adversary breaks, and that giving up does not.
func cheapest(ctx context.Context, p *problem.Problem, charge problem.Terms, precision ladder.Precision, earlier *hull) (*hull, error) {
	q, err := newPriced(ctx, p, charge, precision)
	if err != nil {
		return nil, err
	}
	h, rungs := &hull{priced: q, threshold: p.Threshold}, precision.Approach(p.Arena.NumStates())
	if p.Budget != nil {
		if err := h.findTop(ctx, precision); err != nil {
			return nil, err
		}
	}
	if earlier != nil {
		h.precision, h.low, h.high, h.slope, h.onRay = earlier.precision, earlier.low, earlier.high, earlier.slope, earlier.onRay
		h.toBeat = earlier.toBeat
		if earlier.problem == nil && earlier.last != nil { // a solution of the game that proposed the strategy
			h.low.solution = h.game.Adopt(earlier.last)
			h.high.solution = h.low.solution
		}
		if len(rungs) > 1 && earlier.problem == p && earlier.precision.Gap == 0 {
			rungs = rungs[1:] // floats have done what they can
		}
	}
	confirmed := false // by a long estimate that took no step
	return h, rungs.Climb(func(next ladder.Precision) error {
		// An attack needs both vertices, for its weights.
		if next == precision && h.precision.Bits > 0 && err == nil && !p.Attack && p.Budget == nil {
			if done, err := h.finishFromLow(ctx); done || err != nil {
				return err
			}
		}
		if next == precision || !confirmed {
			err = h.refine(ctx, next)
			confirmed = err == nil && next.Bits > 0 && h.steps == 0
		}
		if next != precision && err == nil {
			return ladder.ErrImprecise
		}
		return err
	})
}

// mixed returns what the mixture yields that sits on the threshold, or spends the budget.
func (h *hull) mixed() solve.Point {
	weight := h.weight()
	along := func(low, high rational.Number) rational.Number { return low.Add(weight.Mul(high.Sub(low))) }
	return solve.Point{Gain: along(h.low.Gain, h.high.Gain), Cost: along(h.low.Cost, h.high.Cost)}
}

func (h *hull) price() rational.Number {
	return h.low.Cost.Add(h.weight().Mul(h.high.Cost.Sub(h.low.Cost)))
}

// weight returns the share of high in that mixture.
func (h *hull) weight() rational.Number {
	low, high, wanted := h.low.Gain, h.high.Gain, h.threshold.Level
	if h.problem != nil && h.problem.Budget != nil {
		low, high, wanted = h.low.Cost, h.high.Cost, *h.problem.Budget
	}
	if high.Cmp(wanted) <= 0 || high.Cmp(low) <= 0 {
		return rational.One()
	}
	return ladder.Max(rational.Number{}, wanted.Sub(low).Div(high.Sub(low)))
}

// best returns an optimal adversary at a multiplier.
func (h *hull) best(ctx context.Context, multiplier rational.Number, seed vertex) (vertex, error) {
	if multiplier, _ = h.limited(multiplier); h.oracle == nil {
		return vertexOf(h.solveAt(ctx, multiplier, h.precision, seed.solution))
	}
	point, err := h.oracle(ctx, multiplier)
	return vertex{Point: point, found: true}, err
}

// place makes a vertex the low or the high one, unless there is an error.
func (h *hull) place(v vertex, err error) error {
	if err != nil {
		return err
	}
	if h.seen != nil {
		h.seen(v.Point)
	}
	if h.beyond(v.Point) {
		h.high = v
	} else {
		h.low = v
	}
	return nil
}

// beyond reports whether a point breaks, or exceeds the budget. An estimate has nothing better to go
// on, and takes a gain near the threshold for one that breaks.
func (h *hull) beyond(point solve.Point) bool {
	p, level := h.problem, h.threshold.Level
	if dear := p.Budget != nil && point.Cost.Cmp(*p.Budget) > 0; dear || p.Budget != nil && h.top == nil && h.oracle == nil {
		return dear
	}
	order := point.Gain.Cmp(level)
	if point.Gain.Sub(level).Abs().Cmp(h.precision.Noise().Mul(level.Abs())) <= 0 {
		order = 0
	}
	lenient := h.precision == ladder.Floats && p.Accuracy.FloatsOnly && !point.Gain.IsZero()
	return h.threshold.Breaks(order) || lenient && h.precision.Compare(point.Gain, level) >= 0
}

// refine goes on at another precision, from the optimal adversaries just beside the slope.
func (h *hull) refine(ctx context.Context, precision ladder.Precision) error {
	low, high, trust := h.low, h.high, rational.PowerOfTwo(-max(53, h.precision.Bits)/2)
	trust = ladder.Max(trust, rational.FromFloat(math.Sqrt(h.precision.Gap)))
	h.precision, h.low, h.high, h.last, h.steps = precision, vertex{}, vertex{}, nil, 0
	if h.onRay {
		if err := h.place(h.best(ctx, h.ray.ratio, low)); err != nil {
			return err
		}
	} else if h.slope.Sign() > 0 {
		aside, twin := h.slope.Mul(trust), *h
		if h.oracle == nil {
			twin.game = h.game.Twin()
		}
		below, above, err := solve.Both(h.problem.Arena,
			func() (vertex, error) { return twin.best(ctx, precision.Round(h.slope.Sub(aside)), low) },
			func() (vertex, error) { return h.best(ctx, precision.Round(h.slope.Add(aside)), high) })
		if err := cmp.Or(h.place(below, err), h.place(above, err)); err != nil {
			return err
		}
	}
	return h.walk(ctx)
}

func (h *hull) walk(ctx context.Context) error {
	if err := h.findHigh(ctx); err != nil || h.onRay {
		return err
	}
	for ; h.precision.Allows(h.steps, h.slope); h.steps++ {
		if flat, err := h.fitLow(ctx); flat || err != nil {
			return err
		}
		if h.problem.Budget == nil {
			h.problem.Hooks.Stage("seeking the cheapest attack on average, now " + h.price().Decimal(6))
		}
		if h.high.Gain.Cmp(h.low.Gain) <= 0 {
			break
		}
		if h.slope = h.precision.Round(h.high.Cost.Sub(h.low.Cost).Div(h.high.Gain.Sub(h.low.Gain))); h.slope.Sign() <= 0 {
			h.slope = rational.Number{}
			return nil
		}
		if h.toBeat.Sign() > 0 && h.price().Cmp(h.toBeat) <= 0 {
			return nil
		}
		if done, err := h.step(ctx); done || err != nil {
			return err
		}
	}
	return ladder.ErrImprecise
}

// fitLow falls back on the origin unless low is cheaper than high. It reports whether high alone is
// the answer, which then has the slope 0.
func (h *hull) fitLow(ctx context.Context) (flat bool, err error) {
	level := func() bool { // under a floor, several adversaries may share a least cost that floats blur
		return h.high.Cost.Cmp(h.low.Cost) <= 0 || h.oracle == nil && h.problem.Budget == nil && h.problem.Arena.Floor() && h.precision.Compare(h.high.Cost, h.low.Cost) == 0
	}
	if flat = h.ample(); !flat && (!h.low.found || level()) {
		if h.low, err = h.origin(ctx); h.low.found && h.beyond(h.low.Point) {
			h.high = h.low
		}
		flat = h.low.found && level()
	}
	if flat {
		h.low, h.slope = h.high, rational.Number{}
	}
	return flat, err
}

// origin returns an adversary that spends least. Under a floor it cannot give up, and may have to pay
// to get to the goal at all.
func (h *hull) origin(ctx context.Context) (vertex, error) {
	if h.oracle != nil || !h.problem.Arena.Floor() {
		return vertex{}, nil
	}
	calm, precision := h.problem.Undisturbed(), h.precision
	if precision.Tolerance = 0; calm.Boundless() { // sweeps would not wait for a gain that has no price
		return vertexOf(h.solveAt(ctx, rational.Number{}, precision, nil))
	}
	precision.Tolerance, precision.Bits = h.precision.Tolerance, 0
	v, err := vertexOf(calm.Value(ctx, precision))
	if err == nil {
		v.moves, v.solution = v.solution.Attack(), nil
	}
	return v, err
}

// findHigh raises the multiplier until the optimal adversary breaks, or the ray begins.
func (h *hull) findHigh(ctx context.Context) error {
	h.onRay = false
	for multiplier := h.slope; !h.high.found; h.steps++ {
		if h.low.solution != nil {
			if limit, reached := h.limited(h.low.solution.Terms.Price); reached {
				h.takeRay(limit)
				break
			}
		}
		if multiplier = farBeyond(multiplier); !h.precision.Allows(0, multiplier) {
			return ladder.ErrImprecise
		}
		if err := h.place(h.best(ctx, multiplier, vertex{})); err != nil {
			return err
		}
	}
	return nil
}

// farBeyond returns a greater power of two. Repeated, it soon passes any multiplier.
func farBeyond(multiplier rational.Number) rational.Number {
	if multiplier.IsZero() {
		return rational.One()
	}
	bits := multiplier.Ceil().Sub(rational.One()).Rat().Num().BitLen()
	return rational.PowerOfTwo(bits + max(2, bits))
}

// step looks for a vertex below the edge, and reports whether there is none that matters.
func (h *hull) step(ctx context.Context) (done bool, err error) {
	h.slope, _ = h.limited(h.slope)
	if h.precision.Method == ladder.Exact && h.high.solution != nil && h.high.solution.OptimalAt(h.slope) {
		h.last = h.high.solution
		return true, nil
	}
	v, err := h.best(ctx, h.slope, h.nearer())
	if h.last = v.solution; err != nil {
		return false, err
	}
	noise := h.precision.Noise().Mul(h.slope.Mul(h.high.Gain.Abs()).Add(h.high.Cost))
	size := h.price()
	if h.problem.Budget != nil {
		size = h.slope.Mul(h.problem.Asked(h.mixed().Gain).Abs())
	}
	noise = ladder.Max(noise, size.Mul(rational.FromFloat(h.precision.Gap/8)))
	if v.Payoff(h.slope).Cmp(h.high.Payoff(h.slope).Add(noise)) <= 0 {
		return true, nil
	}
	return false, h.place(v, nil)
}

// nearer returns the vertex that is likelier to resemble the next.
func (h *hull) nearer() vertex {
	if h.low.found && h.weight().Cmp(rational.New(1, 2)) < 0 {
		return h.low
	}
	return h.high
}
