package model

import (
	"errors"
	"fmt"

	"github.com/brink/brink/rational"
)

// ErrUnsupported is wrapped by the error for a well-formed question that is not answered.
var ErrUnsupported = errors.New("not supported")

// Path is what Player 1 wants of a run. The first state of Won or Lost that a run visits decides it,
// and is a sink from then on; the two sets are disjoint. A run that visits neither is endless.
//
//	F goal   Won: goal                   endless runs lose
//	a U b    Won: b     Lost: !a & !b    endless runs lose
//	G safe              Lost: !safe      endless runs win
type Path struct {
	Won, Lost   StateSet
	EndlessWins bool
}

// Complement returns the path property that holds of exactly the runs that violate p.
func (p Path) Complement() Path { return Path{Won: p.Lost, Lost: p.Won, EndlessWins: !p.EndlessWins} }

// RewardKind says which steps of a run a [Reward] adds up.
type RewardKind uint8

// The kinds of reward.
const (
	UntilGoal     RewardKind = iota // F goal: all steps before Goal; infinite unless Goal is almost sure
	Cumulative                      // C<=k: the first Steps steps
	Instantaneous                   // I=k: the reward of the state that is reached after Steps steps
	Discounted                      // Cdiscount=d: all steps, of which the i-th, from 0, counts Discount^i times
)

// Reward is an expected reward. A step earns the reward of the state that it leaves and that of the
// move taken, which in a disturbed step is the disturbance.
type Reward struct {
	Rewards  *Rewards // nil earns 1 a step, as the operator T does
	Kind     RewardKind
	Goal     StateSet        // for UntilGoal
	Steps    int64           // for Cumulative and Instantaneous
	Discount rational.Number // for Discounted: at least 0 and below 1
}

// Earned returns what a step counts that takes the move m of s. For Instantaneous that is the reward of s alone.
func (r *Reward) Earned(s State, m Move) rational.Number {
	switch {
	case r.Rewards == nil:
		return rational.One()
	case r.Kind == Instantaneous:
		return r.Rewards.OfState(s)
	}
	return r.Rewards.OfState(s).Add(r.Rewards.OfMove(m))
}

// Validate returns an error unless the number that its kind reads is in range.
func (r *Reward) Validate() error {
	switch {
	case r.Kind > Discounted:
		return errors.New("the reward is of an unknown kind")
	case r.Steps < 0:
		return fmt.Errorf("the number of steps, %d, is negative", r.Steps)
	case r.Kind == Discounted && (r.Discount.Sign() < 0 || r.Discount.Cmp(rational.One()) >= 0):
		return fmt.Errorf("the discount %s must be at least 0 and below 1", r.Discount.Short())
	}
	return nil
}

// Objective demands that a number be above Bound if Strict, else at least Bound. The number is the
// probability of Path, unless Formula or Reward takes the place of Path.
//
// An upper bound on a probability is a lower bound on the opposite: P<p [φ] is P>1−p of
// Path.Complement() or of Not.Of(φ). An upper bound on a reward sets Cap.
type Objective struct {
	Path   Path
	Bound  rational.Number
	Strict bool

	Formula *Formula
	Reward  *Reward
	// Cap demands that the reward be below Bound if Strict, else at most Bound.
	Cap bool
}

// Plain reports whether the objective is about its Path.
func (o Objective) Plain() bool { return o.Formula == nil && o.Reward == nil && !o.Cap }

// Validate returns an error unless the objective is about one well-formed number, and a bound on a
// probability is a probability.
func (o Objective) Validate() error {
	switch {
	case o.Reward == nil && o.Cap:
		return errors.New("only a reward has a cap; for a probability, bound that of the opposite from below")
	case o.Reward == nil && (o.Bound.Sign() < 0 || o.Bound.Cmp(rational.One()) > 0):
		return fmt.Errorf("the bound %s is not a probability: it lies outside [0,1]", o.Bound.Short())
	}
	return o.Query().Validate()
}

// Query returns the query for the number that the objective bounds, which Player 1 wants low under a cap.
func (o Objective) Query() Query {
	return Query{Path: o.Path, Formula: o.Formula, Reward: o.Reward, Minimize: o.Cap}
}

// Threshold returns θ = 1 − Bound, the probability of violation at which the objective tips.
// Like BrokenBy, it has no meaning for a reward.
func (o Objective) Threshold() rational.Number { return rational.One().Sub(o.Bound) }

// BrokenBy reports whether a probability of violation breaks the objective. A tie breaks a strict one.
func (o Objective) BrokenBy(violation rational.Number) bool {
	order := violation.Cmp(o.Threshold())
	return order > 0 || order == 0 && o.Strict
}

// Query asks for the probability of Path, undisturbed, when Player 1 maximises it, or minimises it,
// and Player 2 opposes. Formula or Reward may take the place of Path: if she minimises, it is then the
// probability of the formula as it stands, or the reward.
type Query struct {
	Path     Path
	Minimize bool

	Formula *Formula
	Reward  *Reward
}

// Plain reports whether the query is about its Path.
func (q Query) Plain() bool { return q.Formula == nil && q.Reward == nil }

// Validate returns an error unless the query is about one well-formed number.
func (q Query) Validate() error {
	switch {
	case q.Formula != nil && q.Reward != nil:
		return errors.New("a property is about a formula or a reward, and not both")
	case q.Formula != nil:
		return q.Formula.Validate()
	case q.Reward != nil:
		return q.Reward.Validate()
	}
	return nil
}

// Wanted returns the path property whose probability Player 1 maximises in a plain query.
func (q Query) Wanted() Path {
	if q.Minimize {
		return q.Path.Complement()
	}
	return q.Path
}
