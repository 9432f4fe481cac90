package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Precision is Floats, Exact, or a number of binary places of at least 256. Only Exact proves anything.
type Precision int

// The two ends of the scale.
const (
	Floats Precision = 53
	Exact  Precision = math.MaxInt32
)

// Grids returns the precisions between floats and fractions that pay for so many states. Options
// can differ by about a bit for each state, and each exact round that a grid saves is dear.
func Grids(states int) []Precision {
	var grids []Precision
	for bits := 256; bits <= 2*states && bits <= 1<<14; bits *= 4 {
		grids = append(grids, Precision(bits))
	}
	return grids
}

// ErrRange reports a number that floats cannot hold.
var ErrRange = fmt.Errorf("%w: a number is beyond the range of floating point; use the auto engine", model.ErrLimit)

// Point is a gain with its cost.
type Point struct{ Gain, Cost rational.Number }

// Payoff returns price·gain − cost.
func (p Point) Payoff(price rational.Number) rational.Number { return price.Mul(p.Gain).Sub(p.Cost) }

// Vector holds a gain and a cost for each state. Its fractions are nil if it is made of floats;
// otherwise its floats are within a relative 2^-50 of them.
type Vector struct {
	Floats     []linear.Pair
	Gain, Cost []linear.Value
}

func newVector(states int, precision Precision) Vector {
	v := Vector{Floats: make([]linear.Pair, states)}
	if precision != Floats {
		v.Gain, v.Cost = make([]linear.Value, states), make([]linear.Value, states)
	}
	return v
}

func (v Vector) set(s arena.State, gain, cost linear.Value) {
	v.Floats[s] = linear.Pair{gain.Float64(), cost.Float64()}
	if v.Gain != nil {
		v.Gain[s] = gain
		if cost != v.Cost[s] { // so that a vector of zeros takes no memory
			v.Cost[s] = cost
		}
	}
}

// Stops says where a stop is on offer, and what it pays.
type Stops struct {
	Offered []bool
	Vector
	costly bool
}

// NewStops returns a table without offers. One made for Floats serves no other precision.
func NewStops(states int, precision Precision) *Stops {
	return &Stops{Offered: make([]bool, states), Vector: newVector(states, precision)}
}

// Offer sets the stop in s.
func (t *Stops) Offer(s arena.State, gain, cost linear.Value) {
	t.Offered[s], t.costly = true, t.costly || cost.Sign() != 0
	t.set(s, gain, cost)
}

// Terms complete a game. The zero value has no stops, and a price of 0.
type Terms struct {
	Price rational.Number
	Stops *Stops
}

// Plain are the terms on which the payoff is the gain.
func Plain() Terms { return Terms{Price: rational.One()} }

// Solution is a policy with what it yields from each state.
type Solution struct {
	Policy
	Vector
	Game      *Game
	precision Precision
}

// Solve returns an optimal policy for both sides, from every state. It starts from the seed, a
// policy that the game has had; with none, from the solution in floats.
func (g *Game) Solve(ctx context.Context, terms Terms, precision Precision, seed *Policy) (*Solution, error) {
	if precision == Floats {
		r := g.newRun(ctx, terms, Floats, *cmp.Or(seed, &g.start))
		r.seeded = seed != nil
		r.payoffs = make([]float64, len(g.status))
		for s, pair := range r.Floats {
			r.payoffs[s] = r.price * pair[0]
		}
		return r.Solution, r.solveEach((*run).solveInFloats)
	}
	if seed == nil {
		guess, err := g.Solve(ctx, terms, Floats, nil)
		if err != nil {
			return nil, err
		}
		seed = &guess.Policy
	}
	r := g.newRun(ctx, terms, precision, *seed)
	return r.Solution, r.solveEach((*run).solveInFractions)
}

// Evaluate returns what a policy of this game yields, after making it proper if it is not.
func (g *Game) Evaluate(ctx context.Context, terms Terms, precision Precision, policy Policy) (*Solution, error) {
	r := g.newRun(ctx, terms, precision, policy)
	return r.Solution, g.eachComponent(func(members []arena.State) error {
		r.makeProper(members)
		err := r.evaluate(members)
		if errors.Is(err, linear.ErrLong) {
			err = r.patiently(r.evaluate, members)
		}
		return err
	})
}

// OptimalOn reports whether neither side can improve on the solution under other terms, which
// must have the same stops.
func (sol *Solution) OptimalOn(ctx context.Context, terms Terms) bool {
	trial := *sol
	trial.Policy = sol.Clone()
	r := trial.resume(ctx, terms)
	return sol.Game.eachComponent(func(members []arena.State) error {
		if len(r.improve(arena.Controller, members))+len(r.improve(arena.Adversary, members)) > 0 {
			return errors.ErrUnsupported
		}
		return nil
	}) == nil
}

// TiesWith returns the price at which each of the adversary's other options yields just what the
// exact solution does in its state, if there is exactly one such price.
func (sol *Solution) TiesWith(options []arena.Move, stops *Stops) (price rational.Number, tied bool) {
	r := sol.resume(context.Background(), Terms{Stops: stops})
	for s := range arena.State(len(options)) {
		if options[s] == sol.Adversary[s] {
			continue
		}
		r.subtract(s, options[s], stay)
		extra := Point{r.sums[0].Value().Number(), r.sums[1].Value().Number()}
		if !tied && !extra.Gain.IsZero() {
			price, tied = extra.Cost.Div(extra.Gain), true
		}
		if !extra.Payoff(price).IsZero() {
			return price, false
		}
	}
	return price, tied
}

// Drift returns, by move, the sign of its expected gain minus the gain in its state. Only an exact
// solution can tell a tiny drift from none.
func (sol *Solution) Drift() []int8 {
	a, compare := sol.Game.arena, sol.Compare()
	drift := make([]int8, a.NumMoves())
	for s := range arena.State(a.NumStates()) {
		for m, end := a.Moves(s); m < end; m++ {
			drift[m] = int8(compare(s, m, stay))
		}
	}
	return drift
}

// Compare returns the sign of the expected gain of one move of s minus that of another.
func (sol *Solution) Compare() func(s arena.State, m, other arena.Move) int {
	r := sol.resume(context.Background(), Plain())
	r.tolerance = driftTolerance
	return r.compare
}

// Nothing reports whether the gain in s is zero.
func (sol *Solution) Nothing(s arena.State) bool {
	if sol.Gain != nil {
		return sol.Gain[s].Sign() == 0
	}
	return sol.Floats[s][0] == 0
}

// Yields reports whether s has just the gain and the cost of its stop.
func (sol *Solution) Yields(s arena.State, stops *Stops) bool {
	if sol.Gain != nil {
		return sol.Gain[s].Cmp(stops.Gain[s]) == 0 && sol.Cost[s].Cmp(stops.Cost[s]) == 0
	}
	return sol.Floats[s] == stops.Floats[s]
}

// Initial returns the probability of violation and the cost, from the initial distribution.
func (sol *Solution) Initial() (Point, error) {
	total := Point{Gain: rational.Int(sol.Game.Base())}
	for _, start := range sol.Game.arena.Initial {
		point, err := sol.at(start.State)
		if err != nil {
			return Point{}, err
		}
		total.Gain = total.Gain.Add(start.Probability.Mul(point.Gain))
		total.Cost = total.Cost.Add(start.Probability.Mul(point.Cost))
	}
	return total, nil
}

func (v Vector) at(s arena.State) (Point, error) {
	if v.Gain != nil {
		return Point{v.Gain[s].Number(), v.Cost[s].Number()}, nil
	}
	return pointOf(v.Floats[s])
}

func pointOf(pair linear.Pair) (Point, error) {
	if size := math.Abs(pair[0]) + math.Abs(pair[1]); math.IsNaN(size) || math.IsInf(size, 0) {
		return Point{}, ErrRange
	}
	return Point{rational.FromFloat(pair[0]), rational.FromFloat(pair[1])}, nil
}
