package explain

import "github.com/brink/brink/model"

// Details say how a strategy breaks. They and their parts mean what their namesakes in package algorithms
// do. Those cannot be aliases of these, since a released type must stay in its package.
type Details struct {
	Gains     []Gain
	Unlimited float64
	PerStep   bool
	Prices    []Price
	Hotspots  []Hotspot
	Run       *Run
}

// convert maps every violation.
func (x *Details) convert(to func(float64) float64) {
	x.Unlimited = to(x.Unlimited)
	for i, gain := range x.Gains {
		x.Gains[i].Violation = to(gain.Violation)
	}
	for i, price := range x.Prices {
		x.Prices[i].Violation = to(price.Violation)
	}
}

// The parts of an explanation.
type (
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
