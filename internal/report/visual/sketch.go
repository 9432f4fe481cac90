package visual

import (
	"fmt"
	"slices"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/model"
)

// sketch is the part of a game that a graph shows: the states that a run can visit until it is
// decided, in breadth-first order. The picture and the DOT file are two drawings of it.
type sketch struct {
	states   []sketchState
	branches int
	colours  palette
}

type sketchState struct {
	state  model.State
	depth  int
	margin algorithms.Margin
	moves  []sketchMove
}

type sketchMove struct {
	move  model.Move
	label string
	role  role
}

// role decides how a move is drawn.
type role uint8

const (
	otherAction role = iota
	chosenAction
	idleDisturbance
	usedDisturbance
)

var roleStyles = [...]struct {
	name, colour string
	width        float64
	dashed       bool
}{
	otherAction:     {"other action", "#8793a0", 1.2, false},
	chosenAction:    {"the strategy's action", curveBlue, 2.2, false},
	idleDisturbance: {"disturbance", "#8793a0", 1.2, true},
	usedDisturbance: {"disturbance of the cheapest attack", attackRed, 2.2, true},
}

// sketch returns nil if the game has more states or branches to show than the limits allow.
func (e *Explanation) sketch(mostStates, mostBranches int) *sketch {
	k, seen, used := &sketch{}, map[model.State]bool{}, map[model.Move]bool{}
	for _, h := range e.Hotspots {
		used[h.Move] = true
	}
	visit := func(s model.State, depth int) {
		if !seen[s] {
			seen[s] = true
			k.states = append(k.states, sketchState{state: s, depth: depth, margin: e.Subject.Margins[s]})
		}
	}
	for _, start := range e.Game.Initial() {
		visit(start.State, 0)
	}
	var margins []algorithms.Margin
	for i := 0; i < len(k.states); i++ {
		k.states[i].moves = e.sketchMoves(k.states[i], used)
		margins = append(margins, k.states[i].margin)
		for _, m := range k.states[i].moves {
			for b, end := e.Game.Branches(m.move); b < end; b++ {
				k.branches++
				visit(e.Game.Target(b), k.states[i].depth+1)
			}
		}
		if len(k.states) > mostStates || k.branches > mostBranches {
			return nil
		}
	}
	k.colours = newPalette(margins)
	return k
}

func (e *Explanation) sketchMoves(at sketchState, used map[model.Move]bool) []sketchMove {
	s := at.state
	if at.margin.Kind == algorithms.Won || at.margin.Kind == algorithms.Lost {
		return nil
	}
	chosen := played(e.Subject.Strategy, at.margin.Memory, s)
	for _, step := range e.Subject.Strategy.Steps(at.margin.Memory.Mode, s) {
		chosen = append(chosen, step.Choice...)
	}
	var moves []sketchMove
	for m, end := e.Game.Moves(s); m < end; m++ {
		drawn := sketchMove{move: m, label: e.Game.MoveName(s, m)}
		switch cost := e.Game.Cost(m); {
		case used[m]:
			drawn.role = usedDisturbance
		case cost > 0:
			drawn.role = idleDisturbance
		case e.Game.Controlled(s) && slices.ContainsFunc(chosen, func(share model.Share) bool { return share.Move == m }):
			drawn.role = chosenAction
		}
		if cost := e.Game.Cost(m); cost > 1 {
			drawn.label += fmt.Sprintf(" (cost %d)", cost)
		}
		moves = append(moves, drawn)
	}
	return moves
}
