package explain

import "github.com/brink/brink/model"

// Explanation holds the strategies to describe, and what [Describe] finds. It and its parts mean what
// their namesakes in package algorithms do.
type Explanation struct {
	Subject Profile
	Rival   *Profile

	Gains     []Gain
	Unlimited float64
	PerStep   bool
	Prices    []Price
	Hotspots  []Hotspot
	Run       *Run
}

// The parts of an explanation.
type (
	// Profile is a strategy with its margin in each state of the game.
	Profile struct {
		model.Answer
		Strategy *model.Strategy
		Margins  []Margin
	}
	// Margin is the worst-case breaking point from one state.
	Margin struct {
		Kind   MarginKind
		Budget int64
		Memory model.Memory
	}
	// Gain is the adversary's best within a budget.
	Gain struct {
		Budget    int64
		Violation float64
	}
	// Price is a corner of the hull.
	Price struct{ Violation, Price float64 }
	// Hotspot is the expected use of one disturbance.
	Hotspot struct {
		State model.State
		Move  model.Move
		Uses  float64
	}
	// Run is a path that ends or, unless LoopFrom is -1, comes back to that step.
	Run struct {
		Steps    []RunStep
		End      model.State
		LoopFrom int
	}
	// RunStep is a move, and the probability of its outcome.
	RunStep struct {
		State       model.State
		Move        model.Move
		Memory      model.Memory
		Probability float64
	}
)

// MarginKind says what breaks a strategy in a state.
type MarginKind uint8

// The kinds, in the order of the public ones.
const (
	Unreached MarginKind = iota
	Won
	Lost
	Within
	Beyond
	Endless
	Unbreakable
)
