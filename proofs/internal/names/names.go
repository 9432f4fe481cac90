// Package names finds the states, moves and clocks of a game by the names that they have in a certificate.
// Each must denote one thing, or a reader could take the certificate to be about another strategy
// than the one that was checked.
package names

import (
	"encoding/binary"
	"fmt"

	"github.com/brink/brink/internal/namesakes"
	"github.com/brink/brink/model"
)

// States finds the states of a game, and the names of their moves.
type States struct {
	Game    *model.Game
	index   map[string]model.State // negative where states share the name; made on first use
	layouts map[string]*Layout
	key     []byte
	clocks  map[int]*model.Clock
}

// Layout holds the names of the moves of a state. States share it if their moves have the same actions and costs.
type Layout struct{ Names []string }

// Of returns the names of a game.
func Of(game *model.Game) *States {
	return &States{Game: game, layouts: map[string]*Layout{}, clocks: map[int]*model.Clock{}}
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

// Entered returns the states that an update lists, or nil if it has no list.
func (n *States) Entered(list []string) (*model.StateSet, error) {
	if list == nil {
		return nil, nil
	}
	entered := map[model.State]bool{}
	for _, name := range list {
		s, err := n.Lookup(name)
		if err != nil {
			return nil, err
		}
		if entered[s] {
			return nil, fmt.Errorf("an update lists state %s twice", name)
		}
		entered[s] = true
	}
	return new(model.SetOf(n.Game.NumStates(), func(s model.State) bool { return entered[s] })), nil
}

// Clock returns the one clock of a reward structure, counted from 1, or for 0 that of the steps.
func (n *States) Clock(number int) (_ *model.Clock, err error) {
	all := append([]*model.Rewards{nil}, n.Game.Rewards()...)
	if number < 0 || number >= len(all) {
		return nil, fmt.Errorf("the model has no reward structure %d", number)
	}
	if n.clocks[number] == nil {
		n.clocks[number], err = model.NewClock(n.Game, all[number])
	}
	return n.clocks[number], err
}

// moveNames returns the names that the moves of s have in a certificate, in their order. Namesakes are
// numbered until all differ, so a name that could mean two moves means none.
func moveNames(game *model.Game, s model.State) []string {
	var names []string
	for m, end := game.Moves(s); m < end; m++ {
		names = append(names, [...]string{"a:", "d:"}[min(game.Cost(m), 1)]+game.Action(m))
	}
	namesakes.Number(names, "a:", "d:")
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
