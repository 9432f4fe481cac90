package solve

import (
	"context"
	"sync/atomic"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/sweep"
	"github.com/brink/brink/rational"
)

// arithmetic is what a run computes with.
type arithmetic uint8

const (
	inFloats arithmetic = iota
	onGrid              // fractions rounded to a fixed number of binary places
	exactly
)

// run is one solution under construction, whose slices it shares, with its scratch space.
type run struct {
	rules.Policy
	Vector
	*rules.Analysis
	game      *Game
	stops     *Stops
	precision ladder.Precision // that of the solution, or for a while an estimate
	numbers   arithmetic
	gainsOnly bool // nothing is paid

	price      float64
	exactPrice linear.Value
	grid       linear.Grid
	noise      linear.Value // on a grid, a smaller difference in payoff is no difference
	floatNoise float64
	tolerance  float64
	undecided  bool // the grid could not tell two options apart
	patient    bool // the component's exact values are known to be long

	seed      *Solution     // in floats, a solution on other terms, or nil
	sweeper   sweep.Sweeper // in floats, except for mean costs
	scratch   *rows
	slow      *atomic.Bool
	chain     *chain.Chain
	sums      [2]linear.Sum
	switched  []arena.State
	memo      memo
	evaluated arena.Move // the option that gave the state at hand its value, or Pass
	second    *run
	steps     int
}

func (sol *Solution) costless() bool {
	return !sol.Game.Charged && (sol.Terms.Stops == nil || !sol.Terms.Stops.costly)
}

func (sol *Solution) resume() *run {
	r := &run{Policy: sol.Policy, Vector: sol.Vector, Analysis: sol.Game.Analysis, game: sol.Game, slow: sol.slow, stops: sol.Terms.Stops, tolerance: floatTolerance, evaluated: rules.Pass}
	r.gainsOnly, r.chain = sol.costless(), r.newChain()
	r.setPrecision(sol.Precision, sol.Terms.Price)
	return r
}

func (r *run) newChain() *chain.Chain {
	if r.stops == nil {
		return chain.New(r.Analysis, r.Policy, nil)
	}
	return chain.New(r.Analysis, r.Policy, r.stops.Offered)
}

func (r *run) setPrecision(precision ladder.Precision, price rational.Number) {
	r.precision, r.exactPrice, r.price = precision, linear.Of(price), price.Float64()
	r.numbers, r.noise, r.floatNoise = exactly, linear.Value{}, 0
	if precision.InFloats() {
		r.numbers = inFloats
	} else if precision.Method == ladder.Estimate && precision.Bits > 0 {
		const untrustedBits = 64
		noise := rational.PowerOfTwo(untrustedBits - precision.Bits).Mul(price.Ceil().Add(rational.One()))
		r.numbers, r.grid, r.noise, r.floatNoise = onGrid, linear.NewGrid(precision.Bits), linear.Of(noise), noise.Float64()
	}
}

// assistant returns a run with the same values and terms, and its own scratch space for comparing options.
func (r *run) assistant() *run {
	if r.second == nil {
		r.second = &run{}
	}
	own := *r
	own.sums, own.switched, own.memo, own.second = r.second.sums, r.second.switched, r.second.memo, nil
	*r.second = own
	return r.second
}

// cancelled looks at the context now and then, given how much work has just been done.
func (r *run) cancelled(ctx context.Context, work int) error {
	if r.steps += work; r.steps < 256 {
		return nil
	}
	r.steps = 0
	return context.Cause(ctx)
}
