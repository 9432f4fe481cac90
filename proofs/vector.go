package proofs

import (
	"cmp"
	"context"
	"slices"

	"github.com/brink/brink/proofs/internal/arith"
	"github.com/brink/brink/proofs/internal/parallel"
)

// side says which way the inequalities point.
type side int

const (
	upper side = 1  // a guard: the vector is at least the adversary's payoff
	lower side = -1 // an attack: it is at most that
)

// holds reports whether x ≥ y for an upper vector, and x ≤ y for a lower one, given the sign of x − y.
func (d side) holds(sign int) bool { return sign*int(d) >= 0 }

func (d side) String() string {
	if d == upper {
		return "≥"
	}
	return "≤"
}

// terms say how disturbances enter the payoff that a vector bounds.
type terms int

const (
	unlimited terms = iota // they are free
	vanishing              // they are free, but their frequency is 0 (guards only)
	bounded                // they are free, but some budget holds on all runs (guards only)
	capped                 // they are free, but their frequency is below a cap (guard), or at most that (attack)
	budgeted               // they use up a budget
	paid                   // their total cost is subtracted
	averaged               // their frequency is subtracted
)

// bound is the statement that a witness bounds, in every node, the gain times the payoff, less
// whatever the terms subtract.
type bound struct {
	side   side
	terms  terms
	gain   arith.Quotient
	policy Policy
	cap    arith.Quotient // if capped
	credit arith.Quotient // if capped: what a unit earned takes off the cost
	// thrifty asks of an attack on paid terms that it is capped at 0 as well.
	thrifty bool
	after   func(cost int64) []*arith.Vector // if budgeted: the layers to which a disturbance can lead
}

// inspection is a bound and its witness, with every list at full length. Each worker has a copy.
type inspection struct {
	*graph
	bound
	values, bias *arith.Vector
	levels       []int32
	endless      arith.Quotient // what a run gains that is never decided, if that is finite

	// The offset of the values, less what a run gains that is won, lost or endless.
	overWon, overLost, overEndless arith.Scalar
	factor, minusCap, minusCredit  arith.Scalar // the first is the gain

	arith.Calculator
	played []move
	spent  int64           // the cost of the last disturbance that read other layers
	below  []*arith.Vector // those layers
	apart  []arith.Scalar  // their offsets, less that of the values
}

// verify proves a bound from a witness, and returns its values.
func (g *graph) verify(ctx context.Context, b bound, w *Witness) (*arith.Vector, error) {
	if w == nil {
		return nil, reject("shape", "the witness is missing")
	}
	unit := arith.One
	if g.second {
		unit = b.gain
	}
	values, err := g.numbers(w.Values, unit, g.payoff.unbounded != 0)
	if err != nil {
		return nil, err
	}
	return values, g.inspect(ctx, b, values, w)
}

// inspect tests the rules in every node, and returns the first failure.
func (g *graph) inspect(ctx context.Context, b bound, values *arith.Vector, w *Witness) error {
	in := inspection{graph: g, bound: b, values: values, Calculator: arith.Calculator{Probabilities: g.probabilities}}
	var errs [3]error
	in.bias, errs[0] = g.numbers(w.Bias, arith.One, false)
	in.levels, errs[1] = g.integers(w.Levels)
	in.policy, errs[2] = g.integers(b.policy)
	if err := cmp.Or(errs[:]...); err != nil {
		return err
	}
	if !g.payoff.path.EndlessWins {
		in.endless = b.gain
	}
	in.overWon, in.overLost = arith.NewScalar(values.Offset), arith.NewScalar(values.Offset.Minus(b.gain))
	in.overEndless = arith.NewScalar(values.Offset.Minus(in.endless))
	in.factor, in.minusCap, in.minusCredit = arith.NewScalar(b.gain), arith.NewScalar(arith.Zero.Minus(b.cap)), arith.NewScalar(arith.Zero.Minus(b.credit))
	return parallel.Ranges(len(g.nodes), 2048, func(from, to int) error {
		own, err := in, context.Cause(ctx)
		for s := from; s < to && err == nil; s++ {
			err = own.node(s)
		}
		return err
	})
}

func (in *inspection) node(s int) (err error) {
	infinite := in.values.IsInfinite(int32(s))
	if infinite && in.side == in.payoff.unbounded {
		return nil // no payoff is beyond it
	}
	if len(in.movesOf(s)) == 0 {
		pays, over := arith.Zero, &in.overWon
		if in.payoff.path.Lost.Has(in.nodes[s].state) {
			pays, over = in.gain, &in.overLost
		}
		if infinite || !in.reaches(s, over) {
			return in.rejectAt(s, "sink", "its value %v is not %v %v, which it pays", in.entry(in.values, s), in.side, pays)
		}
		return nil
	}
	covered := in.side == -in.payoff.unbounded || in.payoff.unbounded == 0 && in.reaches(s, &in.overEndless)
	in.played, err = in.inPlay(in.played[:0], s, in.side, in.policy[s])
	for i := 0; i < len(in.played) && err == nil; i++ {
		if err = in.step(s, in.played[i], infinite); err == nil {
			err = in.staying(s, in.played[i], covered)
		}
	}
	return err
}

// reaches reports whether a finite value is on its side of a number, given the offset less that number.
func (in *inspection) reaches(s int, over *arith.Scalar) bool {
	return in.side.holds(in.Sign(&arith.Sum{At: int32(s), Plus: in.values, Gain: arith.Nought, Earning: arith.Nought, Shift: over}))
}

// step tests a move against each vector that it reads.
func (in *inspection) step(s int, m move, infinite bool) error {
	test := in.keeps
	if infinite {
		test = in.diverges
	}
	cost := in.cost(m)
	if in.terms != budgeted || cost == 0 {
		return test(s, m, in.values, arith.Nought)
	}
	if cost != in.spent {
		in.spent, in.below, in.apart = cost, in.after(cost), in.apart[:0]
		for _, next := range in.below {
			in.apart = append(in.apart, arith.NewScalar(next.Offset.Minus(in.values.Offset)))
		}
	}
	if len(in.below) == 0 && in.side == lower {
		return in.rejectAt(s, "budget", "%s costs %d, which is more than is left", in.named(m), cost)
	}
	for i, next := range in.below {
		if err := test(s, m, next, &in.apart[i]); err != nil {
			return err
		}
	}
	return nil
}

// keeps tests that a move cannot raise an upper vector, or lower a lower one, in expectation.
func (in *inspection) keeps(s int, m move, next *arith.Vector, apart *arith.Scalar) error {
	var change arith.Sum
	change.At, change.Branches, change.Own, change.Next = int32(s), in.branchesOf(m), in.values, next
	change.Gain, change.Earning, change.Shift = &in.factor, &in.earnings[m.earning], apart
	if in.terms == paid {
		change.Cost = -in.cost(m)
	}
	rise := int(in.payoff.unbounded)
	if next.Infinite == nil || !slices.ContainsFunc(change.Branches, func(b arith.Branch) bool { return next.Infinite[b.To] }) {
		rise = in.Sign(&change)
	}
	if in.side.holds(-rise) {
		return nil
	}
	yield := in.mean(change.Branches, next)
	yield.finite = yield.finite.Plus(in.gain.Times(change.Earning.Quotient)).Plus(arith.Int(change.Cost))
	return in.rejectAt(s, "step", "its value %v is not %v %v, which %s yields", in.values.Finite(s), in.side, yield, in.named(m))
}

// diverges tests that a move from an infinite entry keeps some chance of an endless run.
func (in *inspection) diverges(s int, m move, next *arith.Vector, _ *arith.Scalar) error {
	if in.side == lower && (in.terms == paid || in.terms == averaged) {
		return in.rejectAt(s, "infinite", "its value is ∞, which says nothing about a price")
	}
	usesUp := in.cost(m) > 0 && (in.terms == budgeted || in.terms == bounded)
	trapped := true
	for _, b := range in.branchesOf(m) {
		if next.IsInfinite(b.To) && (usesUp || in.levels[b.To] < in.levels[s]) {
			return nil
		}
		trapped = trapped && next.IsInfinite(b.To) && in.levels[b.To] == in.levels[s]
	}
	if trapped {
		return nil
	}
	return in.rejectAt(s, "infinite", "its value is %v, but %s neither stays with that value on level %d nor has a successor with it below",
		in.entry(in.values, s), in.named(m), in.levels[s])
}

// staying tests that a run that takes a move for ever pays what the vector says. All nodes of an
// end component fall under the same case.
func (in *inspection) staying(s int, m move, covered bool) error {
	switch {
	case covered && in.side == upper:
		return nil // whatever the terms subtract only helps
	case in.terms == averaged && in.payoff.unbounded == 0:
		return in.rate(s, m, in.values, &in.overEndless)
	case in.terms == capped && (in.side == upper || covered), in.thrifty:
		return in.rate(s, m, nil, &in.minusCap)
	case covered, in.cost(m) > 0 && in.terms != unlimited && in.terms != capped && in.terms != averaged, in.descends(m, in.levels, s):
		return nil
	}
	return in.rejectAt(s, "progress", "its value %v is not %v %v, which an endless run pays, and %s has no successor below level %d",
		in.values.Finite(s), in.side, amount{in.endless, in.payoff.unbounded}, in.named(m), in.levels[s])
}

// rate tests that a move lies in no end component, or in one whose frequency is bounded by −(plus(s) + shift).
func (in *inspection) rate(s int, m move, plus *arith.Vector, shift *arith.Scalar) error {
	if in.descends(m, in.levels, s) {
		return nil
	}
	if !in.stays(m, in.levels, s) {
		return in.rejectAt(s, "level", "%s neither stays on level %d nor has a successor below", in.named(m), in.levels[s])
	}
	excess := arith.Sum{
		At: int32(s), Branches: in.branchesOf(m), Own: in.bias, Next: in.bias, Plus: plus,
		Gain: &in.minusCredit, Earning: &in.earnings[m.earning], Shift: shift, Cost: in.cost(m),
	}
	if in.side.holds(in.Sign(&excess)) {
		return nil
	}
	drift, f := arith.Int(excess.Cost).Plus(in.mean(excess.Branches, in.bias).finite).Minus(in.bias.Finite(s)), in.cap
	if drift = drift.Minus(in.credit.Times(excess.Earning.Quotient)); plus != nil {
		f = in.endless.Minus(plus.Finite(s))
	}
	return in.rejectAt(s, "rate", "the cost of %s plus the change in bias is %v, which is not %v %v", in.named(m), drift, in.side, f)
}

func (g *graph) descends(m move, levels []int32, s int) bool {
	return slices.ContainsFunc(g.branchesOf(m), func(b arith.Branch) bool { return levels[b.To] < levels[s] })
}

func (g *graph) stays(m move, levels []int32, s int) bool {
	return !slices.ContainsFunc(g.branchesOf(m), func(b arith.Branch) bool { return levels[b.To] != levels[s] })
}
