package exact

import (
	"errors"
	"fmt"

	"github.com/brink/brink/rational"
)

// Status says which of the three outcomes a problem has.
type Status uint8

// The outcomes.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
)

// String returns "optimal", "infeasible" or "unbounded".
func (s Status) String() string { return [...]string{"optimal", "infeasible", "unbounded"}[s] }

// Result is the outcome of a problem, with its proof.
type Result struct {
	Status Status
	// Objective is the least cost, if Optimal.
	Objective rational.Number
	// Values is a feasible point, by variable, unless Infeasible. If Optimal it has the least cost.
	Values []rational.Number
	// Duals, by row, prove that no point costs less, if Optimal. A positive multiplier draws on the
	// lower end of its row's range, a negative one on the upper end.
	Duals []rational.Number
	// Farkas, by row and with the signs of Duals, combines the rows into 0 > 0, if Infeasible.
	Farkas []rational.Number
	// Ray, by variable, leads from Values through feasible points of ever less cost, if Unbounded.
	Ray []rational.Number

	// Basis is where the method ended, and a good start for a similar problem.
	Basis *Basis
	// Pivots counts the steps in all arithmetics, and ExactPivots those in the rationals.
	Pivots, ExactPivots int64
}

// Verify checks by substitution that the result's proof holds for p.
func (r *Result) Verify(p *Problem) error {
	if err := p.validate(); err != nil {
		return err
	}
	if r.Status == Infeasible {
		bound, err := p.dualBound(r.Farkas, make([]rational.Number, len(p.variables)))
		if err == nil && bound.Sign() <= 0 {
			return errors.New("the Farkas vector gives no contradiction")
		}
		return err
	}
	if err := p.verifyPoint(r.Values, func(values Range) Range { return values }); err != nil {
		return fmt.Errorf("the point %w", err)
	}
	if r.Status == Unbounded {
		return p.verifyRay(r.Ray)
	}
	costs := make([]rational.Number, len(p.variables))
	for j, v := range p.variables {
		costs[j] = v.cost
	}
	bound, err := p.dualBound(r.Duals, costs)
	if err != nil {
		return err
	}
	if cost := p.costAt(r.Values); !cost.Equal(r.Objective) || !bound.Equal(r.Objective) {
		return fmt.Errorf("the objective is %s, but the point costs %s and the duals prove %s", r.Objective.Short(), cost.Short(), bound.Short())
	}
	return nil
}

func (p *Problem) verifyPoint(point []rational.Number, allowed func(Range) Range) error {
	if len(point) != len(p.variables) {
		return fmt.Errorf("has %d values for %d variables", len(point), len(p.variables))
	}
	for j, v := range p.variables {
		if !allowed(v.Range).Contains(point[j]) {
			return fmt.Errorf("leaves the range of variable %d", j)
		}
	}
	for i, r := range p.rows {
		if !allowed(r.Range).Contains(r.at(point)) {
			return fmt.Errorf("leaves the range of row %d", i)
		}
	}
	return nil
}

func (p *Problem) verifyRay(ray []rational.Number) error {
	directions := func(values Range) Range { return Range{HasLower: values.HasLower, HasUpper: values.HasUpper} }
	if err := p.verifyPoint(ray, directions); err != nil {
		return fmt.Errorf("the ray %w", err)
	}
	if p.costAt(ray).Sign() >= 0 {
		return errors.New("the ray does not lower the cost")
	}
	return nil
}

// dualBound returns the lower bound on c·x that multipliers y prove for every feasible x: in
// c·x = y·Ax + (c − yA)·x, each term is least at one end of its range. It overwrites costs.
func (p *Problem) dualBound(y, costs []rational.Number) (bound rational.Number, err error) {
	if len(y) != len(p.rows) {
		return bound, fmt.Errorf("there are %d multipliers for %d rows", len(y), len(p.rows))
	}
	addLeast := func(factor rational.Number, values Range) bool {
		if factor.Sign() < 0 {
			bound = bound.Add(factor.Mul(values.Upper))
			return values.HasUpper
		}
		bound = bound.Add(factor.Mul(values.Lower))
		return values.HasLower || factor.IsZero()
	}
	for i, r := range p.rows {
		if !addLeast(y[i], r.Range) {
			return bound, fmt.Errorf("the multiplier of row %d has the wrong sign", i)
		}
		for _, term := range r.terms {
			costs[term.Variable] = costs[term.Variable].Sub(y[i].Mul(term.Coefficient))
		}
	}
	for j, v := range p.variables {
		if !addLeast(costs[j], v.Range) {
			return bound, fmt.Errorf("the reduced cost of variable %d has the wrong sign", j)
		}
	}
	return bound, nil
}
