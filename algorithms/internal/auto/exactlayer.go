package auto

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// exactLayer solves the layer exactly: once while nothing has been rounded, and then for each side.
func (a *ascent) exactLayer() (upper, lower Guarantee, err error) {
	if len(a.upper) == 0 {
		sol, err := a.solved(a.undisturbed())
		if err != nil {
			return upper, lower, err
		}
		return guardOf(sol), a.attackOf(sol), nil
	}
	stops, best := a.exactExits(a.upper, true)
	if !a.exceeds(stops) {
		return upper, lower, nil
	}
	sol, err := a.layerGame().Solve(a.ctx, solve.Terms{Price: rational.One(), Stops: stops}, solve.Exact, nil)
	if err != nil {
		return upper, lower, err
	}
	if upper = guardOf(sol); a.rounded {
		stops, best = a.exactExits(a.lower, false)
		if sol, err = a.layerGame().Solve(a.ctx, solve.Terms{Price: rational.One(), Stops: stops}, solve.Exact, &sol.Policy); err != nil {
			return upper, lower, err
		}
	}
	return upper, disturbing(a.attackOf(sol), best), nil
}

// exactExits returns what the best disturbance yields in each state, and which that is.
func (a *ascent) exactExits(layers []Layer, up bool) (*solve.Stops, []arena.Move) {
	n, grid := a.arena.NumStates(), linear.NewGrid(a.bits)
	stops, best := solve.NewStops(n, solve.Exact), make([]arena.Move, n)
	var sum linear.Sum
	for s := range arena.State(n) {
		for m, end := a.arena.Moves(s); m < end; m++ {
			layer := a.reached(m)
			if layer < 0 {
				continue
			}
			sum.Reset()
			for b, end := a.arena.Branches(m); b < end; b++ {
				sum.Add(a.arena.Probability(b), layers[layer].Exact[a.arena.Target[b]])
			}
			if gain := sum.Value(); !stops.Offered[s] || gain.Cmp(stops.Gain[s]) > 0 {
				best[s] = m
				stops.Offer(s, gain, linear.Value{})
			}
		}
		if stops.Offered[s] && a.bits > 0 {
			gain, same := grid.Round(stops.Gain[s], up)
			a.rounded = a.rounded || !same
			stops.Offer(s, gain, linear.Value{})
		}
	}
	return stops, best
}

func (a *ascent) exceeds(stops *solve.Stops) bool {
	last := a.upper[len(a.upper)-1].Exact
	for s, offered := range stops.Offered {
		if offered && stops.Gain[s].Cmp(last[s]) > 0 {
			return true
		}
	}
	return false
}
