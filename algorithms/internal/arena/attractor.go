package arena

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
	result := Attraction{In: make([]bool, n), Via: Filled(n, NoMove)}
	others := make([]int32, n) // the other side's moves that still avoid the set
	waits := make([]bool, n)   // Player 1 has moves here, and none enters the set yet
	for m, role := range roles {
		if s := reverse.Owner[m]; role == side {
			waits[s] = side == Controller
		} else if role != Off {
			others[s]++
		}
	}
	for s := range State(n) {
		if target(s) {
			result.In[s], result.Order = true, append(result.Order, s)
		}
	}
	entered := make([]bool, len(roles))
	for next := 0; next < len(result.Order); next++ {
		for _, m := range reverse.Into(result.Order[next]) {
			if roles[m] == Off || entered[m] || result.In[reverse.Owner[m]] {
				continue
			}
			s := reverse.Owner[m]
			if entered[m] = true; roles[m] != side {
				others[s]--
			} else if result.Via[s] == NoMove {
				result.Via[s], waits[s] = m, false
			}
			if others[s] == 0 && !waits[s] || side == Adversary && roles[m] == Adversary {
				result.In[s], result.Order = true, append(result.Order, s)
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
