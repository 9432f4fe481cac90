package aim

import (
	"math/rand"
	"slices"

	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Large returns a synthesis on a game of at most so many states, too large for the oracle, with
// costs and any form of objective. The threshold is left to the caller.
func Large(random *rand.Rand, states int) *sketch.Sketch {
	d := dice{random, Options{MaxStates: 7, Extended: true}}
	for {
		k := pick(d, dice.stitched, dice.banded)(d, states)
		k.Form = d.form(d.oneIn(3))
		if d.oneIn(4) {
			d.roughen(k)
		}
		if d.oneIn(3) {
			d.addCosts(k)
		}
		if d.name(k); 2*len(k.States) > states && len(k.States) <= states {
			return k
		}
	}
}

// Connected returns a synthesis like [Large], on a corridor most of whose states are strongly connected
// under any strategy.
func Connected(random *rand.Rand, states int) *sketch.Sketch {
	d := dice{random, Options{Extended: true}}
	k := d.banded(states)
	for i := s0; i < states; i++ {
		for m, move := range k.States[i].Moves {
			if move.Cost == 0 {
				k.States[i].Moves[m].To = d.divert(d.divert(move.To, max(s0, i-1)), min(i+1, states-1))
			}
		}
	}
	k.Form = d.form(d.oneIn(3))
	if d.oneIn(3) {
		d.addCosts(k)
	}
	d.name(k)
	return k
}

// Rewarded makes a large game one about a reward until the goal, under a cap or a floor. A run that was
// lost ends at once under a floor, and under a cap pays dearly or starts again.
func Rewarded(random *rand.Rand, k *sketch.Sketch) {
	d := dice{Rand: random}
	k.Form, k.Query = sketch.Written, model.Query{Reward: &model.Reward{Rewards: d.earn(k, 0)}, Minimize: d.oneIn(2)}
	restarts := d.oneIn(2)
	for i := range k.States {
		if s := &k.States[i]; s.Bad && k.Query.Minimize {
			s.Moves = []sketch.Move{{Name: "mend", To: k.Initial, Reward: rational.Int(20)}}
			if !restarts {
				s.Moves[0].To = sketch.Certain(len(k.States))
				k.States = append(k.States, sketch.State{Name: "mended", Goal: true})
			}
		} else if s.Bad {
			s.Goal = true
		}
	}
	if !slices.ContainsFunc(k.States, func(s sketch.State) bool { return s.Goal }) { // a safety game need not have one
		k.States = append(k.States, sketch.State{Name: "unreached", Goal: true})
	}
}

// stitched joins the tiny games of the aims, each of which leads on to others where it was decided.
func (d dice) stitched(states int) *sketch.Sketch {
	const held, skipped = -1, -2 // stand for distributions while others are put in
	k := newGame()
	k.Initial = sketch.Certain(goal)
	var entries []sketch.Distribution
	for len(k.States)+d.MaxStates-s0 <= states {
		part, offset := pick(d, aims...).source(d), len(k.States)-s0
		onward, astray := k.Initial, sketch.Certain(bad)
		if entries != nil && d.oneIn(2) {
			astray = pick(d, entries...)
		}
		part.EachDistribution(func(row *sketch.Distribution) {
			*row = slices.Clone(*row)
			for i := range *row {
				if (*row)[i].Index >= s0 {
					(*row)[i].Index += offset
				}
			}
			*row = row.Replace(goal, sketch.Certain(held)).Replace(bad, astray).Replace(held, onward)
		})
		k.States, k.Initial = append(k.States, part.States[s0:]...), part.Initial
		if entries = append(entries, k.Initial); d.oneIn(2) {
			k.Initial = d.coin(held, skipped).Replace(held, k.Initial).Replace(skipped, onward)
		}
	}
	for range d.Intn(4) { // ways back, which join the parts into larger components
		s := &k.States[d.inner(k)]
		move := &s.Moves[d.Intn(len(s.Moves))]
		move.To = d.divert(move.To, d.inner(k))
	}
	return k
}

// banded is a corridor to the goal, in which actions drift forward and disturbances back.
func (d dice) banded(states int) *sketch.Sketch {
	k := newGame(make([]sketch.State, states-s0)...)
	width, hazard := 2+d.Intn(5), pick(d, 0, 8, 30)
	near := func(s, shift, risk int) sketch.Distribution {
		return d.distribution(func() int {
			to := max(s0, s+d.Intn(2*width+1)-width+shift)
			if to >= states || d.oneIn(12) {
				return goal
			}
			return to
		}).Replace(goal, d.stumble(risk))
	}
	for i := s0; i < states; i++ {
		s := &k.States[i]
		s.Opponent = d.oneIn(8)
		for range pick(d, 1, 2, 2, 3) {
			s.Moves = append(s.Moves, action(near(i, width-1, 4*hazard)))
		}
		for range pick(d, 0, 1, 1, 2) {
			if row := near(i, -1, hazard); !s.Opponent {
				if hazard > 0 && d.oneIn(hazard/2) {
					row = d.divert(row, bad)
				}
				s.Moves = append(s.Moves, disturbance(row))
			}
		}
	}
	return k
}

// stumble is the goal, or once in so many times a small chance of missing it. Zero means never.
func (d dice) stumble(times int) sketch.Distribution {
	if times > 0 && d.oneIn(times/4) {
		return sketch.Coin(rational.New(1, 4+d.Int63n(7)), bad, goal)
	}
	return sketch.Certain(goal)
}
