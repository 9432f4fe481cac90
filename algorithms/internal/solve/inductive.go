package solve

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/algorithms/internal/sweep"
	"github.com/brink/brink/rational"
)

// induction moves a guess outwards until it is an inductive bound. Every proof in floats rests on
// this file alone: in the end each state has passed a test that allows for all rounding, and neither
// it nor a successor has moved since.
type induction struct {
	*rules.Analysis
	d       Direction
	sign    float64
	price   float64
	stops   *Stops
	payoffs []float64
	moves   []arena.Move
	fixed   bool // the moves belong to the leader, and so stay as they were guessed, which is proper

	// A correction overshoots by overshoot·(|payoff| + scale).
	overshoot, scale float64
	moved            bool
	ends             *arena.EndComponents
	holds            []bool // by state: it has passed since it or a successor last moved
}

func (sol *Solution) inductive(ctx context.Context, d Direction, floor *Bound) ([]float64, []arena.Move, error) {
	const leastSlack = 1e-13
	g, guess := sol.Game, sol.newSweeper()
	if !rational.FromFloat(min(guess.Price, greatestPayoff)).Equal(sol.Terms.Price) {
		return nil, nil, ladder.ErrImprecise
	}
	guess.Adversary, guess.Controller = slices.Clone(sol.Adversary), slices.Clone(sol.Controller)
	guess.Pairs, guess.Scale = nil, max(guess.Scale, sol.scale())
	t := &induction{
		Analysis: g.Analysis, d: d, sign: float64(d), price: guess.Price, stops: sol.Terms.Stops, payoffs: guess.Payoffs,
		moves: slices.Clone(sol.Of(d.Side())), fixed: d.Side() == g.Leader, scale: guess.Scale, holds: make([]bool, g.Arena.NumStates()),
	}
	r, slack := sol.resume(), max(leastSlack, 2*sol.Precision.Tolerance)
	err := g.EachComponent(func(members []arena.State) error {
		if slices.ContainsFunc(members, func(s arena.State) bool { return !r.legal(s) }) {
			return ladder.ErrImprecise
		}
		if len(members) < smallestLarge {
			return t.settle(ctx, r.downstream(members), floor, slack)
		}
		rows := r.rowsOf(members)
		guess.Bonus = t.sign * slack
		t.widen(ctx, &guess, rows)
		return t.settle(ctx, rows.States(), floor, slack)
	})
	return t.payoffs, t.moves, err
}

// widen gives every step of a guess some room, by solving the game in which each earns a bonus. The
// leader is held, since it would dawdle to collect a bonus in its favour.
func (t *induction) widen(ctx context.Context, guess *sweep.Sweeper, rows *rows) {
	enough := math.Abs(guess.Bonus) * 0.9
	for p := (sweep.Progress{}); p.Sweeps < int(rows.sweeps.Load()) && ctx.Err() == nil; {
		if guess.Round(&rows.Rows, t.Leader, enough, &p); p.Change <= enough {
			return
		}
	}
}

func (t *induction) settle(ctx context.Context, members []arena.State, floor *Bound, slack float64) error {
	least, greatest := math.Inf(-1), math.Inf(1)
	if t.Earnings == nil {
		greatest = t.price * float64(max(t.AtGoal, t.Endless)-t.Base)
		if !t.Charged && (t.stops == nil || !t.stops.costly) && t.StopOwner != arena.Controller {
			least = t.price * float64(min(t.AtGoal, t.Endless)-t.Base)
		}
	}
	for _, s := range members {
		if t.payoffs[s] = min(max(t.payoffs[s], least), greatest); floor != nil {
			t.payoffs[s] = max(t.payoffs[s], floor.Floats[s])
		}
		if !(math.Abs(t.payoffs[s]) < greatestPayoff) {
			return ladder.ErrImprecise
		}
	}
	for round := range 1000 + 2_000_000/(len(members)+200) {
		// A later correction overshoots by less, so that it dies out in the room that earlier ones left.
		t.moved, t.overshoot = false, slack*max(1/float64(1+round), 0x1p-7)
		for i, s := range members {
			if round > roundsUnlevelled && round%2 == 1 { // along ties, corrections run against the order
				s = members[len(members)-1-i]
			}
			if !t.holds[s] && !t.correct(s) {
				return ladder.ErrImprecise
			}
		}
		if !t.moved {
			return nil
		}
		if round >= roundsUnlevelled && len(members) >= smallestLarge {
			t.level(members)
		}
		if len(members) > 1 && ctx.Err() != nil {
			break
		}
	}
	return cmp.Or(context.Cause(ctx), ladder.ErrImprecise)
}

// Most corrections have died out after so many rounds.
const roundsUnlevelled = 2

// level moves all states of each free end component out to the furthest of them. An inductive bound
// is the same in all, and corrections would carry it around only slowly.
func (t *induction) level(members []arena.State) {
	if t.ends == nil {
		owner := t.Arena.Reverse().Owner
		t.ends = new(t.Arena.EndComponents(func(m arena.Move) bool {
			s := owner[m]
			chosen := t.Roles[m] == t.d.Side() && t.moves[s] == m
			open := t.Roles[m] == t.d.Side().Opponent() && (t.d == Above || t.moves[s] == rules.Pass)
			return (chosen || open) && t.Live(s) && t.StepYield(m) == linear.Pair{}
		}))
	}
	for _, states := range t.ends.Members {
		if t.Components.Of[states[0]] != t.Components.Of[members[0]] {
			continue
		}
		furthest := math.Inf(-1)
		for _, s := range states {
			furthest = max(furthest, t.sign*t.payoffs[s])
		}
		for _, s := range states {
			if t.payoffs[s] != t.sign*furthest {
				t.move(s, t.sign*furthest)
			}
		}
	}
}

// move is the one way in which a payoff changes after the start.
func (t *induction) move(s arena.State, payoff float64) {
	reverse := t.Arena.Reverse()
	t.payoffs[s], t.holds[s], t.moved = payoff, false, true
	for _, m := range reverse.Into(s) {
		if t.Roles[m] != arena.Off {
			t.holds[reverse.Owner[m]] = false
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
func (t *induction) correct(s arena.State) bool {
	adversary, controller := contest{rules.Pass, math.Inf(-1)}, contest{arena.NoMove, math.Inf(-1)}
	passing := false
	for m, end := t.Arena.Moves(s); m < end; m++ {
		switch role := t.Roles[m]; {
		case role == arena.Adversary && t.open(Below, s, m):
			adversary.enter(m, t.demand(s, m))
		case role == arena.Controller && t.open(Above, s, m) && t.open(Below, s, rules.Pass):
			controller.enter(m, -t.demand(s, m))
			passing = true
		}
	}
	if t.stops != nil && t.stops.Offered[s] {
		if t.StopOwner == arena.Adversary && t.open(Below, s, rules.Stop) {
			adversary.enter(rules.Stop, t.stopPayoff(s))
		} else if t.StopOwner == arena.Controller && t.open(Above, s, rules.Stop) && t.open(Below, s, rules.Pass) {
			controller.enter(rules.Stop, -t.stopPayoff(s))
			passing = true
		}
	}
	if passing {
		adversary.enter(rules.Pass, -controller.best)
	}
	if t.MayGiveUp() && t.open(Below, s, rules.GiveUp) {
		adversary.enter(rules.GiveUp, t.price*float64(t.EndlessGain()))
	}
	if t.moves[s] = adversary.leader; t.d == Above {
		t.moves[s] = controller.leader
	}
	if t.holds[s] = t.sign*(adversary.best-t.payoffs[s]) <= 0; !t.holds[s] {
		t.move(s, adversary.best)
	}
	return math.Abs(t.payoffs[s]) < greatestPayoff
}

// open reports whether an option may be taken by the side that ensures bounds in direction d.
func (t *induction) open(d Direction, s arena.State, option arena.Move) bool {
	return !t.fixed || t.d != d || t.moves[s] == option
}

// stopPayoff is exact if the stop is free and its gain is a float, a small whole number times the price.
func (t *induction) stopPayoff(s arena.State) float64 {
	gain, cost := t.price*t.stops.Floats[s][0], t.stops.Floats[s][1]
	if cost == 0 {
		return gain
	}
	return gain - cost + t.sign*(0x1p-49*(math.Abs(gain)+math.Abs(cost))+underflow)
}

// demand returns the payoff of s if m provably keeps within it, and otherwise a payoff further out.
// It sums differences, so that equal payoffs cancel exactly. Unless m itself pushes outwards it never
// goes beyond the furthest successor, so that an end component does not drive itself outwards.
func (t *induction) demand(s arena.State, m arena.Move) float64 {
	first, end := t.Arena.Branches(m)
	weights, chances, payoffs := t.Arena.Weight[first:end], t.Table.Float, t.payoffs
	here, sign, yield := payoffs[s], t.sign, t.StepYield(m)
	drift, size := sign*(t.price*yield[0]-yield[1]), t.price*math.Abs(yield[0])+yield[1]
	leaving, furthest, limit := 0.0, 0.0, here
	for i, target := range t.Arena.Target[first:end] {
		if target == s {
			continue
		}
		p, step := chances[weights[i]], sign*(payoffs[target]-here)
		drift, size, leaving = drift+p*step, size+(p+underflow)*math.Abs(step), leaving+p
		if step > furthest || step == furthest && sign*payoffs[target] > sign*limit {
			furthest, limit = step, payoffs[target]
		}
	}
	drift += float64(end-first+6) * (0x1p-52*size + underflow*(1+t.price))
	pushes := t.d == Below && yield[1] > 0 || t.price > 0 && t.Earns(m, int(t.d))
	if drift <= 0 || furthest == 0 && !pushes {
		return here
	}
	if math.IsNaN(drift) {
		return math.Inf(int(t.d))
	}
	if step := drift/leaving + t.overshoot*(math.Abs(here)+t.scale); step < furthest || pushes {
		return here + sign*step
	}
	return limit
}
