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
	// Reward takes the place of Violation if the objective is on a reward. It is the expected reward
	// under the attack, unless Infinite is set, or with AtLeast a proved bound on it that already breaks.
	Reward   *rational.Number
	Infinite bool
	// Attained is false if Point is only an infimum. The attack then sits exactly on the
	// threshold, and moving any weight to its last plan breaks the objective. Under a cap the last plan
	// may have the weight 0 and never end: a small chance of following it for long enough breaks, at
	// a price as near Point as one likes. Reward is then that of the first plan.
	Attained bool
	// Approximate marks an attack found in floating point, whose numbers are not proved.
	Approximate bool
	Plans       []Plan
	// Monitor is set if the adversary has to remember how far the objective has come, as with a deadline.
	// It is a strategy without choices, whose memory is what [Decision.Progress] refers to.
	Monitor *Strategy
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
	// Progress is the memory of [Attack.Monitor] at which the decision applies. Its Ticks may be AnyTime.
	Progress Memory
}

// AnyTime in [Decision.Progress] matches whatever the monitor's clock shows.
const AnyTime = -1
