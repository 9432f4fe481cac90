package auto

import (
	"cmp"
	"math"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// floatExits holds, by state, what the best disturbance yields in the layer at hand.
type floatExits struct {
	stops        *solve.Stops // the lower bounds, as the solver takes them
	above, below []float64
	best         []arena.Move
}

// floatLayer solves the layer once, and moves that solution outwards to both sides.
func (a *ascent) floatLayer() (upper, lower Guarantee, err error) {
	var guess *solve.Solution
	above := solve.BoundTerms{Direction: solve.Above, Slack: a.slack}
	below := solve.BoundTerms{Direction: solve.Below, Slack: a.slack}
	if len(a.upper) == 0 {
		guess, err = a.guessed(a.undisturbed())
	} else if a.findFloatExits() {
		above.Stops, above.Start, below.Stops = a.above, a.upper[len(a.upper)-1].Floats, a.below
		guess, err = a.layerGame().Solve(a.ctx, solve.Terms{Price: rational.One(), Stops: a.stops}, solve.Floats, nil)
	}
	if guess == nil || err != nil {
		return upper, lower, err
	}
	if !a.exact() {
		lower = disturbing(a.attackOf(guess), a.best)
		upper, upper.Moves = lower, guess.Controller
		return upper, lower, nil
	}
	var upperErr error
	a.both(func() { upper, upperErr = a.bound(guess, above) }, func() { lower, err = a.bound(guess, below) })
	return upper, disturbing(lower, a.best), cmp.Or(upperErr, err)
}

// both runs two jobs, side by side if the arena is large enough for that to pay.
func (p *Problem) both(first, second func()) {
	const smallestParallel = 2000
	var group sync.WaitGroup
	if p.arena.NumStates() >= smallestParallel {
		group.Go(first)
	} else {
		first()
	}
	second()
	group.Wait()
}

// findFloatExits reports whether some disturbance may yield more than the last upper bound.
func (a *ascent) findFloatExits() (exceeds bool) {
	n, game := a.arena.NumStates(), a.layerGame()
	if a.stops == nil {
		a.floatExits = floatExits{solve.NewStops(n, solve.Floats), make([]float64, n), make([]float64, n), make([]arena.Move, n)}
	}
	last := a.upper[len(a.upper)-1].Floats
	for s := range arena.State(n) {
		above, below := math.Inf(-1), math.Inf(-1)
		for m, end := a.arena.Moves(s); m < end; m++ {
			layer := a.reached(m)
			if layer < 0 {
				continue
			}
			gain := game.Expect(m, a.lower[layer].Floats, solve.Below)
			if gain > below {
				below, a.best[s], a.stops.Offered[s], a.stops.Floats[s][0] = gain, m, true, gain
			}
			if a.exact() {
				gain = game.Expect(m, a.upper[layer].Floats, solve.Above)
			}
			above = max(above, gain)
		}
		a.above[s], a.below[s], exceeds = above, below, exceeds || above > last[s]
	}
	return exceeds
}
