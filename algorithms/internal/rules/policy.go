package rules

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/sweep"
)

// Options that are not moves.
const (
	Pass   = sweep.Pass   // the adversary leaves the state to Player 1
	Stop   = sweep.Stop   // the run ends with the state's stop
	GiveUp = sweep.GiveUp // a leading adversary ends the run as if it were endless
)

// Policy holds both sides' options by state. Controller is NoMove where she has none.
type Policy struct{ Adversary, Controller []arena.Move }

// Clone returns a copy that shares nothing with p.
func (p Policy) Clone() Policy { return Policy{slices.Clone(p.Adversary), slices.Clone(p.Controller)} }

// Played returns the option that takes effect in s.
func (p Policy) Played(s arena.State) arena.Move {
	if p.Adversary[s] == Pass {
		return p.Controller[s]
	}
	return p.Adversary[s]
}

// Of returns the options of one side.
func (p Policy) Of(side arena.Role) []arena.Move {
	if side == arena.Adversary {
		return p.Adversary
	}
	return p.Controller
}

// Playable returns the adversary's options as moves and passes: it idles where it gives up, stays
// in a goal, and makes the move that a stop stands for.
func (g *Analysis) Playable(options []arena.Move, stops []arena.Move) []arena.Move {
	moves := slices.Clone(options)
	for s, option := range moves {
		switch {
		case g.Stay != nil && g.Goal[s]:
			moves[s] = g.Stay[s]
		case option == GiveUp:
			moves[s] = g.Arena.Idle(g.Roles, arena.State(s))
		case option == Stop:
			moves[s] = stops[s]
		}
	}
	return moves
}
