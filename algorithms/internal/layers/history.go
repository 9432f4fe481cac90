package layers

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
)

// Layer encloses the value from its budget up to that of the next layer.
type Layer struct {
	Budget int64
	solve.Enclosure
}

// history keeps the vectors of the layers that a disturbance can still reach, and the moves of the rest.
type history struct {
	kept  []Layer
	count int // of all layers, with those dropped

	costs    []int64 // of the disturbances, ascending
	unread   []int   // by cost, the first layer that such a disturbance cannot reach yet
	released int     // the layers before it have given up their vectors
	distinct int     // how many of those were left when repeats were last dropped

	keepVectors, keepAttack bool
	spared                  int // so many layers keep their vectors anyway, by which a repair ranks its changes
}

func newHistory(p *problem.Problem) history {
	h := history{keepVectors: p.Proof, keepAttack: p.Proof || p.Attack}
	if p.Strategy {
		const mostSpared, mostValues = 64, 1 << 23
		h.spared = min(mostSpared, mostValues/p.Arena.NumStates())
	}
	for _, cost := range p.Arena.Cost {
		if at, known := slices.BinarySearch(h.costs, int64(cost)); cost > 0 && !known {
			h.costs = slices.Insert(h.costs, at, int64(cost))
		}
	}
	h.unread = make([]int, len(h.costs))
	return h
}

// Last returns the newest layer.
func (h *history) Last() Layer { return h.kept[len(h.kept)-1] }

func (h *history) add(budget int64, e solve.Enclosure) {
	if h.count++; h.count > 1 {
		last := h.Last()
		if slices.Equal(e.Upper.Moves, last.Upper.Moves) {
			e.Upper.Moves = last.Upper.Moves
		}
		if !h.keepAttack || slices.Equal(e.Lower.Moves, last.Lower.Moves) {
			e.Lower.Moves = last.Lower.Moves
		}
	}
	h.kept = append(h.kept, Layer{budget, e})
}

// nextBudget moves on to the next budget at which some disturbance reaches a new layer.
func (h *history) nextBudget(limit int64) (budget int64, found bool) {
	for i, cost := range h.costs {
		if h.unread[i] < len(h.kept) && (!found || h.kept[h.unread[i]].Budget+cost < budget) {
			budget, found = h.kept[h.unread[i]].Budget+cost, true
		}
	}
	if !found || budget > limit {
		return 0, false
	}
	for i, cost := range h.costs {
		if h.unread[i] < len(h.kept) && h.kept[h.unread[i]].Budget+cost == budget {
			h.unread[i]++
		}
	}
	if !h.keepVectors && h.count > h.spared {
		h.release(h.unread[len(h.costs)-1] - 1)
	}
	return budget, true
}

// settled reports whether every disturbance has read the last layer, and so no budget gains more.
func (h *history) settled() bool { return len(h.unread) == 0 || slices.Min(h.unread) == len(h.kept) }

// release drops the vectors before a layer, and now and then the layers that only repeat moves,
// so that many layers take no more memory than few.
func (h *history) release(oldestRead int) {
	const fewestDropped = 16
	for ; h.released < oldestRead; h.released++ {
		for _, bound := range []*solve.Bound{h.kept[h.released].Upper, h.kept[h.released].Lower} {
			bound.Exact, bound.Floats, bound.Infinite = nil, nil, nil
		}
	}
	if h.released <= 2*h.distinct+fewestDropped {
		return
	}
	h.distinct = len(slices.CompactFunc(h.kept[:h.released], func(x, y Layer) bool {
		return slices.Equal(x.Upper.Moves, y.Upper.Moves) && slices.Equal(x.Lower.Moves, y.Lower.Moves)
	}))
	h.kept = slices.Delete(h.kept, h.distinct, h.released)
	for i := range h.unread {
		h.unread[i] -= h.released - h.distinct
	}
	h.released = h.distinct
}

// reached returns a bound on the layer that a disturbance leads to, or nil if it is beyond the budget.
func (h *history) reached(cost int32, d solve.Direction) *solve.Bound {
	at, _ := slices.BinarySearch(h.costs, int64(cost))
	if h.unread[at] == 0 {
		return nil
	}
	return h.kept[h.unread[at]-1].bound(d)
}

func (l Layer) bound(d solve.Direction) *solve.Bound {
	if d == solve.Above {
		return l.Upper
	}
	return l.Lower
}

// Half returns one side's layers up to a budget.
func (h *history) Half(d solve.Direction, budget int64) (half problem.Half) {
	for _, layer := range h.kept {
		if layer.Budget <= budget {
			half.Layers = append(half.Layers, problem.Layer{Budget: layer.Budget, Bound: layer.bound(d)})
		}
	}
	return half
}

// phases lists the moves by what has been spent of a budget, which is at least the last layer's.
func phases(half problem.Half, budget int64) []engine.Phase {
	var list []engine.Phase
	var last []arena.Move
	from := int64(0)
	for _, layer := range slices.Backward(half.Layers) {
		if len(list) == 0 || !slices.Equal(layer.Moves, last) {
			list, last = append(list, engine.Phase{From: from, Moves: layer.Moves}), layer.Moves
		}
		from = budget - layer.Budget + 1
	}
	return list
}
