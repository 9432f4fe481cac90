package solve

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync/atomic"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

// Vector holds a gain and a cost for each state. Its fractions are nil if it is made of floats;
// otherwise its floats are within a relative 2^-50 of them. Cost is also nil if nothing can be paid.
type Vector struct {
	Floats     []linear.Pair
	Gain, Cost []linear.Value
}

func newVector(states int, precision ladder.Precision, costless bool) Vector {
	v := Vector{Floats: make([]linear.Pair, states)}
	if !precision.InFloats() {
		if v.Gain = make([]linear.Value, states); !costless {
			v.Cost = make([]linear.Value, states)
		}
	}
	return v
}

func (v Vector) set(s arena.State, gain, cost linear.Value) {
	v.Floats[s][0], v.Floats[s][1] = gain.Float64(), cost.Float64()
	if v.Gain != nil {
		v.Gain[s] = gain
	}
	if v.Cost != nil && cost != v.Cost[s] { // so that zeros take no memory
		v.Cost[s] = cost
	}
}

func (v Vector) cost(s arena.State) linear.Value {
	if v.Cost == nil {
		return linear.Value{}
	}
	return v.Cost[s]
}

func (v Vector) at(s arena.State) (Point, error) {
	if v.Gain != nil {
		return Point{v.Gain[s].Number(), v.cost(s).Number()}, nil
	}
	return pointOf(v.Floats[s])
}

func pointOf(pair linear.Pair) (Point, error) {
	if size := math.Abs(pair[0]) + math.Abs(pair[1]); math.IsNaN(size) || math.IsInf(size, 0) {
		return Point{}, ladder.ErrImprecise
	}
	return Point{rational.FromFloat(pair[0]), rational.FromFloat(pair[1])}, nil
}

// Solution is a policy with what it yields from each state.
type Solution struct {
	rules.Policy
	Vector
	Game      *Game
	Terms     Terms
	Precision ladder.Precision
	slow      *atomic.Bool // elimination has proved faster than sweeps, here or for the seed
}

// Solve returns an optimal policy for both sides, from every state. The seed, unless nil, is a
// solution of this game on other terms, from which the work starts.
func (g *Game) Solve(ctx context.Context, terms Terms, precision ladder.Precision, seed *Solution) (*Solution, error) {
	policy := g.Start
	if seed != nil {
		policy = seed.Policy
	}
	sol := g.blankSolution(terms, precision, policy)
	sol.slow.Store(seed != nil && seed.slow.Load())
	r := sol.resume()
	switch {
	case precision.InFloats():
		r.seed, r.sweeper = seed, sol.newSweeper()
		return sol, r.solveEach(ctx, (*run).solveInFloats)
	// Floats cannot see what a long solution has settled, unless the price has moved.
	case seed != nil && seed.Precision.Tolerance == 0 && ladder.Near(seed.Terms.Price, terms.Price, 1e-6):
		return sol, r.solveEach(ctx, (*run).solveInFractions)
	}
	r.seed, r.sweeper = seed, sol.newSweeper()
	return sol, r.solveEach(ctx, (*run).solveInBoth)
}

// Adopt makes a seed from a solution of another game on the same arena, with the same gains.
func (g *Game) Adopt(other *Solution) *Solution {
	if other == nil {
		return nil
	}
	seed := g.blankSolution(other.Terms, ladder.Floats, g.Start)
	for s := range arena.State(g.Arena.NumStates()) {
		if !g.Live(s) || other.Game.Infinite(s) {
			continue
		}
		seed.Floats[s] = linear.Pair{other.Floats[s][0] + float64(other.Game.Base-g.Base), other.Floats[s][1]}
		if m := other.Played(s); m >= 0 && g.Roles[m] != arena.Off {
			seed.Adversary[s] = rules.Pass
			seed.Of(g.Roles[m])[s] = m
		}
	}
	seed.Precision, seed.slow = other.Precision, other.slow
	return seed
}

// Value solves the game on plain terms, unless it has been solved at least that well.
func (g *Game) Value(ctx context.Context, precision ladder.Precision) (*Solution, error) {
	known := &g.inFloats
	if !precision.InFloats() {
		known = &g.inFractions
	}
	if *known == nil || (*known).Precision.Tolerance > precision.Tolerance {
		sol, err := g.Solve(ctx, Plain(), precision, g.inFloats)
		if err != nil {
			return nil, err
		}
		*known = sol
	}
	same := **known
	same.Precision.Method = precision.Method
	return &same, nil
}

// Evaluate returns what a policy of this game yields, after making it proper if it is not.
func (g *Game) Evaluate(ctx context.Context, terms Terms, precision ladder.Precision, policy rules.Policy) (*Solution, error) {
	sol := g.blankSolution(terms, precision, policy)
	r := sol.resume()
	return sol, g.EachComponent(func(members []arena.State) error {
		r.chain.MakeProper(members)
		err := r.evaluate(ctx, members)
		if errors.Is(err, linear.ErrLong) {
			err = r.patiently(ctx, r.evaluate, members)
		}
		return err
	})
}

// blankSolution has the values that the graph decides, and elsewhere those of an endless run.
func (g *Game) blankSolution(terms Terms, precision ladder.Precision, policy rules.Policy) *Solution {
	sol := &Solution{Policy: policy.Clone(), Game: g, Terms: terms, Precision: precision, slow: &atomic.Bool{}}
	sol.Vector = newVector(g.Arena.NumStates(), precision, sol.costless())
	atGoal, endless := linear.Int(g.AtGoal-g.Base), linear.Int(g.EndlessGain())
	for s := range arena.State(g.Arena.NumStates()) {
		if g.Certain(s) {
			sol.set(s, atGoal, linear.Value{})
		} else if g.EndlessGain() != 0 {
			sol.set(s, endless, linear.Value{})
		}
	}
	return sol
}

// Initial returns the gain and the cost from the initial distribution, unless the game is boundless.
func (sol *Solution) Initial() (Point, error) {
	total := Point{Gain: rational.Int(sol.Game.Base)}
	for _, start := range sol.Game.Arena.Initial {
		point, err := sol.at(start.State)
		if err != nil {
			return Point{}, err
		}
		total.Gain = total.Gain.Add(start.Probability.Mul(point.Gain))
		total.Cost = total.Cost.Add(start.Probability.Mul(point.Cost))
	}
	return total, nil
}

// Attack returns the adversary's moves and passes.
func (sol *Solution) Attack() []arena.Move {
	return sol.Game.Playable(sol.Adversary, sol.Terms.stopMoves())
}

// OptimalAt reports whether neither side can improve on the solution at another price.
func (sol *Solution) OptimalAt(price rational.Number) bool {
	trial := *sol
	trial.Policy, trial.Terms.Price = sol.Clone(), price
	r := trial.resume()
	return sol.Game.EachComponent(func(members []arena.State) error {
		if len(r.improve(arena.Controller, members))+len(r.improve(arena.Adversary, members)) > 0 {
			return errors.ErrUnsupported
		}
		return nil
	}) == nil
}

// TiesWith returns the price at which each of the adversary's other options yields just what the
// exact solution does in its state, if there is exactly one such price.
func (sol *Solution) TiesWith(options []arena.Move) (price rational.Number, tied bool) {
	r := sol.resume()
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

// Drift returns, by move, the sign of its expected payoff minus the payoff in its state. Only an exact
// solution can tell a tiny drift from none.
func (sol *Solution) Drift() []int8 {
	a, compare := sol.Game.Arena, sol.Compare()
	drift := make([]int8, a.NumMoves())
	for s := range arena.State(a.NumStates()) {
		for m, end := a.Moves(s); m < end; m++ {
			drift[m] = int8(compare(s, m, stay))
		}
	}
	return drift
}

// Compare returns the sign of the expected payoff of one move of s minus that of another.
func (sol *Solution) Compare() func(s arena.State, m, other arena.Move) int {
	r := sol.resume()
	r.tolerance = cmp.Or(1000*sol.Precision.Tolerance, driftTolerance)
	return func(s arena.State, m, other arena.Move) int {
		if x, y := r.Risk(m), r.Risk(other); x != 0 || y != 0 {
			return cmp.Compare(x, y)
		}
		return r.compare(s, m, other)
	}
}

// YieldsStop reports whether s has just the gain and the cost of its stop.
func (sol *Solution) YieldsStop(s arena.State) bool {
	stops := sol.Terms.Stops
	if sol.Gain != nil {
		return sol.Gain[s].Cmp(stops.Gain[s]) == 0 && sol.cost(s).Cmp(stops.Cost[s]) == 0
	}
	return sol.Floats[s] == stops.Floats[s]
}

// Unsolved returns the first policy with the gain 0, which bounds a reward from the side that wants it
// infinite. If the game is boundless, that side needs no more.
func (g *Game) Unsolved() *Solution { return g.blankSolution(Plain(), ladder.Floats, g.Start) }

// Defence returns Player 1's moves, also where a threat of hers has taken them out of the game.
func (sol *Solution) Defence() []arena.Move { return sol.Game.Defended(sol.Controller) }
