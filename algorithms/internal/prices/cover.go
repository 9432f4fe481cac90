package prices

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rates"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// cover finds the greatest expected price, which is the supremum over λ ≥ 0 of λθ − W(λ), where W is
// the value of the game λ·violation − charge. That is not concave. But each adversary bounds it by a
// convex function, and so covers an interval in which no strategy beats the best so far. A step
// raises the best or uses up an adversary in a gap, and there are finitely many of both.
type cover struct {
	problem   *problem.Problem
	charge    problem.Terms
	precision ladder.Precision

	leading    proposal         // its strategy is the best so far
	hull       *hull            // that strategy's; nil while no price is positive
	best, peak rational.Number  // its price or the budget, and the multiplier that shows it
	guard      *problem.Witness // unless nil, it proves that price

	covered, gaps []span
	unproved      responder   // to the adversary of the last span, while that has no proof
	game          *solve.Game // proposes moves, or else the discounts or the stepper do
	stepper       Stepper
	last, atPeak  *solve.Solution // of the game: the newest, and that which proposed the best strategy
	discounts     *rates.Discounts
	tailAttempt   int
	forks         int             // how often its gaps have been shared out
	started       rational.Number // the last left end of a gap that was tried
	nearness      float64         // the gap of the walk that gave the multiplier near which a peak is sought
}

// proposal holds both sides' moves or, for a stepper, only the multiplier at which they are best.
type proposal struct {
	rules.Policy
	multiplier rational.Number
}

func blankCover(p *problem.Problem, charge problem.Terms, leading proposal, precision ladder.Precision) *cover {
	return &cover{problem: p, charge: charge, precision: precision, leading: leading, gaps: []span{{endless: true}}, nearness: 1e-3}
}

func newCover(p *problem.Problem, charge problem.Terms, controller []arena.Move, precision ladder.Precision) *cover {
	c := blankCover(p, charge, proposal{Policy: rules.Policy{Controller: controller}}, precision)
	switch {
	case charge == problem.Averaged:
		c.discounts = rates.NewDiscounts(p, p.Arena.Having(arena.Won), precision)
	case p.Arena.Cap() && p.LoopsMayCost():
		c.discounts = rates.NewEarningDiscounts(p, precision)
	default:
		payoff := p.Violation()
		payoff.Charged = true
		c.game = solve.New(p.Arena, p.Roles, payoff)
	}
	return c
}

func (c *cover) complete(ctx context.Context) error {
	for round := 0; len(c.gaps) > 0; round++ {
		if c.proveBest(ctx); c.parts() {
			return c.completeApart(ctx)
		}
		gap := c.nextGap()
		if !c.precision.Allows(round, gap.from) {
			return ladder.ErrImprecise
		}
		if err := cmp.Or(c.narrow(ctx, gap), context.Cause(ctx)); err != nil {
			return err
		}
	}
	return c.proveLast(ctx)
}

// finding returns what the search found, even if that stalled with an error.
func (c *cover) finding(ctx context.Context, stalled error) (found *problem.Finding, err error) {
	p, found := c.problem, &problem.Finding{}
	at := solve.Point{Cost: c.best}
	found.Attained, found.Controller = p.Threshold.Strict && c.charge == problem.Averaged, p.Memoryless(c.leading.Controller)
	if c.hull != nil {
		if at, found.Attained = c.hull.mixed(), p.Threshold.Strict; stalled == nil && c.stepper == nil {
			found.Attained, stalled = c.attained(ctx)
		}
	} else if p.Budget != nil {
		return nil, stalled
	}
	found.Point = point(p, c.charge, at)
	if stalled != nil || !proving(p, c.precision) {
		return found, stalled
	}
	slices.SortFunc(c.covered, func(x, y span) int { return x.from.Cmp(y.from) })
	for _, s := range c.covered {
		found.Attack.Cover = append(found.Attack.Cover, s.piece)
	}
	if c.hull != nil && c.stepper != nil {
		found.Guard.Witness, err = c.steppedGuard(ctx)
	} else if found.Guard.Witness = c.guard; c.hull != nil && c.guard == nil {
		found.Guard.Witness, err = c.hull.guard(ctx, c.leading.Controller)
	}
	if err == nil && c.precision.Method == ladder.Enclose {
		err = setBounds(p, found)
	}
	return found, err
}

// narrow covers a point of the gap, or finds a better strategy.
func (c *cover) narrow(ctx context.Context, gap span) error {
	multiplier, first := c.precision.Round(c.pick(gap)), 0
	if c.startsAt(gap) {
		multiplier, c.started = gap.from, gap.from
	} else if !gap.contains(multiplier) {
		return ladder.ErrImprecise
	}
	if gap.endless {
		first = c.tailAttempt
	}
	if p := c.problem; p.Budget != nil {
		p.Hooks.Stage(fmt.Sprintf("best value so far %s; gaps left: %d", p.Asked(p.Threshold.Level).Decimal(6), len(c.gaps)))
	} else {
		p.Hooks.Stage(fmt.Sprintf("best price so far %s; gaps left: %d", c.best.Decimal(6), len(c.gaps)))
	}
	// Up to the price over θ, an adversary that never pays will do, and that takes no game.
	if c.precision.Tolerance > 0 && c.problem.Arena.Reward == nil && c.game != nil && gap.from.IsZero() && !gap.endless && !gap.to.Equal(c.peak) {
		if covers, err := c.extend(ctx, proposal{Policy: rules.Policy{Adversary: idling(c.problem)}}, multiplier, gap); covers || err != nil {
			return err
		}
	}
	for attempt := first; attempt == first || c.discounts != nil || attempt == first+1 && c.precision.Tolerance > 0; attempt++ {
		if attempt > first { // a seed can hold a policy that lingers for longer than sweeps can see
			c.last, c.atPeak = nil, nil
		}
		var policy proposal
		_, beats, err := solve.Both(c.problem.Arena,
			func() (any, error) { return nil, c.proveLast(ctx) },
			func() (beats bool, err error) {
				policy, beats, err = c.propose(ctx, multiplier, attempt)
				return beats, err
			})
		if err != nil {
			return err
		}
		if !beats {
			if covers, err := c.extend(ctx, policy, multiplier, gap); covers || err != nil {
				return err
			}
		}
		if better, err := c.climb(ctx, policy, multiplier); better || err != nil {
			return err
		}
	}
	return ladder.ErrImprecise
}

// propose returns both sides' moves at a multiplier: optimal ones, or those of a discounted game. It
// also reports whether Player 1's are seen to beat the best.
func (c *cover) propose(ctx context.Context, multiplier rational.Number, attempt int) (policy proposal, beats bool, err error) {
	if policy.multiplier = multiplier; c.stepper != nil {
		yield, err := c.stepper(ctx, c.precision, Play{Multiplier: multiplier})
		return policy, !c.allows(yield.Point, multiplier), err
	}
	if c.charge == problem.Averaged {
		policy.Policy, err = c.proposeAveraged(ctx, multiplier, attempt)
		return policy, false, err
	}
	if c.discounts != nil {
		policy.Policy, err = c.proposeEarning(ctx, multiplier, attempt)
		return policy, false, err
	}
	if c.atPeak != nil && c.last != nil && remoteness(c.atPeak, multiplier) < remoteness(c.last, multiplier) {
		c.last = c.atPeak
	}
	if c.last, err = c.game.Solve(ctx, solve.Terms{Price: multiplier}, c.precision, c.last); err != nil {
		return policy, false, err
	}
	value, err := c.last.Initial()
	policy.Adversary, policy.Controller = c.last.Attack(), c.last.Defence()
	return policy, !c.game.Boundless() && !c.allows(value, multiplier), err
}

func remoteness(sol *solve.Solution, multiplier rational.Number) float64 {
	return math.Abs(math.Log(sol.Terms.Price.Float64() / multiplier.Float64()))
}

// proposeAveraged first pairs the discounted game's strategy with its best response. A discount
// misjudges whether to stay in an end component whose mean cost is near the multiplier.
func (c *cover) proposeAveraged(ctx context.Context, multiplier rational.Number, attempt int) (rules.Policy, error) {
	policy, err := c.discounts.Propose(ctx, multiplier, attempt)
	if err != nil || attempt >= rates.PolishedAttempts-1 {
		return policy, err
	}
	q, err := newPriced(ctx, c.problem.Against(policy.Controller), problem.Averaged, c.precision)
	if err != nil {
		return policy, err
	}
	response, err := q.solveAt(ctx, multiplier, c.precision, nil)
	if err == nil {
		policy.Adversary = c.problem.Passing(response.Attack())
	}
	return policy, err
}
