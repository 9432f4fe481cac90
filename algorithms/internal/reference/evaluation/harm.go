package evaluation

import (
	"cmp"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

var (
	zero rational.Number
	one  = rational.One()
)

// Harm is what the adversary maximises: the probability of violation, the reward under a cap, or minus
// the reward under a floor.
type Harm struct {
	Number   rational.Number // zero if it is infinite
	Infinite int64           // the sign of an infinite harm, and otherwise 0
}

// Cmp returns -1, 0 or 1 as h is less than other, the same, or greater.
func (h Harm) Cmp(other Harm) int {
	return cmp.Or(cmp.Compare(h.Infinite, other.Infinite), h.Number.Cmp(other.Number))
}

// Equal reports whether two harms are the same.
func (h Harm) Equal(other Harm) bool { return h.Cmp(other) == 0 }

func (h Harm) plus(probability rational.Number, other Harm) Harm {
	if infinite := cmp.Or(h.Infinite, other.Infinite); infinite != 0 {
		return Harm{Infinite: infinite}
	}
	return Harm{Number: h.Number.Add(probability.Mul(other.Number))}
}

// Sign returns the harm of a unit of reward: 1 under a cap, -1 under a floor, and 0 for a probability.
func Sign(a *arena.Arena) int64 {
	switch {
	case a.Cap():
		return 1
	case a.Floor():
		return -1
	}
	return 0
}

// Step returns the harm of a move itself, if a unit of reward does the harm sign.
func Step(a *arena.Arena, m arena.Move, sign int64) rational.Number {
	if sign == 0 {
		return zero
	}
	return a.Earned(m).Mul(rational.Int(sign))
}

// After returns T·v, with the harm of the move itself.
func After(a *arena.Arena, m arena.Move, v []Harm) Harm {
	sum := Harm{Number: Step(a, m, Sign(a))}
	for b, end := a.Branches(m); b < end; b++ {
		sum = sum.plus(a.Probability(b), v[a.Target[b]])
	}
	return sum
}

// Initially returns the expectation of v under the initial distribution.
func Initially(a *arena.Arena, v []Harm) (sum Harm) {
	for _, start := range a.Initial {
		sum = sum.plus(start.Probability, v[start.State])
	}
	return sum
}

// Solution is the harm by state, and Player 1's moves that keep it that low.
type Solution struct {
	Harm  []Harm
	Moves []arena.Move
}

// Goal is an objective in terms of harm.
type Goal struct {
	Theta  Harm
	Strict bool // a tie breaks it
}

// GoalOf returns the goal of an objective whose path or reward is in the arena.
func GoalOf(a *arena.Arena, objective model.Objective) Goal {
	if a.Reward == nil {
		return Goal{Harm{Number: objective.Threshold()}, objective.Strict}
	}
	return Goal{Harm{Number: objective.Bound.Mul(rational.Int(Sign(a)))}, objective.Strict}
}

func (g Goal) brokenBy(harm Harm) bool {
	order := harm.Cmp(g.Theta)
	return order > 0 || order == 0 && g.Strict
}

// Breaks reports whether the harm v, by state, breaks the goal from the start.
func (g Goal) Breaks(a *arena.Arena, v []Harm) bool { return g.brokenBy(Initially(a, v)) }

func finite(price rational.Number) model.BreakingPoint { return model.BreakingPoint{Value: price} }

// Omega returns the breaking point (omega, frequency).
func Omega(frequency rational.Number) model.BreakingPoint {
	return model.BreakingPoint{Regime: model.Omega, Value: frequency}
}

var unbreakable = model.BreakingPoint{Regime: model.Unbreakable}
