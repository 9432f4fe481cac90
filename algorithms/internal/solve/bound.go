package solve

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/rational"
)

// Direction is Above or Below.
type Direction int

// The directions of a bound on the adversary's payoff.
const (
	Above Direction = 1
	Below Direction = -1
)

// Side returns who ensures a bound in this direction.
func (d Direction) Side() arena.Role {
	if d == Above {
		return arena.Controller
	}
	return arena.Adversary
}

// Bound holds one side's moves, and by state a bound on the payoff that they ensure. Unless it comes
// from an estimate it is inductive, with its floats read as the fractions that they are.
//
// Above: no option of the adversary raises it in expectation, nor does Player 1's move in Moves.
// Below: the adversary's move in Moves does not lower it, whatever Player 1 does on a Pass.
// If Moves belongs to the leader it is proper, so in either case that side ensures the bound.
type Bound struct {
	Direction Direction
	Moves     []arena.Move
	// The bound is Price·Base plus the entry in Exact or, if that is nil, in Floats.
	Price  rational.Number
	Base   int64
	Exact  []linear.Value
	Floats []float64
	// Initial is the bound at the initial distribution, unless that is Boundless.
	Initial   rational.Number
	Boundless bool
	// Infinite, unless nil, holds the states whose gain is infinite, with the sign Infinity. Floats says
	// so too; the entry in Exact means nothing.
	Infinite []bool
	Infinity int
}

// Bound returns a bound near the solution, or ErrImprecise. In floats the price must be a float.
// Several bounds may be sought at once.
func (sol *Solution) Bound(ctx context.Context, d Direction) (*Bound, error) {
	return sol.bound(ctx, d, nil)
}

// bound starts from the floor wherever that lies beyond the solution.
func (sol *Solution) bound(ctx context.Context, d Direction, floor *Bound) (b *Bound, err error) {
	g := sol.Game
	b = &Bound{Direction: d, Moves: sol.Of(d.Side()), Price: sol.Terms.Price, Base: g.Base, Infinite: g.InfiniteStates(), Infinity: g.Infinity}
	switch {
	case sol.Gain != nil:
		b.Exact = sol.exactPayoffs()
	case sol.Precision.Method == ladder.Estimate:
		b.Floats = sol.newSweeper().Payoffs
	default:
		if b.Floats, b.Moves, err = sol.prove(ctx, d, floor); err != nil {
			return nil, err
		}
	}
	if d == Below {
		b.Moves = g.Playable(b.Moves, sol.Terms.stopMoves())
	} else {
		b.Moves = g.Defended(b.Moves)
	}
	for s, infinite := range g.InfiniteStates() {
		if infinite && b.Floats != nil {
			b.Floats[s] = math.Inf(g.Infinity)
		}
	}
	return b, b.findInitial(g.Arena)
}

func (sol *Solution) exactPayoffs() []linear.Value {
	if sol.costless() && sol.Terms.Price.IsOne() {
		return sol.Gain
	}
	list := make([]linear.Value, len(sol.Gain))
	var sum linear.Sum
	for s, gain := range sol.Gain {
		sum.Reset()
		sum.Add(sol.Terms.Price, gain)
		sum.Add(rational.Int(-1), sol.cost(arena.State(s)))
		list[s] = sum.Value()
	}
	return list
}

func (b *Bound) findInitial(a *arena.Arena) error {
	if b.Boundless = a.StartsIn(b.Infinite); b.Boundless {
		return nil
	}
	var sum linear.Sum
	sum.Add(b.Price, linear.Int(b.Base))
	for _, start := range a.Initial {
		if b.Exact != nil {
			sum.Add(start.Probability, b.Exact[start.State])
		} else if point, err := pointOf(linear.Pair{b.Floats[start.State]}); err != nil {
			return err
		} else {
			sum.Add(start.Probability, linear.Of(point.Gain))
		}
	}
	b.Initial = sum.Value().Number()
	return nil
}

// Enclosure bounds the value of a game from both sides.
type Enclosure struct {
	Upper, Lower *Bound
	Tight        bool // both bounds are the value
	Predicted    bool // the bounds hold, but need not be inductive
	// Estimate is near the gain at the initial distribution.
	Estimate rational.Number
}

// Enclosure returns both bounds, or ErrImprecise.
func (sol *Solution) Enclosure(ctx context.Context) (Enclosure, error) {
	return enclose(ctx, sol, sol, nil)
}

func enclose(ctx context.Context, high, low *Solution, floor *Bound) (e Enclosure, err error) {
	e.Upper, e.Lower, err = Both(high.Game.Arena,
		func() (*Bound, error) { return high.bound(ctx, Above, floor) },
		func() (*Bound, error) { return low.bound(ctx, Below, nil) })
	e.Tight = high == low && low.Gain != nil
	point, pointErr := low.Initial()
	e.Estimate = point.Gain
	return e, cmp.Or(err, pointErr)
}

// Raise encloses the game when its stops are known to lie between two tables from [Game.Exits], and
// have only grown since an earlier enclosure. Neither of the new bounds is below the earlier one.
func (g *Game) Raise(ctx context.Context, earlier Enclosure, above, below *Stops, precision ladder.Precision) (Enclosure, error) {
	var seed *Solution // sweeps gain from the last policy, which changes in few states
	if precision.Tolerance > 0 {
		seed, g.raised = g.raised, nil
	}
	low, err := g.Solve(ctx, Terms{rational.One(), below}, precision, seed)
	if precision.Tolerance > 0 && err == nil {
		g.raised = new(*low)
		g.raised.Terms.Stops = nil // no seed needs them, and they are large
	}
	high := low
	switch {
	case err != nil:
	case precision.InFloats():
		high = new(*low)
		high.Terms.Stops = above
	case !earlier.Tight || above.rounded || below.rounded:
		high, err = g.Solve(ctx, Terms{rational.One(), above}, precision, low)
	}
	if err != nil {
		return Enclosure{}, err
	}
	e, err := enclose(ctx, high, low, earlier.Upper)
	if err != nil || earlier.Predicted {
		return e, err
	}
	return e, e.Lower.keepBetter(earlier.Lower, g.Arena)
}

// keepBetter takes the earlier lower bound and its move wherever that is at least as good. A loop
// of equal bounds then has only old moves or only new ones, so the mixture still makes progress.
func (b *Bound) keepBetter(earlier *Bound, a *arena.Arena) error {
	b.Exact = slices.Clone(b.Exact) // it may be the upper bound too
	for s := range arena.State(len(b.Moves)) {
		if b.IsInfinite(s) || earlier.IsInfinite(s) {
			continue
		}
		if b.Exact == nil && earlier.Floats[s] >= b.Floats[s] {
			b.Floats[s], b.Moves[s] = earlier.Floats[s], earlier.Moves[s]
		} else if b.Exact != nil && earlier.Exact[s].Cmp(b.Exact[s]) >= 0 {
			b.Exact[s], b.Moves[s] = earlier.Exact[s], earlier.Moves[s]
		}
	}
	return b.findInitial(a)
}

// Both runs two jobs, side by side if the arena is large enough for that to pay.
func Both[X, Y any](a *arena.Arena, first func() (X, error), second func() (Y, error)) (x X, y Y, err error) {
	const smallestParallel = 2000 / ladder.Shrink
	var group sync.WaitGroup
	var firstErr error
	if job := func() { x, firstErr = first() }; a.NumStates() >= smallestParallel {
		group.Go(job)
	} else {
		job()
	}
	y, err = second()
	group.Wait()
	return x, y, cmp.Or(firstErr, err)
}

// IsInfinite reports whether the bound is so in s.
func (b *Bound) IsInfinite(s arena.State) bool { return b.Infinite != nil && b.Infinite[s] }

// Nothing reports whether the adversary can have the bound in s without doing anything.
func (b *Bound) Nothing(s arena.State) bool {
	if b.Infinity < 0 || b.IsInfinite(s) {
		return b.Infinity < 0 && b.IsInfinite(s)
	}
	if b.Exact != nil {
		return b.Exact[s].Cmp(linear.Int(-b.Base)) == 0
	}
	return b.Floats[s] == float64(-b.Base)
}
