package proofs

import (
	"cmp"
	"context"
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
)

// charged returns the bound on λ·payoff − price.
func (c claim) charged(d side, lambda arith.Quotient, policy Policy) bound {
	if c.regime == model.Omega {
		return bound{side: d, terms: averaged, gain: lambda, policy: policy}
	}
	return bound{side: d, terms: paid, gain: lambda, policy: policy}
}

// priced verifies such a bound, and compares it with λ·threshold − the claimed price.
func (c claim) priced(ctx context.Context, b bound, w *Witness) error {
	start, err := c.start(ctx, b, w)
	if err != nil {
		return err
	}
	price := amount{b.gain.Times(c.threshold).Minus(start.finite), -start.infinite}
	order, needed := price.cmp(c.end(b.side)), b.side.String()
	if c.beats && b.side == lower && b.gain.Sign() > 0 {
		if needed = "<"; order == 0 {
			order = 1
		}
	}
	if !b.side.holds(order) {
		return reject("price", "the multiplier %v times the threshold, less the initial value, is %v, which is not %s %v",
			b.gain, price, needed, c.end(b.side))
	}
	return nil
}

// multiplier verifies that every adversary that breaks pays the price.
func (c claim) multiplier(ctx context.Context, guard Half) error {
	if sign := guard.Multiplier.q.Sign(); sign < 0 || sign == 0 && !c.mayBeZero {
		return reject("multiplier", "%v is not > 0", guard.Multiplier.q)
	}
	return c.priced(ctx, c.charged(upper, guard.Multiplier.q, guard.Policy), guard.Witness)
}

// cover verifies that against any strategy some mixture of the pieces breaks at the price, or as near as one likes.
func (c claim) cover(ctx context.Context, attack Half) error {
	pieces := attack.Cover
	ordered := len(pieces) > 0 && pieces[0].From.q.Sign() == 0
	for i := 1; i < len(pieces); i++ {
		ordered = ordered && pieces[i-1].From.q.Cmp(pieces[i].From.q) < 0
	}
	if !ordered {
		return reject("cover", "its pieces do not start from 0 and ascend")
	}
	last := len(pieces) - 1
	for i, piece := range pieces[:last] {
		if err := c.priced(ctx, c.charged(lower, piece.From.q, piece.Policy), &piece.Left); err != nil {
			return within(fmt.Sprintf("piece %d, left", i), err)
		}
		right := c.charged(lower, pieces[i+1].From.q, piece.Policy)
		right.thrifty = c.thrifty
		if err := c.priced(ctx, right, &piece.Right); err != nil {
			return within(fmt.Sprintf("piece %d, right", i), err)
		}
	}
	return within(fmt.Sprint("piece ", last), c.lastPiece(ctx, pieces[last]))
}

// lastPiece verifies that a piece breaks. If its payoff is infinite it is a ray, whose way into its
// loop may cost anything: it is played seldom, and then for long.
func (c claim) lastPiece(ctx context.Context, piece Piece) error {
	payoff, err := c.start(ctx, bound{side: lower, terms: unlimited, gain: arith.One, policy: piece.Policy, thrifty: c.thrifty}, &piece.Right)
	if err != nil {
		return within("right", err)
	}
	if left := c.charged(lower, piece.From.q, piece.Policy); payoff.infinite == upper {
		_, err = c.verify(ctx, left, &piece.Left)
	} else {
		err = c.priced(ctx, left, &piece.Left)
	}
	return cmp.Or(within("left", err), within("right", c.decides(lower, payoff)))
}
