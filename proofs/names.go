package proofs

import (
	"fmt"

	"github.com/brink/brink/model"
)

// A certificate refers to the model by names. Each must denote one thing, or a reader could take it
// to be about another strategy than the one that was checked.

// stateNames finds the states of a game.
type stateNames struct {
	game  *model.Game
	index map[string]model.State // negative where states share the name
}

func newStateNames(game *model.Game) stateNames {
	index := make(map[string]model.State, game.NumStates())
	for s := range model.State(game.NumStates()) {
		name, known := game.Name(s), len(index)
		if index[name] = s; len(index) == known {
			index[name] = -1
		}
	}
	return stateNames{game, index}
}

func (n stateNames) lookup(name string) (model.State, error) {
	s, known := n.index[name]
	if !known {
		return n.game.Lookup(name) // for its message
	}
	if s < 0 {
		return 0, fmt.Errorf("several states of the model have the name %.40q", name)
	}
	return s, nil
}

// moveNames returns the names that the moves of s have in a certificate, in their order. Namesakes are
// numbered until all differ, so a name that could mean two moves means none.
func moveNames(game *model.Game, s model.State) []string {
	var names []string
	for m, end := game.Moves(s); m < end; m++ {
		names = append(names, [...]string{"a:", "d:"}[min(game.Cost(m), 1)]+game.Action(m))
	}
	for changed := true; changed; {
		namesakes, seen := map[string]int{}, map[string]int{}
		for _, name := range names {
			namesakes[name]++
		}
		changed = false
		for i, name := range names {
			if namesakes[name] > 1 || len(name) == len("a:") {
				seen[name]++
				names[i], changed = fmt.Sprint(name, "#", seen[name]), true
			}
		}
	}
	return names
}

// repeated returns an entry that a list has twice.
func repeated(list []string) (string, bool) {
	seen := make(map[string]bool, len(list))
	for _, entry := range list {
		if seen[entry] {
			return entry, true
		}
		seen[entry] = true
	}
	return "", false
}
