package model

import (
	"fmt"
	"strconv"
	"sync"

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
// without one are "#1", "#2".
func (g *Game) MoveName(s State, m Move) string {
	name, namesakes, place := g.Action(m), 0, 0
	for other, end := g.Moves(s); other < end; other++ {
		if g.Action(other) == name && (g.Cost(other) > 0) == (g.Cost(m) > 0) {
			if namesakes++; other == m {
				place = namesakes
			}
		}
	}
	return numbered(name, place, namesakes)
}

func numbered(name string, place, namesakes int) string {
	if namesakes == 1 && name != "" {
		return name
	}
	return name + "#" + strconv.Itoa(place)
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
	var known []string
	namesakes, places := map[string]int{}, map[string]int{}
	for m, end := g.Moves(s); m < end; m++ {
		if (g.Cost(m) > 0) == disturbance {
			namesakes[g.Action(m)]++
		}
	}
	for m, end := g.Moves(s); m < end; m++ {
		if (g.Cost(m) > 0) != disturbance {
			continue
		}
		action := g.Action(m)
		places[action]++
		if known = append(known, numbered(action, places[action], namesakes[action])); known[len(known)-1] == name {
			return m, nil
		}
	}
	return NoMove, fmt.Errorf("state %s has no %s %q%s", g.Name(s), noun, name, suggest.Among(name, noun+"s", known))
}
