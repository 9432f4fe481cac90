package proofs

import (
	"encoding/binary"
	"fmt"

	"github.com/brink/brink/model"
)

// A certificate refers to the model by names. Each must denote one thing, or a reader could take it
// to be about another strategy than the one that was checked.

// stateNames finds the states of a game, and the names of their moves.
type stateNames struct {
	game    *model.Game
	index   map[string]model.State // negative where states share the name; made on first use
	layouts map[string]*layout
	key     []byte
}

// layout holds the names of the moves of a state. States share it if their moves have the same actions and costs.
type layout struct{ names []string }

func newStateNames(game *model.Game) *stateNames {
	return &stateNames{game: game, layouts: map[string]*layout{}}
}

func (n *stateNames) layout(s model.State) *layout {
	n.key = n.key[:0]
	for m, end := n.game.Moves(s); m < end; m++ {
		action := n.game.Action(m)
		n.key = append(binary.AppendVarint(binary.AppendVarint(n.key, n.game.Cost(m)), int64(len(action))), action...)
	}
	l := n.layouts[string(n.key)]
	if l == nil {
		l = &layout{moveNames(n.game, s)}
		n.layouts[string(n.key)] = l
	}
	return l
}

func (n *stateNames) lookup(name string) (model.State, error) {
	if n.index == nil {
		n.index = make(map[string]model.State, n.game.NumStates())
		for s := range model.State(n.game.NumStates()) {
			name, known := n.game.Name(s), len(n.index)
			if n.index[name] = s; len(n.index) == known {
				n.index[name] = -1
			}
		}
	}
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
