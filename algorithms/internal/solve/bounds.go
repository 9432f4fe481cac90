package solve

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
)

// Direction is Above or Below.
type Direction float64

// The directions of a bound on the gain.
const (
	Above Direction = 1
	Below Direction = -1
)

// BoundTerms say how to bound the gains of a game that is not charged.
type BoundTerms struct {
	Direction Direction
	// Stops, unless nil, bounds the adversary's stops in that direction; -Inf where there is none.
	Stops []float64
	// Start, unless nil, is where the search starts wherever that lies beyond the guess.
	Start []float64
	// A correction overshoots by Slack·(|gain| + Scale). More slack settles sooner.
	Slack, Scale float64
}

// Bound is a vector of gains that is inductive when its floats are read as the fractions they are.
//
// Above: no option of the adversary raises it in expectation, nor does Player 1's move in Moves.
// Below: the adversary's option in Moves does not lower it, whatever Player 1 does on a Pass.
// If Moves belongs to the leader it is proper, so in either case that side ensures the bound.
type Bound struct {
	Gain  []float64
	Moves []arena.Move
}

type settling struct {
	*Game
	BoundTerms
	Bound
	fixed     bool // Moves belongs to the leader, and so stays as it was guessed
	moved     bool
	overshoot float64
}

// Bound moves a guess outwards until it is inductive. It returns nil if that takes too long.
// Several bounds may be sought at once.
func (sol *Solution) Bound(ctx context.Context, terms BoundTerms) (*Bound, error) {
	g, side := sol.Game, arena.Adversary
	if terms.Direction == Above {
		side = arena.Controller
	}
	t := &settling{Game: g, BoundTerms: terms, fixed: side == g.Leader}
	t.Gain, t.Moves = make([]float64, len(g.status)), append([]arena.Move(nil), sol.of(side)...)
	for s, pair := range sol.Floats {
		if math.IsNaN(pair[0]) {
			return nil, nil
		}
		if t.Gain[s] = min(max(pair[0], float64(-g.Base())), float64(1-g.Base())); terms.Start != nil {
			t.Gain[s] = terms.Direction.further(t.Gain[s], terms.Start[s])
		}
	}
	r := sol.resume(ctx, Plain())
	for c := range g.components.Len() {
		if members := g.components.Members(c); g.status[members[0]] == live && !t.settle(ctx, r.downstream(members)) {
			return nil, context.Cause(ctx)
		}
	}
	return &t.Bound, nil
}

func (d Direction) further(x, y float64) float64 {
	if float64(d)*(y-x) > 0 {
		return y
	}
	return x
}

// settle ends with a sweep that changes nothing, which is the proof.
func (t *settling) settle(ctx context.Context, members []arena.State) bool {
	mostSweeps := 1000 + 2_000_000/(len(members)+200)
	for round := range mostSweeps {
		// A later correction overshoots by less, so that it dies out in the room that earlier ones left.
		t.moved, t.overshoot = false, t.Slack*max(1/float64(1+round), 0x1p-7)
		for _, s := range members {
			t.correct(s)
		}
		if !t.moved {
			return true
		}
		if len(members) > 1 && ctx.Err() != nil {
			break
		}
	}
	return false
}

func (t *settling) correct(s arena.State) {
	adversary, controller := newContest(Pass), newContest(arena.NoMove)
	for m, end := t.arena.Moves(s); m < end; m++ {
		switch role := t.Roles[m]; {
		case role == arena.Adversary && t.open(Below, s, m):
			adversary.enter(m, t.demand(s, m))
		case role == arena.Controller && t.open(Above, s, m) && t.open(Below, s, Pass):
			controller.enter(m, -t.demand(s, m))
		}
	}
	if controller.leader != arena.NoMove {
		adversary.enter(Pass, -controller.best)
	}
	if t.Stops != nil && t.open(Below, s, Stop) {
		adversary.enter(Stop, t.Stops[s])
	}
	if t.Leader == arena.Adversary && t.open(Below, s, GiveUp) {
		adversary.enter(GiveUp, 0)
	}
	if t.Moves[s] = adversary.leader; t.Direction == Above {
		t.Moves[s] = controller.leader
	}
	if needed := t.Direction.further(t.Gain[s], adversary.best); needed != t.Gain[s] {
		t.Gain[s], t.moved = needed, true
	}
}

// open reports whether an option may be taken by the side that ensures bounds in direction d.
func (t *settling) open(d Direction, s arena.State, option arena.Move) bool {
	return !t.fixed || t.Direction != d || t.Moves[s] == option
}

// demand returns the gain of s if m provably keeps within it, and otherwise a gain further out.
// It sums differences, so that equal gains cancel exactly, and never goes beyond the furthest
// successor, so that an end component does not drive itself outwards.
func (t *settling) demand(s arena.State, m arena.Move) float64 {
	first, end := t.arena.Branches(m)
	weights, chances, gains := t.arena.Weight[first:end], t.table.Float, t.Gain
	here, sign := gains[s], float64(t.Direction)
	var drift, size, leaving, furthest float64
	limit := here
	for i, target := range t.arena.Target[first:end] {
		if target == s {
			continue
		}
		p, step := chances[weights[i]], sign*(gains[target]-here)
		drift, size, leaving = drift+p*step, size+p*math.Abs(step), leaving+p
		if step > furthest || step == furthest && sign*gains[target] > sign*limit {
			furthest, limit = step, gains[target]
		}
	}
	drift += float64(end-first+4) * (0x1p-52*size + underflow)
	if furthest == 0 || drift <= 0 {
		return here
	}
	if step := drift/leaving + t.overshoot*(math.Abs(here)+t.Scale); step < furthest {
		return here + sign*step
	}
	return limit
}

// Expect bounds the expectation of a vector of gains after m.
func (g *Game) Expect(m arena.Move, gains []float64, d Direction) float64 {
	first, end := g.arena.Branches(m)
	sum, size, limit := 0.0, 0.0, gains[g.arena.Target[first]]
	for b := first; b < end; b++ {
		v := gains[g.arena.Target[b]]
		term := g.table.Float[g.arena.Weight[b]] * v
		sum, size, limit = sum+term, size+math.Abs(term), d.further(limit, v)
	}
	return (-d).further(limit, sum+float64(d)*float64(end-first+4)*(0x1p-52*size+underflow))
}
