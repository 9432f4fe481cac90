// Package inductive is the part of the solver in floats that is trusted. It turns guesses into bounds that
// allow for all rounding; whatever else computes in floats may be wrong without making an answer wrong.
package inductive

import (
	"cmp"
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
)

// Vector is a guess at a game's payoffs, on its way to an inductive bound. In the end each state has passed
// a test that allows for all rounding, and neither it nor a successor has moved since.
type Vector struct {
	Game *rules.Analysis
	// Side ensures the bound by its Moves: Player 1 one from above, and the adversary one from below.
	Side    arena.Role
	Moves   []arena.Move
	Payoffs []float64
	Price   float64
	// Offered, unless nil, says where the game's stop yields its pair in Stops.
	Offered     []bool
	Stops       []linear.Pair
	CostlyStops bool
	// A correction overshoots by overshoot·(|payoff| + Scale).
	Scale float64

	sign, overshoot float64
	moved           bool
	ends            *arena.EndComponents
	holds           []bool // by state: it has passed since it or a successor last moved
	circling        circling
}

// Underflow is more than underflow can add to one term.
const Underflow = 0x1p-960

// outwards returns the direction in which a side's bound may be moved.
func outwards(side arena.Role) float64 {
	if side == arena.Controller {
		return 1
	}
	return -1
}

// Settle moves the payoffs of a component outwards until they are inductive, or returns ladder.ErrImprecise.
// Its successors must have been settled. The members start at the floor or above, unless that is nil, and a
// correction overshoots by at most the relative slack.
func (v *Vector) Settle(ctx context.Context, members []arena.State, floor []float64, slack float64) error {
	if v.holds == nil {
		v.sign, v.holds = outwards(v.Side), make([]bool, len(v.Payoffs))
		v.circling = newCircling(v.Game)
	}
	v.circling.states, v.circling.work, v.circling.due = nil, 0, 0
	if !v.start(members, floor) {
		return ladder.ErrImprecise
	}
	room := max(slack/256, 0x1p-48)
	for round := 0; v.circling.worthAnother(round, len(members)); round++ {
		// A later correction overshoots by less, so that it dies out in the room that earlier ones left.
		if v.moved, v.overshoot = false, slack/float64(1+round); round >= roundsPerElimination {
			v.overshoot = room / 4
		}
		for i, s := range members {
			if round > roundsUnlevelled && round%2 == 1 { // along ties, corrections run against the order
				s = members[len(members)-1-i]
			}
			if !v.holds[s] && !v.correct(s) {
				return ladder.ErrImprecise
			}
		}
		if !v.moved {
			return nil
		}
		if round >= roundsUnlevelled && len(members) >= smallestLevelled {
			v.level(members)
		}
		if (round+1)%roundsPerElimination == 0 {
			v.endCircling(ctx, room)
		}
		if len(members) > 1 && ctx.Err() != nil {
			break
		}
	}
	return cmp.Or(context.Cause(ctx), ladder.ErrImprecise)
}

// start puts the members within their limits, and reports whether their payoffs are numbers that can be summed.
func (v *Vector) start(members []arena.State, floor []float64) bool {
	if !(v.Price < greatestPayoff) {
		return false
	}
	least, greatest := math.Inf(-1), math.Inf(1) // a claim is cut to what a payoff can be, so its proof must be too
	if v.Game.Earnings == nil || v.Game.Infinity < 0 {
		greatest = v.Price * float64(max(v.Game.AtGoal, v.Game.Endless)-v.Game.Base)
	}
	if (v.Game.Earnings == nil || v.Game.Infinity > 0) && !v.Game.Charged && !v.CostlyStops && v.Game.StopOwner != arena.Controller {
		least = v.Price * float64(min(v.Game.AtGoal, v.Game.Endless)-v.Game.Base)
	}
	for _, s := range members {
		if v.Payoffs[s] = min(max(v.Payoffs[s], least), greatest); floor != nil {
			v.Payoffs[s] = max(v.Payoffs[s], floor[s])
		}
		if !(math.Abs(v.Payoffs[s]) < greatestPayoff) {
			return false
		}
	}
	return true
}

// Most corrections have died out after so many rounds, and in a small component the others take no time.
const roundsUnlevelled, smallestLevelled = 2, 256 / ladder.Shrink

// level moves all states of each free end component out to the furthest of them. An inductive bound
// is the same in all, and corrections would carry it around only slowly.
func (v *Vector) level(members []arena.State) {
	if v.ends == nil {
		owner := v.Game.Arena.Reverse().Owner
		v.ends = new(v.Game.Arena.EndComponents(func(m arena.Move) bool {
			s := owner[m]
			chosen := v.Game.Roles[m] == v.Side && v.Moves[s] == m
			open := v.Game.Roles[m] == v.Side.Opponent() && (v.Side == arena.Controller || v.Moves[s] == rules.Pass)
			gain, cost := v.Game.StepYield(m)
			return (chosen || open) && v.Game.Live(s) && gain == 0 && cost == 0
		}))
	}
	for _, states := range v.ends.Members {
		if v.Game.Components.Of[states[0]] != v.Game.Components.Of[members[0]] {
			continue
		}
		furthest := math.Inf(-1)
		for _, s := range states {
			furthest = max(furthest, v.sign*v.Payoffs[s])
		}
		for _, s := range states {
			if v.Payoffs[s] != v.sign*furthest {
				v.move(s, v.sign*furthest)
			}
		}
	}
}

// move is the one way in which a payoff changes after the start.
func (v *Vector) move(s arena.State, payoff float64) {
	reverse := v.Game.Arena.Reverse()
	v.Payoffs[s], v.holds[s], v.moved = payoff, false, true
	for _, m := range reverse.Into(s) {
		if v.Game.Roles[m] != arena.Off {
			v.holds[reverse.Owner[m]] = false
		}
	}
}

// No sum of payoffs below this size overflows.
const greatestPayoff = 1e290

// contest finds the option with the greatest payoff.
type contest struct {
	leader arena.Move
	best   float64
}

func (c *contest) enter(option arena.Move, payoff float64) {
	if payoff > c.best {
		c.leader, c.best = option, payoff
	}
}

// correct moves s outwards as far as its options demand, and reports whether that is finite.
func (v *Vector) correct(s arena.State) bool {
	adversary, controller := contest{rules.Pass, math.Inf(-1)}, contest{arena.NoMove, math.Inf(-1)}
	passing := false
	for m, end := v.Game.Arena.Moves(s); m < end; m++ {
		switch role := v.Game.Roles[m]; {
		case role == arena.Adversary && v.open(arena.Adversary, s, m):
			adversary.enter(m, v.demand(s, m))
		case role == arena.Controller && v.open(arena.Controller, s, m) && v.open(arena.Adversary, s, rules.Pass):
			controller.enter(m, -v.demand(s, m))
			passing = true
		}
	}
	if v.Offered != nil && v.Offered[s] {
		if v.Game.StopOwner == arena.Adversary && v.open(arena.Adversary, s, rules.Stop) {
			adversary.enter(rules.Stop, v.stopPayoff(s))
		} else if v.Game.StopOwner == arena.Controller && v.open(arena.Controller, s, rules.Stop) && v.open(arena.Adversary, s, rules.Pass) {
			controller.enter(rules.Stop, -v.stopPayoff(s))
			passing = true
		}
	}
	if passing {
		adversary.enter(rules.Pass, -controller.best)
	}
	if v.Game.MayGiveUp() && v.open(arena.Adversary, s, rules.GiveUp) {
		adversary.enter(rules.GiveUp, v.Price*float64(v.Game.EndlessGain()))
	}
	if v.Moves[s] = adversary.leader; v.Side == arena.Controller {
		v.Moves[s] = controller.leader
	}
	if v.holds[s] = v.sign*(adversary.best-v.Payoffs[s]) <= 0; !v.holds[s] {
		v.move(s, adversary.best)
		if adversary.leader == rules.Pass {
			adversary.leader = controller.leader
		}
		v.circling.note(s, adversary.leader)
	}
	return math.Abs(v.Payoffs[s]) < greatestPayoff
}

// open reports whether a side may take an option. A leader who ensures the bound keeps its moves, which are proper.
func (v *Vector) open(side arena.Role, s arena.State, option arena.Move) bool {
	return side != v.Side || side != v.Game.Leader || v.Moves[s] == option
}

// stopPayoff is exact if the stop is free and its gain is a float, a small whole number times the price.
func (v *Vector) stopPayoff(s arena.State) float64 {
	gain, cost := v.Price*v.Stops[s][0], v.Stops[s][1]
	if cost == 0 {
		return gain
	}
	return gain - cost + v.sign*(0x1p-49*(math.Abs(gain)+math.Abs(cost))+Underflow)
}

// effect is what a move does to the payoff of its state, in the outward direction.
type effect struct {
	drift   float64 // at least the expected change, with all rounding
	leaving float64 // about the chance of another state
	// The greatest change, or 0, and the payoff that it leads to.
	furthest, limit float64
}

// weigh sums differences, so that equal payoffs cancel exactly.
func (v *Vector) weigh(s arena.State, m arena.Move) effect {
	first, end := v.Game.Arena.Branches(m)
	weights, chances, payoffs := v.Game.Arena.Weight[first:end], v.Game.Table.Float, v.Payoffs
	here, sign := payoffs[s], v.sign
	gain, cost := v.Game.StepYield(m)
	drift, size := sign*(v.Price*gain-cost), v.Price*math.Abs(gain)+cost
	leaving, furthest, limit := 0.0, 0.0, here
	for i, target := range v.Game.Arena.Target[first:end] {
		if target == s {
			continue
		}
		p, step := chances[weights[i]], sign*(payoffs[target]-here)
		drift, size, leaving = drift+p*step, size+(p+Underflow)*math.Abs(step), leaving+p
		if step > furthest || step == furthest && sign*payoffs[target] > sign*limit {
			furthest, limit = step, payoffs[target]
		}
	}
	return effect{drift + float64(end-first+6)*(0x1p-52*size+Underflow*(1+v.Price)), leaving, furthest, limit}
}

// pushes reports whether m by itself moves a payoff outwards.
func (v *Vector) pushes(m arena.Move) bool {
	return v.Side == arena.Adversary && v.Game.Charge(m) > 0 || v.Price > 0 && v.Game.Earns(m, int(v.sign))
}

// demand returns the payoff of s if m provably keeps within it, and otherwise a payoff further out. Unless m
// pushes, that is never beyond the furthest successor, so that an end component does not drive itself outwards.
func (v *Vector) demand(s arena.State, m arena.Move) float64 {
	here, e := v.Payoffs[s], v.weigh(s, m)
	if e.drift <= 0 {
		return here
	}
	pushes := v.pushes(m)
	if e.furthest == 0 && !pushes {
		return here
	}
	if math.IsNaN(e.drift) {
		return math.Inf(int(v.sign))
	}
	overshoot := max(leastRoom, v.overshoot*float64(1-v.circling.cramped[s])) // more than its room would drive a block outwards
	if step := e.drift/e.leaving + overshoot*(math.Abs(here)+v.Scale); step < e.furthest || pushes {
		return here + v.sign*step
	}
	return e.limit
}
