package algorithms

import (
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Explanation says where and how a strategy breaks. Its breaking points are those of the chosen
// engine. Everything else is computed in floating point, and is for looking at, not for proof.
type Explanation struct {
	// Subject is the strategy explained: the given one or, without one, the most resilient.
	Subject Profile
	// Rival is the repair of a given strategy to the optimum of the measure RepairedFor, if one was sought.
	// CutShort says that some of its changes may be needless.
	Rival       *Profile
	RepairedFor model.Measure
	CutShort    bool
	// Optimum holds the greatest breaking points, if they were sought. No single strategy need
	// have both.
	Optimum *model.Answer
	// BestUndisturbed is set if no strategy meets the objective, as in Synthesis.
	BestUndisturbed *rational.Number
	// Differences are the states in which the rival chooses otherwise, the most important first.
	Differences []model.State
	// Levels show the price of resilience in the measure LevelsOf. They ascend from the breaking point
	// of the best undisturbed strategy to the optimum. Given is where a given strategy stands among them.
	Levels   []Level
	LevelsOf model.Measure
	Given    *Level
	// Silent are the reachable states in which the subject leaves a choice to the adversary.
	Silent []model.State

	// Gains lists the budgets at which a violation may become likelier, from 0 to beyond the breaking
	// point unless that is very far. Unlimited is the probability of violation without a budget.
	// For an objective on a reward, every violation here and in Prices is that reward, and may be +Inf.
	Gains     []Gain
	Unlimited float64
	// PerStep says that Prices and Hotspots count per step in the long run, and not per run.
	PerStep bool
	// Prices are corners, in ascending order, of the convex curve that gives the least expected
	// price of each probability of violation.
	Prices []Price
	// Hotspots are the disturbances of the cheapest attack on average, the most used first.
	Hotspots []Hotspot
	// Run is a likely run of that attack that violates the objective; nil if nothing breaks.
	Run *Run
}

// Level holds the best undisturbed value that was found for a breaking point of at least Point, with the
// expected steps to a decision. A repair of the best undisturbed strategy to To has them. Some other
// strategy may do better.
type Level struct {
	Point, To    model.BreakingPoint
	Value, Steps float64
}

// Profile is a strategy with its breaking points, at the start and in each state.
type Profile struct {
	model.Answer
	Strategy *model.Strategy
	Margins  []Margin // by state of the game
}

// Margin is the worst-case breaking point of a strategy if the run started in some state.
type Margin struct {
	Kind   MarginKind
	Budget int64
	// Memory is the strategy's memory there: of those that it can have, one that has spent least.
	Memory model.Memory
}

// MarginKind says what breaks a strategy in a state. From Within on, a later kind is more resilient.
type MarginKind uint8

// The kinds of margin.
const (
	Unreached   MarginKind = iota // the state decides nothing, and no run of the strategy visits it
	Won                           // the state decides the run for Player 1
	Lost                          // the state decides the run against Player 1
	Within                        // Budget breaks, and no smaller one
	Beyond                        // some finite budget above Budget breaks
	Endless                       // only an unbounded budget breaks
	Unbreakable                   // nothing breaks
)

// Gain is the greatest probability of violation within a budget.
type Gain struct {
	Budget    int64   `json:"budget"`
	Violation float64 `json:"violation"`
}

// Price is the least expected price at which the adversary violates with some probability.
type Price struct {
	Violation float64 `json:"violation"`
	Price     float64 `json:"price"`
}

// Hotspot is a disturbance and how often an attack is expected to use it.
type Hotspot struct {
	State model.State
	Move  model.Move
	Uses  float64
}

// Run is a path that ends in a state that loses, or in a loop that the attack never leaves. For a
// reward it may end in the goal.
type Run struct {
	Steps []RunStep
	End   model.State
	// LoopFrom is the step at which End was visited before, or -1 if the run ends there.
	LoopFrom int
}

// RunStep is a move in a state, and the probability of the outcome that it had.
type RunStep struct {
	State       model.State
	Move        model.Move // model.NoMove for the strategy's choice or the state's only action
	Memory      model.Memory
	Probability float64
}
