package solve

import (
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/sweep"
)

func (sol *Solution) newSweeper() sweep.Sweeper {
	const leastScale = 1e-250
	g, tolerance := sol.Game, sol.Precision.Tolerance
	w := sweep.Sweeper{
		Leader: g.Leader, Adversary: sol.Adversary, Controller: sol.Controller, Payoffs: make([]float64, len(sol.Floats)),
		Price: sol.Terms.Price.Float64(), Endless: float64(g.EndlessGain()), MayGiveUp: g.MayGiveUp(), Stopper: g.StopOwner,
		Scale: leastScale, Margin: max(2*floatTolerance, tolerance/4),
	}
	if w.LeastGain = math.Inf(-1); g.MayIdle && g.Earnings == nil && g.StopOwner != arena.Controller {
		w.LeastGain = float64(-g.Base)
	}
	if stops := sol.Terms.Stops; stops != nil {
		w.Offered, w.Stops = stops.Offered, stops.Floats
	}
	if !sol.costless() || w.Price != 1 {
		w.Pairs = sol.Floats
	}
	if tolerance > 0 {
		w.Scale = max(leastScale, sol.scale())
	}
	for s, pair := range sol.Floats {
		w.Payoffs[s] = w.Payoff(pair)
	}
	return w
}

// scale returns the payoff below which errors need not be small in relative terms.
func (sol *Solution) scale() float64 {
	if price := sol.Terms.Price.Float64(); price > 1 || !sol.Game.Charged {
		return price * sol.Game.Scale
	}
	return sol.Game.Scale
}

// toSweeper hands the values of the members to the sweeper, and fromSweeper takes them back.
func (r *run) toSweeper(members []arena.State) {
	for _, s := range members {
		r.sweeper.Payoffs[s] = r.sweeper.Payoff(r.Floats[s])
	}
}

func (r *run) fromSweeper(members []arena.State) {
	for i := 0; i < len(members) && r.sweeper.Pairs == nil; i++ {
		r.Floats[members[i]][0] = r.sweeper.Payoffs[members[i]]
	}
}

// solveInFloats lets value iteration propose a policy. Unless that has converged within the
// tolerance, strategy iteration finishes, whose time does not depend on how slowly values converge.
func (r *run) solveInFloats(ctx context.Context, members []arena.State) (err error) {
	if s := members[0]; len(members) == 1 {
		// One strict improvement of the first policy is optimal and proper; that of a seed need not be proper.
		r.Adversary[s], r.Controller[s] = r.Start.Adversary[s], r.Start.Controller[s]
		r.sweeper.Sweep(&r.rowsOf(members).Rows, arena.Off, false)
		if r.fromSweeper(members); r.loops(s) {
			r.chain.MakeProper(members) // rounding may have made a loop look like an improvement
		}
		return r.cancelled(ctx, 1)
	}
	tolerant, converged := r.precision.Tolerance > 0 && len(members) >= smallestLarge, false
	if tolerant && r.seed != nil && r.slow.Load() {
		r.startValues(members)
	} else if tolerant || r.seed == nil && r.chooses(r.Leader, members) {
		// Where only the follower chooses, values creep from the leader's side, and suggest a poor policy.
		converged, err = r.iterateValues(ctx, members, tolerant)
		r.fromSweeper(members)
	}
	if tolerant && !converged && err == nil {
		converged, err = r.leap(ctx, members)
	}
	if err != nil || converged && tolerant && r.properAmongTies(members) {
		return err
	}
	err = r.iterate(ctx, members)
	r.toSweeper(members)
	return err
}

// properAmongTies makes the policy proper by moves that are as good as the sweeps can tell, if they suffice.
func (r *run) properAmongTies(members []arena.State) bool {
	const tieWidth = 100
	return r.chain.MakeProperBy(members, func(s arena.State, option arena.Move) bool {
		payoff, _ := r.estimate(s, option)
		here := r.sweeper.Payoffs[s]
		return math.Abs(payoff-here) <= tieWidth*r.precision.Tolerance*(math.Abs(here)+r.sweeper.Scale)
	})
}

// solveInBoth lets floats propose the policy of a component, and fractions finish it.
func (r *run) solveInBoth(ctx context.Context, members []arena.State) (err error) {
	if price, final := r.exactPrice, r.precision; len(members) > 1 && !r.leftToChance(members) {
		r.setPrecision(ladder.Floats, price.Number())
		err = r.solveInFloats(ctx, members)
		r.setPrecision(final, price.Number())
	}
	if err == nil {
		err = r.solveInFractions(ctx, members)
	}
	r.toSweeper(members)
	return err
}

// iterateValues is Gauss–Seidel from the leader's side of the value, so that the option last chosen
// in a state is one that makes progress. Unless it is tolerant, it only waits for the policy to rest.
func (r *run) iterateValues(ctx context.Context, members []arena.State, tolerant bool) (converged bool, err error) {
	const statesPerSwitch, seedTrusted, workPerCrawl, longWork = 400, 0.1, 4, 2000
	tolerance, held := r.precision.Tolerance, arena.Off
	rows := r.startValues(members)
	// A seed's values may be too good for the leader. What its policy yields is not.
	contested := r.chooses(r.Leader, members) && r.chooses(r.Leader.Opponent(), members)
	if r.seed != nil && contested {
		held = r.Leader
	}
	firstReview := 16 + int(math.Sqrt(float64(len(members))))/3
	review, earlier := firstReview, math.Inf(1)
	for p := (sweep.Progress{Hasty: tolerant}); ; {
		r.sweeper.Round(&rows.Rows, held, tolerance, &p)
		if p.Change <= tolerance && held == arena.Off {
			rows.sweeps.Store(max(rows.sweeps.Load(), int32(p.Sweeps+p.Local)))
			return true, nil
		}
		if err := r.cancelled(ctx, len(members)); err != nil || !tolerant && (p.Switches*statesPerSwitch <= len(members) || p.Work > review) {
			return false, err
		}
		if p.Work > review {
			// Elimination gets its chance where the chain crawls, unless as much work again promises to end it.
			nearEnd := p.Change/tolerance < earlier/p.Change && earlier < math.Inf(1)
			if !nearEnd && (workPerCrawl*p.Crawled > p.Work || p.Work > longWork) && r.prefersElimination(ctx, members, p.Work) {
				r.slow.Store(true)
				return false, nil
			}
			if r.seed != nil && contested && p.Change > earlier/2 {
				return r.iterateAfresh(ctx, members)
			}
			review, earlier = 2*p.Work, p.Change
		}
		if err := r.calmRestless(ctx, members, held, tolerance, &p); err != nil {
			return false, err
		}
		if held != arena.Off && p.Change <= tolerance/seedTrusted {
			held, review, earlier = arena.Off, p.Work+firstReview, math.Inf(1)
		}
		rows = r.reordered(rows, members, &p)
	}
}

// startValues returns rows that follow some policy.
func (r *run) startValues(members []arena.State) *rows {
	if r.seed != nil {
		for _, s := range members {
			r.Floats[s] = r.seed.Floats[s]
		}
		r.toSweeper(members)
	} else if r.MustEnd() {
		start := linear.Pair{r.Pessimism(members)}
		for _, s := range members {
			r.Floats[s] = start
		}
		r.toSweeper(members)
	}
	rows := r.rowsOf(members)
	if rows.follows != nil {
		return rows
	}
	// States are numbered breadth first, so values mostly flow backwards.
	for sweep := 0; sweep < 3 && r.seed == nil; sweep++ {
		r.sweeper.Sweep(&rows.Rows, arena.Off, sweep%2 == 0)
	}
	return r.compile(members, true)
}

// leftToChance reports whether neither side has anything to decide in the members.
func (r *run) leftToChance(members []arena.State) bool {
	return !r.chooses(arena.Controller, members) && !r.chooses(arena.Adversary, members)
}

// chooses reports whether a side has more to decide in some member than whether to give up.
func (r *run) chooses(side arena.Role, members []arena.State) bool {
	return slices.ContainsFunc(members, func(s arena.State) bool {
		options, mayPass := 0, side == arena.Adversary && r.Controller[s] != arena.NoMove
		for m, end := r.Arena.Moves(s); m < end; m++ {
			if r.Roles[m] == side {
				options++
			}
		}
		if r.chain.Offered(side, s) {
			options++
		}
		return options > 1 || options == 1 && mayPass
	})
}

// Elimination serves where runs are long, so that errors add up, and it gets further digits for next to nothing.
const finerByElimination = 16

// leap evaluates the policy, and lets both sides improve on that at once (Pollatschek and Avi-Itzhak).
// Like Newton's method, it ends in a few rounds if it ends at all.
func (r *run) leap(ctx context.Context, members []arena.State) (converged bool, err error) {
	const mostRounds = 16
	defer func(margin float64) { r.sweeper.Margin = margin }(r.sweeper.Margin)
	r.sweeper.Margin = max(2*floatTolerance, r.sweeper.Margin/finerByElimination)
	for range mostRounds {
		if change, _ := r.lookAhead(members, arena.Off); change <= 4*r.sweeper.Margin {
			r.fromSweeper(members)
			return true, nil
		}
		if err = r.evaluateProperly(ctx, members); err != nil {
			break
		}
	}
	return false, err
}

// lookAhead spreads an improvement by a few sweeps, since strategy iteration alone moves it one step
// a round along a path of ties. The held side keeps its options. It returns the last sweep's change.
func (r *run) lookAhead(members []arena.State, held arena.Role) (change float64, switched bool) {
	const mostSweeps = 8
	r.toSweeper(members)
	rows := r.rowsOf(members)
	for sweep, switches := 0, 1; sweep < mostSweeps && switches > 0; sweep++ {
		change, switches = r.sweeper.Sweep(&rows.Rows, held, rows.follows == nil && sweep%2 == 0)
		switched = switched || switches > 0
	}
	return change, switched
}
