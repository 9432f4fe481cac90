package solve

import (
	"math"
	"math/bits"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

// memo remembers recent exact expectations. Models repeat a row over the same few values in
// thousands of states; a hit saves the arithmetic, and its result is the very same value, so that
// a later tie shows without arithmetic too.
type memo []memoEntry

type memoEntry struct {
	earned  int32 // a place in the table of earnings
	weights []int32
	inputs  []linear.Value
	result  linear.Value
}

// expectedGain returns what m earns plus the expectation of the exact gains after it.
func (r *run) expectedGain(m arena.Move) linear.Value {
	first, end := r.Arena.Branches(m)
	targets, weights := r.Arena.Target[first:end], r.Arena.Weight[first:end]
	earned, yield := int32(0), rational.Number{}
	if r.Earnings != nil {
		earned = r.Earnings.Of[m]
		yield = r.Earnings.Table.Exact[earned]
	}
	hash, uniform := uint64(earned), yield.IsZero()
	for i, t := range targets {
		hash = (bits.RotateLeft64(hash, 29) ^ math.Float64bits(r.Floats[t][0]) + uint64(weights[i])) * 0x9e3779b97f4a7c15
		uniform = uniform && r.Gain[t] == r.Gain[targets[0]]
	}
	if uniform {
		return r.Gain[targets[0]]
	}
	if r.memo == nil {
		const statesPerEntry, mostEntries = 8, 1 << 15
		r.memo = make(memo, min(1+r.Arena.NumStates()/statesPerEntry, mostEntries))
	}
	entry := &r.memo[(hash>>32)%uint64(len(r.memo))]
	if entry.earned == earned && slices.Equal(entry.weights, weights) &&
		slices.EqualFunc(entry.inputs, targets, func(input linear.Value, t arena.State) bool { return input == r.Gain[t] }) {
		return entry.result
	}
	sum := &r.sums[0]
	if sum.Reset(); !yield.IsZero() {
		sum.Add(yield, linear.Int(1))
	}
	entry.earned, entry.weights, entry.inputs = earned, weights, entry.inputs[:0]
	for i, t := range targets {
		sum.Add(r.Table.Exact[weights[i]], r.Gain[t])
		entry.inputs = append(entry.inputs, r.Gain[t])
	}
	entry.result = sum.Value()
	return entry.result
}

// exactGain returns the gain of an option in a run of gains only.
func (r *run) exactGain(s arena.State, option arena.Move) linear.Value {
	switch {
	case option == stay || option >= 0 && option == r.evaluated:
		return r.Gain[s]
	case option >= 0:
		return r.expectedGain(option)
	case option == rules.Stop:
		return r.stops.Gain[s]
	}
	return linear.Int(r.EndlessGain())
}
