// Package rates answers questions about worst-case frequencies (the paper's section 5), and solves
// the mean-payoff games behind them.
//
// A run that never wins ends in an end component, where the adversary must keep up some least mean
// cost. So against one strategy, the frequency f breaks if it breaks to reach the components whose
// least mean cost is at most f.
package rates

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Worst returns the worst-case frequency. It requires that some frequency breaks every strategy, and
// starts from moves against which the frequency 0 does not.
func Worst(ctx context.Context, p *problem.Problem, controller []arena.Move) (*problem.Finding, error) {
	controller, err := opening(ctx, p, controller)
	if err != nil {
		return nil, err
	}
	return p.Measure(func(precision ladder.Precision) (*problem.Finding, error) {
		c, err := improve(ctx, p, controller, precision)
		if c == nil {
			return nil, err
		}
		found := &problem.Finding{Verdict: engine.Verdict{
			Point: model.BreakingPoint{Regime: model.Omega, Value: c.frequency}, Attained: true, Controller: p.Memoryless(c.controller),
		}}
		if found.Attack.Witness = (&problem.Witness{Bound: c.attack, Terms: problem.Capped, Frequency: c.frequency}); p.Attack && !p.Choice {
			found.Verdict.Attack = p.PureAttack([]engine.Phase{{Moves: c.attack.Moves}}, c.attack, c.attack.Exact != nil)
		}
		if err != nil || precision.Method == ladder.Estimate || precision.Method == ladder.Exact && !p.Proof {
			return found, err
		}
		if err = c.prove(ctx, p, found, precision); err == nil {
			controller = c.controller
		}
		return found, err
	})
}

// opening returns, in a large game, the moves of a discounted game if the frequency 0 does not break them.
// The given ones may only just hold, and then runs wander for so long that mean costs are dear to find.
func opening(ctx context.Context, p *problem.Problem, controller []arena.Move) ([]arena.Move, error) {
	a := p.Arena
	if !p.Choice || a.NumStates() <= largestEliminated || a.Cap() {
		return controller, nil
	}
	sol, err := NewDiscounts(p, a.Having(arena.Won), ladder.Floats).solve(ctx, rational.Int(int64(slices.Max(a.Cost))), 0)
	if err != nil {
		return nil, err
	}
	proposed := sol.Controller[:a.NumStates()]
	if d, err := p.Decide(ctx, p.Against(proposed).Finite()); err != nil || d.Breaks {
		return controller, err
	}
	return proposed, nil
}

// candidate is a strategy with the least frequency that breaks it, and an adversary that does.
type candidate struct {
	controller []arena.Move
	against    *problem.Problem
	means      *solve.Means // bounds that are sought again may differ, and then miss the frequency
	frequency  rational.Number
	attack     *solve.Bound
}

// improve finds moves that resist the frequency that broke the last ones, until there are none.
// The frequency rises in every round, and there are finitely many strategies.
func improve(ctx context.Context, p *problem.Problem, controller []arena.Move, precision ladder.Precision) (c *candidate, err error) {
	for {
		p.Hooks.Stage("finding the least frequency that breaks")
		next := &candidate{controller: controller, against: p.Against(controller)}
		switch err := next.findFrequency(ctx, precision); {
		case next.attack == nil:
			return c, err
		case err != nil || !p.Choice:
			return next, err
		case c != nil && precision.Compare(next.frequency, c.frequency) <= 0:
			return next, ladder.ErrImprecise
		}
		if c = next; precision.Method == ladder.Exact {
			p.Hooks.Proved(model.BreakingPoint{Regime: model.Omega, Value: c.frequency})
		}
		p.Hooks.Stage("seeking a strategy that resists the frequency " + c.frequency.Decimal(6))
		reply, err := Resist(ctx, p, c.frequency.Mul(rational.FromFloat(1+precision.Gap/2)), controller, precision)
		if err != nil {
			return c, err
		}
		if reply.Attack != nil {
			c.attack = reply.Attack
			return c, nil
		}
		controller = reply.Controller
	}
}

// findFrequency bisects the least mean costs of the end components. The greatest of them breaks.
func (c *candidate) findFrequency(ctx context.Context, precision ladder.Precision) error {
	p := c.against
	means, err := p.Means(ctx, arena.Adversary, precision)
	if err != nil {
		return err
	}
	c.means = means
	rates := append(slices.Clone(means.Rate), rational.Number{})
	slices.SortFunc(rates, rational.Number.Cmp)
	rates = slices.CompactFunc(rates, rational.Number.Equal)
	for low, high := 1, len(rates)-1; low <= high; {
		middle := (low + high) / 2
		game := reaching(p, means, func(rate rational.Number) bool { return precision.Compare(rate, rates[middle]) <= 0 })
		d, err := p.Decide(ctx, game)
		if err == nil && d.Breaks && p.WantsExactAttack(1) {
			d.Bound, err = boundAt(ctx, game, ladder.Fractions)
		}
		if err != nil {
			return err
		}
		if d.Breaks {
			c.frequency, c.attack, high = rates[middle], d.Bound, middle-1
		} else {
			low = middle + 1
		}
	}
	switch {
	case c.attack != nil:
		return nil
	case precision.Method == ladder.Exact:
		return errors.New("internal error: no frequency breaks, though U does")
	}
	c.frequency = rates[len(rates)-1]
	if c.attack, err = boundAt(ctx, reaching(p, means, func(rational.Number) bool { return true }), ladder.Floats); err != nil {
		return err
	}
	return ladder.ErrImprecise
}

func boundAt(ctx context.Context, game *solve.Game, precision ladder.Precision) (*solve.Bound, error) {
	sol, err := game.Value(ctx, precision)
	if err != nil {
		return nil, err
	}
	return sol.Bound(ctx, solve.Below)
}

// affordable returns the lost states and the end components whose least mean cost passes the test.
func affordable(p *problem.Problem, means *solve.Means, test func(rate rational.Number) bool) *problem.Target {
	t := p.LostStates()
	for c, members := range means.Members {
		if test(means.Rate[c]) {
			for _, s := range members {
				t.In[s], t.Stay[s] = true, means.Moves[s]
			}
		}
	}
	return t
}

// reaching is the game of violating at an affordable frequency, when Player 1 has no choice.
func reaching(p *problem.Problem, means *solve.Means, test func(rate rational.Number) bool) *solve.Game {
	return solve.New(p.Arena, p.Roles, p.Entering(affordable(p, means, test)))
}
