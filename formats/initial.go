package formats

import (
	"fmt"
	"slices"

	"github.com/brink/brink/formats/internal/peer"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
)

// pickInitial applies Options.Initial to a model that lists its states. Without it, a native game
// keeps its initial distribution, and an exported model must have one initial state.
func (m *Model) pickInitial() error {
	candidates, choice := m.initialStates(), m.options.Initial
	if choice == "" {
		if m.exported == nil || len(candidates) == 1 {
			return nil
		}
		return fmt.Errorf("the model has several initial states, such as %s and %s; pick one with --initial EXPR",
			m.Game.Name(candidates[0]), m.Game.Name(candidates[1]))
	}
	chosen, err := m.chosenBy(choice, candidates)
	switch {
	case err != nil:
		return fmt.Errorf("--initial: %w", err)
	case len(chosen) == 0:
		return fmt.Errorf("no initial state satisfies --initial %q; one of them is %s", choice, m.Game.Name(candidates[0]))
	case len(chosen) > 1:
		return fmt.Errorf("several initial states satisfy --initial %q, such as %s and %s", choice, m.Game.Name(chosen[0]), m.Game.Name(chosen[1]))
	}
	m.Game = m.Game.StartingAt(chosen[0])
	return nil
}

func (m *Model) initialStates() (states []model.State) {
	if m.exported == nil {
		for _, start := range m.Game.Initial() {
			states = append(states, start.State)
		}
		return states
	}
	marked, _ := m.Game.Label(peer.InitialLabel)
	for s := range model.State(m.Game.NumStates()) {
		if marked.Has(s) {
			states = append(states, s)
		}
	}
	return states
}

// chosenBy takes the name of a state too, since a model may have no variables to speak of.
func (m *Model) chosenBy(choice string, candidates []model.State) ([]model.State, error) {
	if at := slices.IndexFunc(candidates, func(s model.State) bool { return m.Game.Name(s) == choice }); at >= 0 {
		return candidates[at : at+1], nil
	}
	set, err := prism.NewScope(m.Game).States(choice)
	return slices.DeleteFunc(slices.Clone(candidates), func(s model.State) bool { return !set.Has(s) }), err
}
