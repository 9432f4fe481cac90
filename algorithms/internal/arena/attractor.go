package arena

import "slices"

// Role says who may pick a move in a graph search.
type Role uint8

// The roles.
const (
	Off        Role = iota // nobody: the move is ignored
	Adversary              // the adversary, who decides first
	Controller             // Player 1, if the adversary passes
)

// Roles returns the role of every move: a disturbance has the given one, Off or Adversary.
func (a *Arena) Roles(disturbance Role) []Role {
	roles := make([]Role, a.NumMoves())
	for s := range State(a.NumStates()) {
		for m, end := a.Moves(s); m < end; m++ {
			switch {
			case !a.Free(m):
				roles[m] = disturbance
			case a.Controlled[s]:
				roles[m] = Controller
			default:
				roles[m] = Adversary
			}
		}
	}
	return roles
}

// Attraction is the set from which one side reaches a target with positive probability.
type Attraction struct {
	In    []bool
	Order []State // the set, targets first; each later state gets nearer by an earlier one
	// Via is that side's move towards the target. It is NoMove in a target, outside the set, where
	// the side has no move, and where the adversary gets there by passing.
	Via []Move
}

// Attract returns the states from which side reaches target with positive probability, whatever
// the other side does. A state that is no target and has no move stays outside.
func (a *Arena) Attract(roles []Role, side Role, target func(State) bool) Attraction {
	n, reverse := a.NumStates(), a.Reverse()
	result := Attraction{In: make([]bool, n), Order: make([]State, 0, n), Via: Filled(n, NoMove)}
	// By state, what keeps it out: the other side's moves that still avoid the set, and one more while
	// Player 1 is the side, has moves there, and none enters the set.
	obstacles, pending := make([]int32, n), slices.Clone(roles)
	for s := range State(n) {
		first, end := a.Moves(s)
		if result.In[s] = target(s); result.In[s] {
			result.Order = append(result.Order, s)
			clear(pending[first:end])
		}
		var counts [Controller + 1]int32
		for _, role := range pending[first:end] {
			counts[role]++
		}
		if obstacles[s] = counts[side.Opponent()]; side == Controller {
			obstacles[s] += min(1, counts[side])
		}
	}
	for next := 0; next < len(result.Order); next++ {
		for _, m := range reverse.Into(result.Order[next]) {
			role := pending[m]
			if role == Off {
				continue
			}
			s := reverse.Owner[m]
			if pending[m] = Off; role == side && result.Via[s] != NoMove {
				continue
			} else if role == side {
				result.Via[s] = m
			}
			if obstacles[s]--; obstacles[s] == 0 || side == Adversary && role == Adversary {
				result.In[s], result.Order = true, append(result.Order, s)
				clear(pending[a.FirstMove[s]:a.FirstMove[s+1]])
			}
		}
	}
	for s, in := range result.In {
		if !in {
			result.Via[s] = NoMove
		}
	}
	return result
}
