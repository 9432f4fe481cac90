package proofs

import (
	"context"
	"fmt"
	"sort"

	"github.com/brink/brink/proofs/internal/arith"
)

// layered proves a bound on the payoff with a budget, and returns it.
func (g *graph) layered(ctx context.Context, d side, layers []Layer, budget int64) (amount, error) {
	ordered := len(layers) > 0 && layers[0].Budget == 0 && layers[len(layers)-1].Budget <= budget
	for i := 1; i < len(layers); i++ {
		ordered = ordered && layers[i-1].Budget < layers[i].Budget
	}
	if !ordered {
		return amount{}, reject("layers", "their budgets do not start from 0 and ascend to at most %d", budget)
	}
	// upTo counts the layers that start at or below a budget; the last of them holds there.
	upTo := func(left int64) int {
		return sort.Search(len(layers), func(i int) bool { return layers[i].Budget > left })
	}
	vectors, released := make([]*arith.Vector, len(layers)), 0
	for i, layer := range layers {
		// An attack may waste what it has beyond the layer's budget. A guard answers for all of it.
		least, most := layer.Budget, layer.Budget
		if d == upper {
			if most = budget; i+1 < len(layers) {
				most = layers[i+1].Budget - 1
			}
		}
		for ; released+1 < upTo(least-g.dearest); released++ {
			vectors[released] = nil // no disturbance leads back that far
		}
		after := func(cost int64) []*arith.Vector { return vectors[max(upTo(least-cost)-1, 0):upTo(most-cost)] }
		var err error
		if vectors[i], err = g.numbers(layer.Values, arith.One, g.payoff.unbounded != 0); err == nil {
			err = g.inspect(ctx, bound{side: d, terms: budgeted, gain: arith.One, policy: layer.Policy, after: after}, vectors[i], &layer.Witness)
		}
		if err != nil {
			return amount{}, within(fmt.Sprint("layer ", layer.Budget), err)
		}
	}
	return g.mean(g.initial, vectors[len(layers)-1]), nil
}
