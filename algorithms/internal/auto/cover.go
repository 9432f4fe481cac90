package auto

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Piece is an adversary that holds every strategy's price down, from its multiplier to the next piece's.
type Piece struct {
	From  rational.Number
	Moves []arena.Move
}

// span is an interval of multipliers.
type span struct {
	from, to rational.Number
	endless  bool         // it has no end, and to means nothing
	moves    []arena.Move // the adversary that covers it; nil in a gap
}

// cover finds the greatest expected price, which is the supremum over λ ≥ 0 of λθ − W(λ), where W is
// the value of the game λ·violation − charge. That is not concave. But each adversary bounds it by a
// convex function, and so covers an interval in which no strategy beats the best so far. A step
// raises the best or uses up an adversary in a gap, and there are finitely many of both.
type cover struct {
	*Problem
	charge     Charge
	controller []arena.Move
	best, peak rational.Number // a lower bound on the controller's price, and its multiplier

	covered, gaps []span
	game          *solve.Game // for the charge Total
	last          *solve.Policy
	discounts     *discounts // for the charge Averaged
	tailRung      int
}

func (p *Problem) newCover(controller []arena.Move, charge Charge) *cover {
	c := &cover{Problem: p, charge: charge, controller: controller, gaps: []span{{endless: true}}}
	if charge == Averaged {
		c.discounts = p.newDiscounts(p.arena.Having(arena.Won))
	} else {
		rules := solve.Natural(p.arena, p.roles)
		rules.Charged = true
		c.game = solve.New(p.arena, rules)
	}
	return c
}

// greatestFloatPrice is far beyond where a cost could still change a payoff in floats.
var greatestFloatPrice = rational.PowerOfTwo(64)

func (c *cover) complete() error {
	for round := 0; len(c.gaps) > 0; round++ {
		if !c.exact() && (round > mostFloatRounds || c.gaps[0].from.Cmp(greatestFloatPrice) > 0) {
			return errImprecise
		}
		if err := cmp.Or(c.narrow(c.gaps[0]), context.Cause(c.ctx)); err != nil {
			return err
		}
	}
	return nil
}

// narrow covers a point of the gap, or finds a better strategy.
func (c *cover) narrow(gap span) error {
	price, first := c.pick(gap), 0
	if gap.endless {
		first = c.tailRung
	}
	c.options.Hooks.Stage(fmt.Sprintf("best price so far %s; gaps left: %d", c.best.Decimal(6), len(c.gaps)))
	for rung := first; rung == first || c.charge == Averaged; rung++ {
		policy, err := c.propose(price, rung)
		if err != nil {
			return err
		}
		if covers, err := c.extend(policy.Adversary, price, gap); covers || err != nil {
			return err
		}
		if better, err := c.climb(policy.Controller); better || err != nil {
			return err
		}
	}
	return errImprecise
}

// pick returns a short number inside the gap. Beside the peak, only a near one can cover up to it.
func (c *cover) pick(gap span) rational.Number {
	switch {
	case gap.endless && gap.from.Equal(c.peak) && c.peak.Sign() > 0:
		return between(gap.from, gap.from.Add(gap.from), 1, 2)
	case gap.endless:
		return farBeyond(gap.from)
	case gap.from.Equal(c.peak) && c.peak.Sign() > 0:
		return between(gap.from, gap.to, 1, 2)
	case gap.to.Equal(c.peak):
		return between(gap.to, gap.from, 1, 2)
	}
	return between(gap.from, gap.to, 24, 40)
}

// between returns the simplest number that lies from least to most 64ths of the way from x to y.
func between(x, y rational.Number, least, most int64) rational.Number {
	along := func(part int64) rational.Number { return x.Add(y.Sub(x).Mul(rational.New(part, 64))) }
	if x.Cmp(y) > 0 {
		least, most = most, least
	}
	return rational.Simplest(along(least), along(most))
}

// propose returns both sides' moves at a multiplier: optimal ones, or those of a discounted game.
func (c *cover) propose(price rational.Number, rung int) (solve.Policy, error) {
	if c.charge == Averaged {
		return c.proposeAveraged(price, rung)
	}
	sol, err := c.solveAfter(&c.last, c.game, solve.Terms{Price: price})
	if err != nil {
		return solve.Policy{}, err
	}
	return solve.Policy{Adversary: c.tame(c.played(sol.Adversary)), Controller: sol.Controller}, nil
}

// proposeAveraged first pairs the discounted game's strategy with its best response. A discount
// misjudges whether to stay in an end component whose mean cost is near the price.
func (c *cover) proposeAveraged(price rational.Number, rung int) (solve.Policy, error) {
	policy, err := c.discounts.propose(price, rung)
	if err != nil || rung >= floatRungs-1 {
		return policy, err
	}
	pricing, err := c.Against(policy.Controller).Priced(Averaged)
	if err != nil {
		return policy, err
	}
	response, err := pricing.Solve(price)
	if err == nil {
		policy.Adversary = c.passing(pricing.Moves(response))
	}
	return policy, err
}

// climb adopts the moves if they beat the best, and then those that are optimal at their peak, and so on.
func (c *cover) climb(controller []arena.Move) (better bool, err error) {
	for {
		adopted, err := c.try(controller)
		if !adopted || err != nil || c.exact() {
			return better || adopted, err
		}
		policy, err := c.propose(c.peak, 0)
		if better, controller = true, policy.Controller; err != nil {
			return true, err
		}
	}
}

func (c *cover) try(controller []arena.Move) (adopted bool, err error) {
	h, err := c.Against(controller).cheapestMixture(c.charge)
	if err != nil || c.compare(h.price(), c.best) <= 0 {
		return false, err
	}
	c.controller, c.best, c.peak = controller, h.price(), h.slope
	c.options.Hooks.Proved(c.charge.point(c.best))
	c.remove(span{from: c.peak, to: c.peak})
	return true, nil
}

// remove takes a closed interval out of the gaps, which are open.
func (c *cover) remove(s span) {
	var gaps []span
	for _, gap := range c.gaps {
		if !gap.endless && gap.to.Cmp(s.from) <= 0 || !s.endless && s.to.Cmp(gap.from) <= 0 {
			gaps = append(gaps, gap)
			continue
		}
		if gap.from.Cmp(s.from) < 0 {
			gaps = append(gaps, span{from: gap.from, to: s.from})
		}
		if !s.endless && (gap.endless || s.to.Cmp(gap.to) < 0) {
			gaps = append(gaps, span{from: s.to, to: gap.to, endless: gap.endless})
		}
	}
	if c.gaps = gaps; s.endless || s.from.Cmp(s.to) < 0 {
		c.covered = append(c.covered, s)
	}
}

func (c *cover) pieces() []Piece {
	pieces := make([]Piece, len(c.covered))
	for i, s := range c.covered {
		pieces[i] = Piece{s.from, s.moves}
	}
	slices.SortFunc(pieces, func(x, y Piece) int { return x.From.Cmp(y.From) })
	return pieces
}
