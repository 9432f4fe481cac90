package model

import "github.com/brink/brink/rational"

// Attack is an adversary that achieves a breaking point against one strategy. Before the run it
// draws one of its plans, by weight.
type Attack struct {
	Measure Measure // Worst or Expected
	Point   BreakingPoint
	// Violation is the probability with which the attack violates the path property or, if
	// AtLeast is set, a proved lower bound on it that already breaks the objective.
	Violation rational.Number
	AtLeast   bool
	// Attained is false if Point is only an infimum. The attack then sits exactly on the
	// threshold, and moving any weight to its last plan breaks the objective.
	Attained bool
	// Approximate marks an attack found in floating point, whose numbers are not proved.
	Approximate bool
	Plans       []Plan
}

// Plan is a deterministic adversary.
type Plan struct {
	Weight    rational.Number
	Decisions []Decision // those of one state and memory are adjacent, with From ascending
}

// Decision says what the adversary does in a state, given the strategy's memory, once its
// disturbances have cost From, until a later decision takes over. Where no decision applies, or the
// move is NoMove, the strategy's choice or the state's only action is played.
type Decision struct {
	State  State
	Memory Memory
	From   int64
	Move   Move // a disturbance, an action of Player 2, or an action where the strategy is silent
}
