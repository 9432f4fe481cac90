// Package names finds the states and moves of a game by the names that they have in a certificate.
// Each must denote one thing, or a reader could take the certificate to be about another strategy
// than the one that was checked.
package names

import (
	"encoding/binary"
	"fmt"

	"github.com/brink/brink/model"
)

// States finds the states of a game, and the names of their moves.
type States struct {
	Game    *model.Game
	index   map[string]model.State // negative where states share the name; made on first use
	layouts map[string]*Layout
	key     []byte
}

// Layout holds the names of the moves of a state. States share it if their moves have the same actions and costs.
type Layout struct{ Names []string }

// Of returns the names of a game.
func Of(game *model.Game) *States {
	return &States{Game: game, layouts: map[string]*Layout{}}
}

// Layout returns the names of the moves of s.
func (n *States) Layout(s model.State) *Layout {
	n.key = n.key[:0]
	for m, end := n.Game.Moves(s); m < end; m++ {
		action := n.Game.Action(m)
		n.key = append(binary.AppendVarint(binary.AppendVarint(n.key, n.Game.Cost(m)), int64(len(action))), action...)
	}
	l := n.layouts[string(n.key)]
	if l == nil {
		l = &Layout{moveNames(n.Game, s)}
		n.layouts[string(n.key)] = l
	}
	return l
}

// Lookup returns the one state that has a name.
func (n *States) Lookup(name string) (model.State, error) {
	if n.index == nil {
		n.index = make(map[string]model.State, n.Game.NumStates())
		for s := range model.State(n.Game.NumStates()) {
			name, known := n.Game.Name(s), len(n.index)
			if n.index[name] = s; len(n.index) == known {
				n.index[name] = -1
			}
		}
	}
	s, known := n.index[name]
	if !known {
		return n.Game.Lookup(name) // for its message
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

// Repeated returns an entry that a list has twice.
func Repeated(list []string) (string, bool) {
	seen := make(map[string]bool, len(list))
	for _, entry := range list {
		if seen[entry] {
			return entry, true
		}
		seen[entry] = true
	}
	return "", false
}
