package solve

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/rational"
)

// run is one solution under construction, with its scratch space.
type run struct {
	*Solution
	*Game
	ctx       context.Context
	stops     *Stops
	precision Precision // that of the solution, or for a while a grid
	seeded    bool      // the policy is near enough to do without value iteration
	costless  bool

	price      float64
	exactPrice linear.Value
	grid       linear.Grid
	noise      linear.Value // on a grid, a smaller difference in payoff is no difference
	floatNoise float64
	tolerance  float64
	undecided  bool // the grid could not tell two options apart
	patient    bool // the component's exact values are known to be long

	payoffs  []float64 // for value iteration
	local    []int32   // by state, its place in the set at hand, or -1
	sums     [2]linear.Sum
	switched []arena.State
	repair   repair
	memo     memo
	steps    int
}

func (g *Game) newRun(ctx context.Context, terms Terms, precision Precision, policy Policy) *run {
	sol := &Solution{policy.Clone(), newVector(len(g.status), precision), g, precision}
	for s, status := range g.status {
		if status == certain {
			sol.set(arena.State(s), linear.Int(g.goalGain()), linear.Value{})
		}
	}
	return sol.resume(ctx, terms)
}

func (sol *Solution) resume(ctx context.Context, terms Terms) *run {
	r := &run{Solution: sol, Game: sol.Game, ctx: ctx, stops: terms.Stops, tolerance: floatTolerance}
	r.costless = !r.Charged && (r.stops == nil || !r.stops.costly)
	r.setPrecision(sol.precision, terms.Price)
	return r
}

func (r *run) setPrecision(precision Precision, price rational.Number) {
	r.precision, r.exactPrice, r.price = precision, linear.Of(price), price.Float64()
	r.noise, r.floatNoise = linear.Value{}, 0
	if precision != Floats && precision != Exact {
		const untrustedBits = 64
		noise := rational.PowerOfTwo(untrustedBits - int(precision)).Mul(price.Ceil().Add(rational.One()))
		r.grid, r.noise, r.floatNoise = linear.NewGrid(int(precision)), linear.Of(noise), noise.Float64()
	}
}

// cancelled looks at the context now and then, given how much work has just been done.
func (r *run) cancelled(work int) error {
	if r.steps += work; r.steps < 256 {
		return nil
	}
	r.steps = 0
	return context.Cause(r.ctx)
}

func (r *run) offered(side arena.Role, s arena.State) bool {
	return r.stops != nil && r.StopOwner == side && r.stops.Offered[s]
}

// These end an iteration that rounding errors keep alive.
const mostInexactRounds, mostRepairs = 500, 20

// iterate is strategy iteration (Hoffman and Karp) on one component, whose successors are solved.
// In exact arithmetic every round is a strict improvement, so it ends, and the policy stays proper.
// A rounded run repairs its policy if it runs into a loop, and before it ends.
func (r *run) iterate(members []arena.State) error {
	r.makeProper(members)
	for round, repairs := 0, 0; ; round++ {
		err := r.evaluate(members)
		if errors.Is(err, errEndless) && r.precision != Exact {
			r.makeProper(members)
			repairs, err = repairs+1, r.evaluate(members)
		}
		if err != nil {
			return err
		}
		spent := r.precision != Exact && (round > mostInexactRounds || repairs > mostRepairs)
		if !spent && r.improveEither(members, repairs == 0) {
			continue
		}
		if r.precision == Exact || round == 0 || r.makeProper(members) == 0 {
			return nil
		}
		if repairs++; spent {
			return r.evaluate(members)
		}
	}
}

// improveEither improves the follower or, if it has its best response, the leader.
func (r *run) improveEither(members []arena.State, lookAhead bool) (switched bool) {
	held := r.Leader
	if switched = len(r.improve(held.Opponent(), members)) > 0; !switched {
		held, switched = arena.Off, len(r.improve(held, members)) > 0
	}
	if switched && lookAhead && r.precision == Floats {
		r.lookAhead(members, held)
	}
	return switched
}

// solveInFractions tries for a short solution first. If it is long, grids find the policy.
func (r *run) solveInFractions(members []arena.State) error {
	if s := members[0]; len(members) == 1 && !r.loops(s) {
		r.improveController(s)
		r.improveAdversary(s)
		r.evaluateState(s)
		return r.cancelled(1)
	}
	err := r.iterate(members)
	if !errors.Is(err, linear.ErrLong) {
		return err
	}
	price := r.exactPrice.Number()
	r.undecided = r.hasChoice(members)
	for _, grid := range Grids(len(members)) {
		if !r.undecided {
			break
		}
		r.setPrecision(grid, price)
		r.undecided = false
		if err := r.iterate(members); err != nil {
			return err
		}
	}
	r.setPrecision(Exact, price)
	return r.patiently(r.iterate, members)
}

func (r *run) loops(s arena.State) bool {
	first, end := r.arena.Moves(s)
	return slices.Contains(r.arena.Target[r.arena.FirstBranch[first]:r.arena.FirstBranch[end]], s)
}

func (r *run) hasChoice(members []arena.State) bool {
	for _, s := range members {
		options := 0
		for m, end := r.arena.Moves(s); m < end; m++ {
			if r.Roles[m] != arena.Off {
				options++
			}
		}
		if options > 1 || r.offered(r.StopOwner, s) {
			return true
		}
	}
	return false
}

func (r *run) patiently(work func([]arena.State) error, members []arena.State) error {
	r.patient = true
	defer func() { r.patient = false }()
	return work(members)
}

// improve gives one side its best option wherever that is strictly better. It returns the states
// in which another option now takes effect; the slice is valid until the next call.
func (r *run) improve(side arena.Role, members []arena.State) []arena.State {
	r.switched = r.switched[:0]
	for _, s := range members {
		before := r.Played(s)
		if side == arena.Adversary {
			r.improveAdversary(s)
		} else {
			r.improveController(s)
		}
		if r.Played(s) != before {
			r.switched = append(r.switched, s)
		}
	}
	return r.switched
}

func (r *run) improveController(s arena.State) {
	current := r.Controller[s]
	try := func(option arena.Move) {
		if option != current && r.compare(s, option, r.Controller[s]) < 0 {
			r.Controller[s] = option
		}
	}
	for m, end := r.arena.Moves(s); m < end; m++ {
		if r.Roles[m] == arena.Controller {
			try(m)
		}
	}
	if r.offered(arena.Controller, s) {
		try(Stop)
	}
}

func (r *run) improveAdversary(s arena.State) {
	current := r.Adversary[s]
	try := func(option, effect arena.Move) {
		if option != current && r.compare(s, effect, r.Played(s)) > 0 {
			r.Adversary[s] = option
		}
	}
	if r.Leader == arena.Adversary && !r.timed {
		try(GiveUp, GiveUp)
	}
	if r.Controller[s] != arena.NoMove {
		try(Pass, r.Controller[s])
	}
	if r.offered(arena.Adversary, s) {
		try(Stop, Stop)
	}
	for m, end := r.arena.Moves(s); m < end; m++ {
		if r.Roles[m] == arena.Adversary {
			try(m, m)
		}
	}
}
