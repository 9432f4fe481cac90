package auto

import (
	"cmp"
	"math/big"

	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// vertex is an adversary's probability of violation and its charge. The zero value gives up at once.
type vertex struct {
	solve.Point
	solution *solve.Solution
}

func (v vertex) seed() *solve.Policy {
	if v.solution == nil {
		return nil
	}
	return &v.solution.Policy
}

// hull walks the lower convex hull of all vertices to the edge above the threshold. Throughout, high
// breaks and low does not. Each step lowers their mixture or turns their edge, so it ends.
type hull struct {
	*Pricing
	precision solve.Precision
	low, high vertex
	slope     rational.Number
	steps     int  // at this precision
	lenient   bool // a gain near the threshold breaks, since floats found none that clearly does
}

// cheapestMixture requires that some adversary breaks, and that giving up does not.
func (p *Problem) cheapestMixture(charge Charge) (*hull, error) {
	pricing, err := p.Priced(charge)
	if err != nil {
		return nil, err
	}
	h := &hull{Pricing: pricing, precision: solve.Floats}
	if err = h.walk(); imprecise(err) && p.options.Approximate {
		h, p.closeCall = &hull{Pricing: pricing, precision: solve.Floats, lenient: true}, true
		err = h.walk()
	}
	if !p.exact() {
		return h, err
	}
	for _, grid := range solve.Grids(p.arena.NumStates()) {
		if err != nil && !imprecise(err) || err == nil && h.precision != solve.Floats && h.steps == 0 {
			break
		}
		err = h.refine(grid)
	}
	if err != nil && !imprecise(err) {
		return nil, err
	}
	if err == nil && h.precision != solve.Floats && !p.options.Attack { // an attack needs both vertices, for its weights
		if done, err := h.finishFromLow(); done || err != nil {
			return h, err
		}
	}
	return h, h.refine(solve.Exact)
}

// price returns the charge of the mixture that sits on the threshold.
func (h *hull) price() rational.Number {
	return h.low.Cost.Add(h.weight().Mul(h.high.Cost.Sub(h.low.Cost)))
}

// weight returns the share of high in that mixture.
func (h *hull) weight() rational.Number {
	if h.high.Gain.Cmp(h.threshold) <= 0 {
		return rational.One()
	}
	return maxOf(rational.Number{}, h.threshold.Sub(h.low.Gain).Div(h.high.Gain.Sub(h.low.Gain)))
}

// margin returns the relative difference that may be rounding error.
func (h *hull) margin() rational.Number {
	const untrustedFloatBits, untrustedGridBits = 12, 96
	switch h.precision {
	case solve.Exact:
		return rational.Number{}
	case solve.Floats:
		return rational.PowerOfTwo(untrustedFloatBits - int(solve.Floats))
	}
	return rational.PowerOfTwo(untrustedGridBits - int(h.precision))
}

// place makes a solution the low or the high vertex.
func (h *hull) place(sol *solve.Solution) error {
	point, err := sol.Initial()
	if err != nil {
		return err
	}
	order := point.Gain.Cmp(h.threshold)
	if point.Gain.Sub(h.threshold).Abs().Cmp(h.margin().Mul(h.threshold)) <= 0 {
		order = 0
	}
	if h.breaks(order) || h.lenient && point.Gain.Sign() > 0 && h.compare(point.Gain, h.threshold) >= 0 {
		h.high = vertex{point, sol}
	} else {
		h.low = vertex{point, sol}
	}
	return nil
}

func (h *hull) visit(price rational.Number, seed *solve.Policy) error {
	sol, err := h.solveAt(price, h.precision, seed)
	if err != nil {
		return err
	}
	return h.place(sol)
}

// refine goes on at a higher precision, from the optimal adversaries just beside the slope.
func (h *hull) refine(precision solve.Precision) error {
	low, high, trusted := h.low, h.high, int(h.precision)/2
	h.precision, h.low, h.high, h.steps = precision, vertex{}, vertex{}, 0
	if h.slope.Sign() > 0 {
		aside := h.slope.Mul(rational.PowerOfTwo(-trusted))
		var below, above *solve.Solution
		var belowErr, aboveErr error
		twin := *h.Pricing
		twin.game = h.game.Twin()
		h.both(
			func() { below, belowErr = twin.solveAt(h.slope.Sub(aside), precision, low.seed()) },
			func() { above, aboveErr = h.solveAt(h.slope.Add(aside), precision, high.seed()) },
		)
		if err := cmp.Or(belowErr, aboveErr); err != nil {
			return err
		}
		if err := cmp.Or(h.place(below), h.place(above)); err != nil {
			return err
		}
	}
	return h.walk()
}

func (h *hull) walk() error {
	if err := h.findHigh(); err != nil {
		return err
	}
	for ; h.precision == solve.Exact || h.steps < mostFloatRounds; h.steps++ {
		h.options.Hooks.Stage("seeking the cheapest attack on average, now " + h.price().Decimal(6))
		if h.high.Cost.Cmp(h.low.Cost) <= 0 {
			h.low = vertex{}
		}
		if h.high.Gain.Cmp(h.low.Gain) <= 0 {
			return errImprecise
		}
		if h.slope = h.rounded(h.high.Cost.Sub(h.low.Cost).Div(h.high.Gain.Sub(h.low.Gain))); h.slope.Sign() <= 0 {
			return nil
		}
		if done, err := h.step(); done || err != nil {
			return err
		}
	}
	return errImprecise
}

// findHigh raises the price until the optimal adversary breaks.
func (h *hull) findHigh() error {
	const mostRoundedBits = 600
	for price := h.slope; h.high.solution == nil; h.steps++ {
		if price = farBeyond(price); h.precision != solve.Exact && price.BitLen() > mostRoundedBits {
			return errImprecise
		}
		if err := h.visit(price, nil); err != nil {
			return err
		}
	}
	return nil
}

// farBeyond returns a greater whole number. Repeated, it soon passes any price.
func farBeyond(price rational.Number) rational.Number {
	whole := price.Ceil()
	return maxOf(rational.One(), whole.Mul(maxOf(whole, rational.Int(4))))
}

// step looks for a vertex below the edge, and reports whether there is none.
func (h *hull) step() (done bool, err error) {
	if h.precision == solve.Exact && h.high.solution.OptimalOn(h.ctx, h.terms(h.slope)) {
		return true, nil
	}
	sol, err := h.solveAt(h.slope, h.precision, h.nearer().seed())
	if err != nil {
		return false, err
	}
	point, err := sol.Initial()
	if err != nil {
		return false, err
	}
	noise := h.margin().Mul(h.slope.Mul(h.high.Gain).Add(h.high.Cost))
	if point.Payoff(h.slope).Cmp(h.high.Payoff(h.slope).Add(noise)) <= 0 {
		return true, nil
	}
	return false, h.place(sol)
}

// nearer returns the vertex that is likelier to resemble the next.
func (h *hull) nearer() vertex {
	if h.low.solution != nil && h.weight().Cmp(rational.New(1, 2)) < 0 {
		return h.low
	}
	return h.high
}

// rounded cuts a number to the digits that the precision can use.
func (h *hull) rounded(x rational.Number) rational.Number {
	if h.precision == solve.Exact {
		return x
	}
	cut, _ := new(big.Float).SetPrec(uint(h.precision)).SetRat(x.Rat()).Rat(nil)
	return rational.FromRat(cut)
}
