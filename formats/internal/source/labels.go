package source

import (
	"slices"

	"github.com/brink/brink/model"
)

// maxLabelBits bounds labels × states, since each label is a bit set that takes time to fill.
const maxLabelBits = 1 << 32

// Labels lists the states of each label, in any order. An empty list declares a label.
type Labels map[string][]model.State

// Declare adds a label that may hold nowhere.
func (l Labels) Declare(name string) {
	if _, known := l[name]; !known {
		l[name] = nil
	}
}

// Add gives a state a label.
func (l Labels) Add(name string, s model.State) { l[name] = append(l[name], s) }

// Apply sets the labels of a game of n states.
func (l Labels) Apply(b *model.Builder, n int) error {
	if len(l)*n > maxLabelBits {
		return Limitf("%d labels times %d states is more than %d", len(l), n, maxLabelBits)
	}
	for name, states := range l {
		b.SetLabel(name, SetOf(n, states))
	}
	return nil
}

// SetOf returns the listed states below n as a set. It sorts the list.
func SetOf(n int, states []model.State) model.StateSet {
	slices.Sort(states)
	if len(states) == 0 {
		return model.StateSet{}
	}
	return model.SetOf(n, func(s model.State) bool {
		for len(states) > 0 && states[0] < s {
			states = states[1:]
		}
		return len(states) > 0 && states[0] == s
	})
}

// LabelsOf returns a function that lists, sorted, the labels of a state. The list is valid until
// the next call.
func LabelsOf(game *model.Game) func(model.State) []string {
	names := game.Labels()
	sets := make([]model.StateSet, len(names))
	for i, name := range names {
		sets[i], _ = game.Label(name)
	}
	var list []string
	return func(s model.State) []string {
		list = list[:0]
		for i, set := range sets {
			if set.Has(s) {
				list = append(list, names[i])
			}
		}
		return list
	}
}
