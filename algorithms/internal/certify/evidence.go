package certify

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/rational"
)

// Evidence is what an engine knows of both halves of one answer. The table "What each claim needs"
// in docs/certificates.md says which parts are read.
type Evidence struct{ Guard, Attack Half }

// Half bounds the adversary's payoff: a guard from above, an attack from below.
type Half struct {
	Layers     []Layer // they start from 0 and ascend
	Bound      Bound   // for every other guard, and the attack on a worst-case frequency
	Multiplier rational.Number
	Cover      []Piece // they start from 0 and ascend
}

// Bound is a vector that bounds the adversary's payoff once one side follows a policy.
//
// A gain is the probability of violation, less 1 if an endless run violates. At the multiplier λ,
// which is 1 outside a multiplier or a cover, the payoff is λ·violation − cost.
type Bound struct {
	// Policy is Player 1's in a guard, and the adversary's in an attack. It may hold solve.GiveUp.
	// Any other negative entry picks nothing, and so does a move that is not for that side to pick.
	Policy []arena.Move
	Gain   []linear.Value
	Cost   []linear.Value // total or mean; nil is zero
	Floats []float64      // gains that are inductive as they stand, in place of Gain; only in a layer
}

// Layer holds while the adversary has at least Budget left, and less than the next layer's.
type Layer struct {
	Budget int64
	Bound
}

// Piece is one adversary, which answers for the multipliers from From up to the next piece's.
// Left and Right have its policy, and Player 1's best responses at those two ends. In the last
// piece she responds for the least probability of violation, and Right.Cost is not read.
type Piece struct {
	From        rational.Number
	Left, Right Bound
}
