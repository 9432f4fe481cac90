package solve

import (
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/scc"
)

// solveInFloats lets value iteration propose a policy, and strategy iteration finish it.
func (r *run) solveInFloats(members []arena.State) (err error) {
	if s := members[0]; len(members) == 1 {
		// One strict improvement of the first policy is optimal and proper; that of a seed need not be proper.
		r.Adversary[s], r.Controller[s] = r.start.Adversary[s], r.start.Controller[s]
		r.backUp(s, arena.Off)
		err = r.evaluate(members)
	} else if r.seeded {
		err = r.iterate(members)
	} else if err = r.iterateValues(members); err == nil {
		err = r.iterate(members)
	}
	r.notePayoffs(members)
	return err
}

func (r *run) notePayoffs(members []arena.State) {
	for _, s := range members {
		r.payoffs[s] = r.price*r.Floats[s][0] - r.Floats[s][1]
	}
}

// lookAhead spreads an improvement by a few sweeps, since strategy iteration alone moves it one step
// a round along a path of ties. The held side keeps its options.
func (r *run) lookAhead(members []arena.State, held arena.Role) {
	const mostSweeps = 8
	if r.timed {
		return
	}
	r.notePayoffs(members)
	for sweep, switched := 0, true; sweep < mostSweeps && switched; sweep++ {
		switched = false
		for i := range members {
			if sweep%2 == 0 {
				i = len(members) - 1 - i
			}
			switched = r.backUp(members[i], held) || switched
		}
	}
}

// downstream orders the members so that each comes after its likeliest successor under the policy.
func (r *run) downstream(members []arena.State) []arena.State {
	if len(members) == 1 {
		return members
	}
	defer r.number(members)()
	order := scc.Downstream(len(members), func(i arena.State) arena.State {
		s, next, chance := members[i], int32(-1), 0.0
		if m := r.Played(s); m >= 0 {
			for b, end := r.arena.Branches(m); b < end; b++ {
				if t, p := r.arena.Target[b], r.table.Float[r.arena.Weight[b]]; p > chance && t != s && r.numbered(t) {
					next, chance = r.local[t], p
				}
			}
		}
		return arena.State(next)
	})
	for i, place := range order {
		order[i] = members[place]
	}
	return order
}

// iterateValues is Gauss–Seidel from zero, the leader's worst, so that the option last chosen in a
// state is one that makes progress. It stops once the policy has almost come to rest.
func (r *run) iterateValues(members []arena.State) error {
	const restingSweeps, statesPerSwitch = 3, 400
	mostSweeps := 8
	if r.leaderChooses(members) {
		mostSweeps += 4 + int(math.Sqrt(float64(len(members))))/8
	}
	order := slices.Clone(members)
	for round, resting := 0, 0; round < mostSweeps && resting < restingSweeps; round++ {
		resting++
		switch {
		case round < 3: // states are numbered breadth first, so values mostly flow backwards
			slices.Reverse(order)
		case round == 3 || round%4 == 0:
			order = r.downstream(members)
		}
		switches := 0
		for _, s := range order {
			if r.backUp(s, arena.Off) {
				switches++
			}
		}
		if switches*statesPerSwitch > len(members) {
			resting = 0
		}
		if err := r.cancelled(len(members)); err != nil {
			return err
		}
	}
	if !r.Charged && r.price == 1 {
		for _, s := range members {
			r.Floats[s] = linear.Pair{r.payoffs[s]} // a good guess for the first evaluation
		}
	}
	return nil
}

// leaderChooses reports whether the leader has more to decide than whether to give up. If not, values
// from below creep, and strategy iteration does better from above.
func (r *run) leaderChooses(members []arena.State) bool {
	return slices.ContainsFunc(members, func(s arena.State) bool {
		first, end := r.arena.Moves(s)
		own := slices.Index(r.Roles[first:end], r.Leader)
		return r.offered(r.Leader, s) || own >= 0 &&
			(slices.Contains(r.Roles[int(first)+own+1:end], r.Leader) || slices.Contains(r.Roles[first:end], r.Leader.Opponent()))
	})
}

// contest finds the greatest payoff, and keeps the holder unless another option clearly beats it.
type contest struct {
	holder, leader arena.Move
	held, best     float64
}

func newContest(holder arena.Move) contest {
	return contest{holder, holder, math.Inf(-1), math.Inf(-1)}
}

func (c *contest) enter(option arena.Move, payoff float64) {
	if option == c.holder {
		c.held = payoff
	}
	if payoff > c.best {
		c.leader, c.best = option, payoff
	}
}

func (c *contest) result(keepHolder bool) (option arena.Move, payoff float64) {
	if !keepHolder && c.best-c.held > 2*floatTolerance*math.Abs(c.best) {
		return c.leader, c.best
	}
	return c.holder, c.held
}

// backUp applies the Bellman operator to s, and reports whether another option now takes effect.
func (r *run) backUp(s arena.State, held arena.Role) bool {
	before := r.Played(s)
	adversary, controller := newContest(r.Adversary[s]), newContest(r.Controller[s])
	for m, end := r.arena.Moves(s); m < end; m++ {
		switch r.Roles[m] {
		case arena.Adversary:
			adversary.enter(m, r.movePayoff(s, m))
		case arena.Controller:
			controller.enter(m, -r.movePayoff(s, m))
		}
	}
	if r.stops != nil && r.stops.Offered[s] {
		if payoff := r.price*r.stops.Floats[s][0] - r.stops.Floats[s][1]; r.StopOwner == arena.Adversary {
			adversary.enter(Stop, payoff)
		} else {
			controller.enter(Stop, -payoff)
		}
	}
	if controller.holder != arena.NoMove {
		var payoff float64
		r.Controller[s], payoff = controller.result(held == arena.Controller)
		adversary.enter(Pass, -payoff)
	}
	if r.Leader == arena.Adversary {
		adversary.enter(GiveUp, 0)
	}
	r.Adversary[s], r.payoffs[s] = adversary.result(held == arena.Adversary)
	return r.Played(s) != before
}

// movePayoff takes a loop on s to its limit.
func (r *run) movePayoff(s arena.State, m arena.Move) float64 {
	first, end := r.arena.Branches(m)
	weights, chances, payoffs := r.arena.Weight[first:end], r.table.Float, r.payoffs
	sum, leaving, loops := -float64(r.cost(m)), 0.0, false
	for i, t := range r.arena.Target[first:end] {
		if t == s {
			loops = true
			continue
		}
		p := chances[weights[i]]
		sum, leaving = sum+p*payoffs[t], leaving+p
	}
	if !loops || leaving == 0 && sum == 0 {
		return sum
	}
	return sum / leaving
}
