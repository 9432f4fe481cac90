package aim

import (
	"math/rand"

	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/model"
)

// Strategy makes k the evaluation of a random strategy: a pure memoryless one or, if extended, one
// that may also randomise, count, change modes or be silent.
func Strategy(random *rand.Rand, k *sketch.Sketch, extended bool) {
	d := dice{random, Options{Extended: extended}}
	k.Evaluation, k.Modes, k.Updates = true, 0, nil
	randomises, counts, silent := d.sometimes(3), d.sometimes(3), d.sometimes(4)
	if d.sometimes(4) {
		d.addModes(k)
	}
	for i := range k.States {
		s := &k.States[i]
		s.Choices = make([][]sketch.Choice, k.Modes+1)
		for mode := range s.Choices {
			if actions := s.Actions(); !s.Opponent && len(actions) > 1 && (!silent || d.oneIn(2)) {
				s.Choices[mode] = d.choices(actions, randomises, counts)
			}
		}
	}
}

// sometimes is true once in n times, but only for extended cases.
func (d dice) sometimes(n int) bool { return d.Extended && d.oneIn(n) }

func (d dice) choices(actions []int, randomises, counts bool) []sketch.Choice {
	choices := make([]sketch.Choice, 1)
	if counts {
		choices = make([]sketch.Choice, pick(d, 1, 2, 2, 3))
	}
	for i := range choices {
		choices[i] = sketch.Certain(pick(d, actions...))
		if randomises {
			choices[i] = d.divert(choices[i], pick(d, actions...))
		}
	}
	return choices
}

func (d dice) addModes(k *sketch.Sketch) {
	k.Modes = 1
	for i := range 1 + d.Intn(3) {
		update := sketch.Update{
			From: pick(d, model.AnyMode, i%2),
			On:   pick(d, model.AnyMove, model.Disturbed, model.Undisturbed),
			To:   1 - i%2,
		}
		if d.oneIn(2) {
			update.Entered = []int{d.Intn(len(k.States))}
		}
		k.Updates = append(k.Updates, update)
	}
}
