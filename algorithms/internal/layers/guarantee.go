package layers

import (
	"context"
	"strconv"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
)

// Guarantees reads the layers at budgets that do not descend. It keeps them at each precision that it has used.
type Guarantees struct {
	problem *problem.Problem
	layers  map[ladder.Precision]*Layers // nil once a precision has failed
}

// NewGuarantees takes a problem that is posed for a query.
func NewGuarantees(p *problem.Problem) *Guarantees {
	return &Guarantees{p, map[ladder.Precision]*Layers{}}
}

// Within returns the value of the query against the adversaries that never spend more than the budget.
func (g *Guarantees) Within(ctx context.Context, budget int64) (*problem.Finding, error) {
	return g.problem.Measure(func(precision ladder.Precision) (*problem.Finding, error) {
		l, known := g.layers[precision]
		if !known {
			l = New(g.problem, precision)
		} else if l == nil {
			return nil, ladder.ErrImprecise
		}
		g.layers[precision] = nil
		for more := true; more; {
			var err error
			if more, err = l.Next(ctx, budget); more && err == nil {
				err = l.Skip(ctx, budget, nil)
			}
			if err != nil {
				return nil, err
			}
			if spent := l.Last().Budget; more && spent < budget {
				g.problem.Hooks.Stage("solving for a budget of " + strconv.FormatInt(spent+1, 10))
			}
		}
		g.layers[precision] = l
		return l.value(budget), nil
	})
}

// value requires that the last layer holds at the budget.
func (l *Layers) value(budget int64) *problem.Finding {
	p, last := l.problem, l.Last()
	found := &problem.Finding{Guard: l.Half(solve.Above, budget), Attack: l.Half(solve.Below, budget)}
	if l.settled() { // the last layer holds for any budget, so Player 1 need not count
		found.Guard.Layers = []problem.Layer{{Bound: last.Upper}}
	}
	if found.Controller = phases(found.Guard, budget); p.Choice && p.Strategy && !p.Proof {
		found.Controller = trimmed(p, found.Controller, budget+1)
	}
	if found.Infinite = last.Upper.Boundless; !found.Infinite {
		found.Point.Value = p.Asked(last.Estimate)
	}
	if l.precision.Method == ladder.Enclose && !found.Infinite {
		found.Bounds = p.AskedBetween(last.Lower.Initial, last.Upper.Initial)
	}
	return found
}
