package layers

import (
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/jump"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Skip jumps ahead, if so many layers have been solved that this is likely to pay. It stays within
// the limit and, unless holds is nil, among the layers whose upper bound holds. A certificate lists
// every layer, and a jump leaves a tiny error, so it serves neither proofs nor the finest precisions.
func (l *Layers) Skip(ctx context.Context, limit int64, holds func(upper rational.Number) bool) error {
	const fewestLayers, finestBits, largestWindow, wordsPerBranch = 1024, 128, 512, 1000
	if l.count < max(fewestLayers, l.nextSkip) || l.keepVectors || l.precision.Method != ladder.Enclose || l.precision.Bits > finestBits {
		return nil
	}
	a, unit := l.problem.Arena, l.unit()
	depth, from := l.costs[len(l.costs)-1]/unit, l.Last().Budget
	if l.nextSkip = 2 * l.count; depth*int64(a.NumStates()) > largestWindow || from < depth*unit {
		return nil
	}
	window, width, uniform := l.window(unit, depth)
	if !uniform {
		return nil
	}
	j := jump.New(a, l.game, unit, window)
	if j.Work() > float64(l.count)*float64(len(a.Target))*wordsPerBranch {
		return nil
	}
	width = width.Add(jump.Error())
	err := j.Forward(ctx, (limit-from)/unit, func(newest []linear.Value) bool {
		return holds == nil || holds(l.shifted(newest, width, solve.Above).Initial)
	})
	if err == nil && j.Layers >= depth {
		l.land(j, unit, depth, width)
	}
	return err
}

// unit returns the greatest common divisor of the costs.
func (h *history) unit() (unit int64) {
	for _, cost := range h.costs {
		for cost != 0 {
			unit, cost = cost, unit%cost
		}
	}
	return unit
}

// window returns the lower bounds of the last layers, the newest first, and how far above them the
// upper ones may be. It reports whether the same states are infinite in all, as they then stay.
func (l *Layers) window(unit, depth int64) (window [][]linear.Value, width rational.Number, uniform bool) {
	at := func(b *solve.Bound, s int) linear.Value {
		if b.Exact != nil {
			return b.Exact[s]
		}
		return linear.Of(rational.FromFloat(b.Floats[s]))
	}
	place := len(l.kept) - 1
	for age := range depth + 1 {
		for place > l.released && l.kept[place].Budget > l.Last().Budget-age*unit {
			place--
		}
		layer, values := l.kept[place], make([]linear.Value, l.problem.Arena.NumStates())
		if layer.Budget > l.Last().Budget-age*unit || !slices.Equal(layer.Lower.Infinite, l.game.InfiniteStates()) {
			return nil, width, false
		}
		for s := range values {
			if !layer.Lower.IsInfinite(arena.State(s)) {
				values[s] = at(layer.Lower, s)
				width = ladder.Max(width, at(layer.Upper, s).Number().Sub(values[s].Number()))
			}
		}
		window = append(window, values)
	}
	return window[:depth], width, true
}

// land appends the policies of a jump, and the layers at its end that disturbances can reach.
func (l *Layers) land(j *jump.Jumper, unit, depth int64, width rational.Number) {
	from, runs := l.Last().Budget, j.Runs
	l.release(len(l.kept))
	for layer := int64(1); layer <= j.Layers; layer++ {
		for len(runs) > 1 && runs[1].From <= layer {
			runs = runs[1:]
		}
		e := solve.Enclosure{Upper: &solve.Bound{}, Lower: &solve.Bound{}, Predicted: true}
		age, budget := j.Layers-layer, from+layer*unit
		if age < depth {
			values := j.Layer(int(age))
			e.Upper, e.Lower = l.shifted(values, width, solve.Above), l.shifted(values, jump.Error().Neg(), solve.Below)
			e.Estimate = e.Lower.Initial
		} else {
			if l.released, layer = l.released+1, j.Layers-depth; len(runs) > 1 {
				layer = min(layer, runs[1].From-1)
			}
		}
		e.Upper.Moves, e.Lower.Moves = runs[0].Controller, runs[0].Adversary
		l.add(budget, e)
	}
	for i, cost := range l.costs {
		l.unread[i] = len(l.kept) - int(cost/unit)
	}
}

// shifted returns the values, moved by so much, as a bound in the arithmetic of the other layers.
func (l *Layers) shifted(values []linear.Value, by rational.Number, d solve.Direction) *solve.Bound {
	b := &solve.Bound{Direction: d, Price: rational.One(), Base: l.game.Base, Infinite: l.game.InfiniteStates(), Infinity: l.game.Infinity}
	var sum, initial linear.Sum
	moved, grid := make([]linear.Value, len(values)), linear.NewGrid(2*max(64, l.precision.Bits))
	for s, value := range values {
		sum.Reset()
		if sum.Add(rational.One(), value); l.game.Live(arena.State(s)) {
			sum.Add(by, linear.Int(1))
		}
		moved[s], _ = grid.Round(sum.Value(), d == solve.Above)
	}
	for _, start := range l.problem.Arena.Initial {
		initial.Add(start.Probability, moved[start.State])
	}
	b.Initial, b.Boundless = initial.Value().Number().Add(rational.Int(b.Base)), l.game.Boundless()
	if l.precision.Bits > 0 {
		b.Exact = moved
		return b
	}
	for s, value := range moved {
		x := value.Float64() // within a relative 2^-50
		if b.IsInfinite(arena.State(s)) {
			x = math.Inf(b.Infinity)
		} else if l.game.Live(arena.State(s)) {
			x += float64(d) * (0x1p-48*math.Abs(x) + 0x1p-900)
		}
		b.Floats = append(b.Floats, x)
	}
	return b
}
