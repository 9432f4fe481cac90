package model

import (
	"fmt"

	"github.com/brink/brink/rational"
)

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

// Objective demands that Path holds with probability above Bound if Strict, else at least Bound.
type Objective struct {
	Path   Path
	Bound  rational.Number
	Strict bool
}

// Validate returns an error unless the bound is a probability.
func (o Objective) Validate() error {
	if o.Bound.Sign() < 0 || o.Bound.Cmp(rational.One()) > 0 {
		return fmt.Errorf("the bound %s is not a probability: it lies outside [0,1]", o.Bound.Short())
	}
	return nil
}

// Threshold returns θ = 1 − Bound, the probability of violation at which the objective tips.
func (o Objective) Threshold() rational.Number { return rational.One().Sub(o.Bound) }

// BrokenBy reports whether a probability of violation breaks the objective. A tie breaks a strict one.
func (o Objective) BrokenBy(violation rational.Number) bool {
	order := violation.Cmp(o.Threshold())
	return order > 0 || order == 0 && o.Strict
}

// Query asks for the probability of Path, undisturbed, when Player 1 maximises it, or minimises it,
// and Player 2 opposes.
type Query struct {
	Path     Path
	Minimize bool
}

// Wanted returns the path property whose probability Player 1 maximises.
func (q Query) Wanted() Path {
	if q.Minimize {
		return q.Path.Complement()
	}
	return q.Path
}
