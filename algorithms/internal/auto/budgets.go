package auto

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
)

// nextBudget moves on to the next budget at which some disturbance reaches a new layer.
func (a *ascent) nextBudget() (budget int64, found bool) {
	for i, cost := range a.costs {
		if a.unread[i] < len(a.upper) && (!found || a.upper[a.unread[i]].Budget+cost < budget) {
			budget, found = a.upper[a.unread[i]].Budget+cost, true
		}
	}
	for i, cost := range a.costs {
		if a.unread[i] < len(a.upper) && a.upper[a.unread[i]].Budget+cost == budget {
			a.unread[i]++
		}
	}
	if found && !a.options.Evidence {
		a.release(a.unread[len(a.costs)-1] - 1)
	}
	return budget, found
}

// release drops the vectors before a layer, and now and then the layers that only repeat moves,
// so that a long ascent takes no more memory than a short one.
func (a *ascent) release(oldestRead int) {
	for ; a.released < oldestRead; a.released++ {
		for _, layer := range []*Layer{&a.upper[a.released], &a.lower[a.released]} {
			layer.Exact, layer.Floats = nil, nil
		}
	}
	if a.released <= 2*a.distinct+eagerLayers {
		return
	}
	a.distinct = 1
	for i := 1; i < a.released; i++ {
		if kept := a.distinct - 1; !slices.Equal(a.upper[i].Moves, a.upper[kept].Moves) || !slices.Equal(a.lower[i].Moves, a.lower[kept].Moves) {
			a.upper[a.distinct], a.lower[a.distinct] = a.upper[i], a.lower[i]
			a.distinct++
		}
	}
	a.upper, a.lower = slices.Delete(a.upper, a.distinct, a.released), slices.Delete(a.lower, a.distinct, a.released)
	for i := range a.unread {
		a.unread[i] -= a.released - a.distinct
	}
	a.released = a.distinct
}

// reached returns the layer that a move leads to, or -1 if it is free or beyond the budget.
func (a *ascent) reached(m arena.Move) int {
	at, known := slices.BinarySearch(a.costs, int64(a.arena.Cost[m]))
	if !known {
		return -1
	}
	return a.unread[at] - 1
}

// phases lists the moves by what has been spent of a budget, which is at least the last layer's.
func phases(layers []Layer, budget int64) []engine.Phase {
	var list []engine.Phase
	from := int64(0)
	for _, layer := range slices.Backward(layers) {
		if len(list) == 0 || !slices.Equal(layer.Moves, list[len(list)-1].Moves) {
			list = append(list, engine.Phase{From: from, Moves: layer.Moves})
		}
		from = budget - layer.Budget + 1
	}
	return list
}
