package solve

import (
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

func (g *Game) solveInFloats(ctx context.Context, terms Terms, precision Precision, seed *Solution) (*Solution, error) {
	policy := g.start
	if seed != nil {
		policy = seed.Policy
	}
	sol := g.blankSolution(terms, precision, policy)
	r := sol.resume()
	r.seed, r.sweeper = seed, sol.newSweeper()
	return sol, r.solveEach(ctx, (*run).solveComponent)
}

// solveComponent lets value iteration propose a policy. Unless that has converged within the
// tolerance, strategy iteration finishes, whose time does not depend on how slowly values converge.
func (r *run) solveComponent(ctx context.Context, members []arena.State) (err error) {
	if s := members[0]; len(members) == 1 {
		// One strict improvement of the first policy is optimal and proper; that of a seed need not be proper.
		r.Adversary[s], r.Controller[s] = r.start.Adversary[s], r.start.Controller[s]
		r.sweeper.sweep(r.rowsOf(members), arena.Off, false)
		if r.loops(s) {
			r.makeProper(members) // rounding may have made a loop look like an improvement
		}
		return r.cancelled(ctx, 1)
	}
	if r.seed == nil || r.sweeps(members) {
		if converged, err := r.iterateValues(ctx, members); err != nil || converged && r.makeProper(members) == 0 {
			return err
		}
	}
	err = r.iterate(ctx, members)
	r.sweeper.load(r.Floats, members)
	return err
}

// sweeps reports whether value iteration alone may solve the members.
func (r *run) sweeps(members []arena.State) bool {
	return r.precision.Tolerance > 0 && len(members) >= smallestLarge
}

// iterateValues is Gauss–Seidel from the leader's side of the value, so that the option last chosen
// in a state is one that makes progress. Without a tolerance it stops once the policy has almost come
// to rest.
func (r *run) iterateValues(ctx context.Context, members []arena.State) (converged bool, err error) {
	const restingSweeps, statesPerSwitch = 3, 400
	rows, alone := r.rowsOf(members), r.sweeps(members)
	if r.seed != nil && !(r.chooses(r.Leader, members) && r.chooses(r.Leader.Opponent(), members)) {
		// The seed's values are what a policy yields, so they are on the leader's side if it alone chooses.
		for _, s := range members {
			r.Floats[s] = r.seed.Floats[s]
		}
		r.sweeper.load(r.Floats, members)
	}
	progress, switched := newConvergence(len(members), alone), 0
	for round, resting := 0, 0; alone || resting < restingSweeps; round++ {
		// States are numbered breadth first, so until there is a policy to follow, values mostly flow backwards.
		if !rows.ordered && round == 3 || round >= 4 && round&(round-1) == 0 && switched*20 > len(members) && r.seed == nil && rows.ordered {
			rows, switched = r.reorder(members), 0
		}
		change, switches := r.sweeper.sweep(rows, arena.Off, !rows.ordered && round%2 == 0)
		if switched, resting = switched+switches, resting+1; switches*statesPerSwitch > len(members) {
			resting = 0
		}
		if alone && change <= r.precision.Tolerance {
			rows.noteSweeps(round + 1)
			return true, nil
		}
		if err := r.cancelled(ctx, len(members)); err != nil || !progress.promising(change, r.precision.Tolerance) {
			return false, err
		}
	}
	return false, nil
}

// convergence watches the changes of successive sweeps.
type convergence struct {
	sweeps, patience int
	extendable       bool
	earlier          float64
}

func newConvergence(states int, extendable bool) convergence {
	c := convergence{patience: 12 + int(math.Sqrt(float64(states)))/8, extendable: extendable}
	if extendable {
		c.patience *= 4
	}
	return c
}

// promising reports whether to sweep on. After each stretch of sweeps, the rate seen over its second
// half must promise an end within a few more, or elimination is likely to be faster.
func (c *convergence) promising(change, tolerance float64) bool {
	const mostStretches = 24
	switch c.sweeps++; c.sweeps % c.patience {
	case c.patience / 2:
		c.earlier = change
	case 0:
		stretchesLeft := math.Log(change/tolerance) / math.Log(c.earlier/change) / 2
		return c.extendable && change < c.earlier && float64(c.sweeps/c.patience)+stretchesLeft <= mostStretches
	}
	return true
}

// chooses reports whether a side has more to decide in some member than whether to give up.
func (r *run) chooses(side arena.Role, members []arena.State) bool {
	return slices.ContainsFunc(members, func(s arena.State) bool {
		options, mayPass := 0, side == arena.Adversary && r.Controller[s] != arena.NoMove
		for m, end := r.arena.Moves(s); m < end; m++ {
			if r.Roles[m] == side {
				options++
			}
		}
		if r.offered(side, s) {
			options++
		}
		return options > 1 || options == 1 && mayPass
	})
}

// lookAhead spreads an improvement by a few sweeps, since strategy iteration alone moves it one step
// a round along a path of ties. The held side keeps its options.
func (r *run) lookAhead(members []arena.State, held arena.Role) {
	const mostSweeps = 8
	if r.sweeper == nil {
		return
	}
	r.sweeper.load(r.Floats, members)
	rows := r.rowsOf(members)
	for sweep, switches := 0, 1; sweep < mostSweeps && switches > 0; sweep++ {
		_, switches = r.sweeper.sweep(rows, held, !rows.ordered && sweep%2 == 0)
	}
}
