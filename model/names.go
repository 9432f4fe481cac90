package model

import (
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/brink/brink/internal/namesakes"
	"github.com/brink/brink/internal/suggest"
)

// stateNames is shared by a game and those configured from it. Its index is built on first use.
type stateNames struct {
	given []string
	once  sync.Once
	index map[string]State
}

// Name returns the name of s: the one given to it, else its valuation as in "x=0,lost=false",
// else its number.
func (g *Game) Name(s State) string {
	if g.names.given != nil {
		return g.names.given[s]
	}
	return g.nameByValues(s)
}

// NamedByValues reports whether there are variables, and every state is called by its valuation.
func (g *Game) NamedByValues() bool {
	for s, name := range g.names.given {
		if name != g.nameByValues(State(s)) {
			return false
		}
	}
	return len(g.valuations.variables) > 0
}

func (g *Game) nameByValues(s State) string {
	var name []byte
	for i, variable := range g.valuations.variables {
		value := g.Value(s, i)
		if value == Unset {
			continue
		}
		name = append(append(name, variable.Name...), '=')
		if variable.Boolean {
			name = strconv.AppendBool(name, value != 0)
		} else {
			name = strconv.AppendInt(name, value, 10)
		}
		name = append(name, ',')
	}
	if name == nil {
		return strconv.Itoa(int(s))
	}
	return string(name[:len(name)-1])
}

// Lookup returns the state with the given name.
func (g *Game) Lookup(name string) (State, error) {
	g.names.once.Do(func() {
		g.names.index = make(map[string]State, g.NumStates())
		for s := range State(g.NumStates()) {
			g.names.index[g.Name(s)] = s
		}
	})
	if s, ok := g.names.index[name]; ok {
		return s, nil
	}
	const mostCompared = 10_000
	var known []string
	for s := range State(min(g.NumStates(), mostCompared)) {
		known = append(known, g.Name(s))
	}
	return 0, fmt.Errorf("unknown state %q (states are named like %q)%s", name, known[0], suggest.Closest(name, known))
}

// MoveName returns a name for m that no other action of s has or, for a disturbance, no other
// disturbance of s. Moves that share a name are "go#1", "go#2" in the model's order, and moves
// without one are "#1", "#2". Names that then collide are numbered again: "go", "go" and "go#1"
// are "go#1#1", "go#2" and "go#1#2".
func (g *Game) MoveName(s State, m Move) string {
	name, uses, place := g.Action(m), 0, 0
	for other, end := g.Moves(s); other < end; other++ {
		switch action := g.Action(other); {
		case (g.Cost(other) > 0) != (g.Cost(m) > 0):
		case action == name:
			if uses++; other == m {
				place = uses
			}
		case mayCollide(action, name) || mayCollide(name, action):
			moves, names := g.moveNames(s, g.Cost(m) > 0)
			return names[slices.Index(moves, m)]
		}
	}
	if uses == 1 && name != "" {
		return name
	}
	return name + "#" + strconv.Itoa(place)
}

// mayCollide reports whether numbering stem may give name.
func mayCollide(name, stem string) bool {
	return len(name) > len(stem) && name[len(stem)] == '#' && name[:len(stem)] == stem
}

// moveNames returns the actions or the disturbances of s, and their names.
func (g *Game) moveNames(s State, disturbances bool) (moves []Move, names []string) {
	for m, end := g.Moves(s); m < end; m++ {
		if (g.Cost(m) > 0) == disturbances {
			moves, names = append(moves, m), append(names, g.Action(m))
		}
	}
	namesakes.Number(names, "")
	return moves, names
}

// LookupAction returns the action of s whose [Game.MoveName] is name.
func (g *Game) LookupAction(s State, name string) (Move, error) {
	return g.lookupMove(s, name, false, "action")
}

// LookupDisturbance returns the disturbance of s whose [Game.MoveName] is name.
func (g *Game) LookupDisturbance(s State, name string) (Move, error) {
	return g.lookupMove(s, name, true, "disturbance")
}

func (g *Game) lookupMove(s State, name string, disturbance bool, noun string) (Move, error) {
	moves, known := g.moveNames(s, disturbance)
	if at := slices.Index(known, name); at >= 0 {
		return moves[at], nil
	}
	return NoMove, fmt.Errorf("state %s has no %s %q%s", g.Name(s), noun, name, suggest.Among(name, noun+"s", known))
}
