package aim

import (
	"fmt"
	"math/rand"
	"slices"

	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/rational"
)

// The places of the two sinks in a game under construction. The other states follow.
const (
	goal = iota
	bad
	s0
	s1
	s2
	s3
)

// dice draws the parts of one case.
type dice struct {
	*rand.Rand
	Options
}

func (d dice) oneIn(n int) bool { return d.Intn(n) == 0 }

func pick[T any](d dice, options ...T) T { return options[d.Intn(len(options))] }

// fraction returns a short number strictly between 0 and 1.
func (d dice) fraction() rational.Number {
	den := pick[int64](d, 2, 2, 3, 4, 4, 5, 6, 10)
	return rational.New(1+d.Int63n(den-1), den)
}

// tiny returns a probability that value iteration overlooks, and sometimes one that a float does.
func (d dice) tiny() rational.Number {
	return rational.New(1+d.Int63n(3), pick[int64](d, 1e7, 1e8, 1e8, 1e9, 1e12, 1e18))
}

func (d dice) coin(heads, tails int) sketch.Distribution {
	return sketch.Coin(d.fraction(), heads, tails)
}

// distribution spreads small weights over up to three draws.
func (d dice) distribution(draw func() int) sketch.Distribution {
	result := make(sketch.Distribution, pick(d, 1, 1, 2, 2, 3))
	var total rational.Number
	for i := range result {
		result[i] = sketch.Share{Index: draw(), Probability: rational.Int(1 + d.Int63n(3))}
		total = total.Add(result[i].Probability)
	}
	for i := range result {
		result[i].Probability = result[i].Probability.Div(total)
	}
	return result
}

// bias gives, in tenths, how often a target is the goal and how often it is bad.
type bias struct{ goal, bad int }

// style biases the targets of actions and of disturbances.
type style struct{ action, disturbance bias }

var (
	// Actions tend to succeed and disturbances to do harm, so that few games are broken from the start.
	hazardous = style{bias{4, 1}, bias{1, 3}}
	// Nothing is lost for good, so the adversary has to keep the run going round.
	circling = style{bias{4, 0}, bias{0, 0}}
	// A little is lost for good, and the rest has to go round.
	leaking = style{bias{4, 1}, bias{0, 0}}
	// Runs are long.
	winding = style{bias{2, 0}, bias{1, 2}}
)

func (d dice) row(k *sketch.Sketch, b bias) sketch.Distribution {
	return d.distribution(func() int {
		switch tenth := d.Intn(10); {
		case tenth < b.goal:
			return goal
		case tenth < b.goal+b.bad:
			return bad
		}
		return d.inner(k)
	})
}

func (d dice) inner(k *sketch.Sketch) int { return s0 + d.Intn(len(k.States)-s0) }

// newGame returns the sinks and the given states, the first of them initial.
func newGame(states ...sketch.State) *sketch.Sketch {
	return &sketch.Sketch{
		States:  append([]sketch.State{{Name: "G", Goal: true}, {Name: "B", Bad: true}}, states...),
		Initial: sketch.Certain(s0),
	}
}

func (d dice) randomGame(st style) *sketch.Sketch {
	room := d.MaxStates - s0
	k := newGame(make([]sketch.State, 1+max(d.Intn(room), d.Intn(room)))...)
	for s := s0; s < len(k.States); s++ {
		k.States[s] = d.randomState(k, st)
	}
	if d.oneIn(6) {
		k.Initial = d.row(k, pick(d, bias{}, bias{}, bias{1, 1}))
	}
	return k
}

func (d dice) randomState(k *sketch.Sketch, st style) sketch.State {
	s := sketch.State{Opponent: d.oneIn(6)}
	for range pick(d, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3) {
		s.Moves = append(s.Moves, action(d.row(k, st.action)))
	}
	for range pick(d, 0, 1, 1, 1, 1, 2) {
		if !s.Opponent {
			s.Moves = append(s.Moves, disturbance(d.row(k, st.disturbance)))
		}
	}
	return s
}

// mutate makes one small change anywhere.
func (d dice) mutate(k *sketch.Sketch) {
	s := &k.States[d.inner(k)]
	move := &s.Moves[d.Intn(len(s.Moves))]
	switch d.Intn(5) {
	case 0:
		s.Moves = append(s.Moves, action(d.row(k, hazardous.action)))
	case 1:
		if !s.Opponent {
			s.Moves = append(s.Moves, disturbance(d.row(k, hazardous.disturbance)))
		}
	case 2:
		move.To = d.divert(move.To, d.Intn(len(k.States)))
	default:
		if len(k.States) < d.MaxStates {
			move.To = d.divert(move.To, len(k.States))
			k.States = append(k.States, d.randomState(k, hazardous))
		}
	}
}

// divert sends a part of one outcome to another state.
func (d dice) divert(row sketch.Distribution, to int) sketch.Distribution {
	from := pick(d, row...).Index
	return row.Replace(from, d.coin(to, from))
}

// linger makes a move repeat itself almost for certain. For an action, that changes few answers but
// stalls an iteration; for a disturbance, it makes progress very dear.
func (d dice) linger(k *sketch.Sketch) {
	s := d.inner(k)
	move := &k.States[s].Moves[d.Intn(len(k.States[s].Moves))]
	const rest = -1
	move.To = sketch.Coin(d.tiny(), rest, s).Replace(rest, move.To)
}

// twin adds a move that differs from another by a tiny probability, so that floating point picks
// the wrong one of the two.
func (d dice) twin(k *sketch.Sketch) {
	s := &k.States[d.inner(k)]
	move := pick(d, s.Moves...)
	const rest = -1
	move.To = sketch.Coin(d.tiny(), d.Intn(len(k.States)), rest).Replace(rest, move.To)
	s.Moves = append(s.Moves, move)
}

// roughen makes a game hard on floating point, in a few places.
func (d dice) roughen(k *sketch.Sketch) {
	for range 1 + d.Intn(3) {
		pick(d, dice.twin, dice.twin, dice.linger)(d, k)
	}
}

// thin drops moves until brute force is quick, and one action a state is left.
func (d dice) thin(k *sketch.Sketch) {
	const maxPlays = 400
	for {
		plays := 1
		for _, s := range k.States {
			plays *= max(1, len(s.Moves))
		}
		if plays <= maxPlays {
			return
		}
		s := &k.States[d.inner(k)]
		if m := d.Intn(len(s.Moves)); s.Moves[m].Cost > 0 || len(s.Actions()) > 1 {
			s.Moves = slices.Delete(s.Moves, m, m+1)
		}
	}
}

// name shuffles the moves, puts the sinks last, and names everything by its place.
func (d dice) name(k *sketch.Sketch) {
	var order []int
	for i := s0; i < len(k.States); i++ {
		s := &k.States[i]
		d.Shuffle(len(s.Moves), func(a, b int) { s.Moves[a], s.Moves[b] = s.Moves[b], s.Moves[a] })
		slices.SortStableFunc(s.Moves, func(a, b sketch.Move) int { return int(min(a.Cost, 1) - min(b.Cost, 1)) })
		actions := len(s.Actions())
		for m := range s.Moves {
			if s.Moves[m].Name = fmt.Sprint("a", m); m >= actions {
				s.Moves[m].Name = fmt.Sprint("d", m-actions)
			}
		}
		order = append(order, i)
	}
	d.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
	k.Arrange(append(order, goal, bad))
	k.Prune()
	for i := range k.States {
		if k.States[i].Name == "" {
			k.States[i].Name = fmt.Sprint("s", i)
		}
	}
}
