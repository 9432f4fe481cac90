package network

import (
	"fmt"

	"github.com/brink/brink/formats/internal/expr"
	"github.com/brink/brink/model"
)

// DefaultMaxStates is the limit on reachable states unless [Options] sets one.
const DefaultMaxStates = 10_000_000

const (
	defaultMaxStateWords = 50_000_000 // lowers the default for states of more than five words
	maxStateNumber       = 1 << 29
	maxRowWords          = 1 << 22 // in the outcomes of one state

	// On average, in a model at the limit.
	transitionsPerState = 15
	weightBytesPerState = 80

	raiseLimit = "; if it is finite, raise the limit with --max-states"
)

// limits bound the size of a game, so that a model without an end is refused before it fills the memory.
type limits struct{ states, transitions, weightBytes int }

// newLimits lowers the defaults for wide states, and for a model with an unbounded variable, which may
// well have no end.
func newLimits(maxStates, stride int, unbounded bool) limits {
	states := min(maxStates, maxStateNumber)
	if maxStates <= 0 {
		states = min(DefaultMaxStates, defaultMaxStateWords/stride)
	}
	scale := max(states, DefaultMaxStates)
	transitions := transitionsPerState * max(states, min(scale, 2*defaultMaxStateWords/stride))
	if unbounded && maxStates <= 0 {
		transitions /= 3
	}
	return limits{states, transitions, weightBytesPerState * scale}
}

func (l limits) check(at expr.Position, states, transitions int) error {
	switch {
	case states > l.states:
		return fmt.Errorf("%v: %w: the model has more than %d states%s", at, model.ErrLimit, l.states, raiseLimit)
	case transitions > l.transitions:
		return fmt.Errorf("%v: %w: the model has more than %d transitions%s", at, model.ErrLimit, l.transitions, raiseLimit)
	}
	return nil
}
