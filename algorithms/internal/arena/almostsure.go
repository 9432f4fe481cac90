package arena

import (
	"math"
	"slices"
)

// Certainty is the set from which one side reaches a target with probability one.
type Certainty struct {
	Attraction
	// Spoil is, outside the set, the move by which the other side keeps that chance below one. It is
	// NoMove where any move of Player 1 will do, and where the adversary passes.
	Spoil []Move
}

// Opponent returns the other side.
func (r Role) Opponent() Role { return Adversary + Controller - r }

// AlmostSure returns the states from which side reaches target almost surely.
func (a *Arena) AlmostSure(roles []Role, side Role, target func(State) bool) *Certainty {
	return a.Narrow(a.Attract(roles, side, target), roles, side, target, math.MaxInt)
}

// Narrow is [Arena.AlmostSure], given the attraction of the target. Each round removes a state, so it
// ends; after maxRounds it gives up, and returns nil.
func (a *Arena) Narrow(hopeful Attraction, roles []Role, side Role, target func(State) bool, maxRounds int) *Certainty {
	roles = slices.Clone(roles)
	for s := range State(a.NumStates()) {
		if target(s) {
			a.switchOff(roles, s, Adversary, Controller)
		}
	}
	spoil, removed := Filled(a.NumStates(), NoMove), 0
	for range maxRounds {
		if a.NumStates()-len(hopeful.Order) == removed {
			return &Certainty{hopeful, spoil}
		}
		lost := a.Attract(roles, side.Opponent(), func(s State) bool { return !hopeful.In[s] })
		for _, s := range lost.Order {
			if spoil[s] == NoMove {
				if spoil[s] = lost.Via[s]; !hopeful.In[s] {
					spoil[s] = a.Avoiding(roles, side.Opponent(), s, hopeful.In)
				}
			}
			a.switchOff(roles, s, Adversary, Controller)
		}
		a.forbidEntering(roles, side, lost.Order, spoil)
		hopeful, removed = a.Attract(roles, side, target), len(lost.Order)
	}
	return nil
}

// forbidEntering switches off the moves into the lost states. The adversary may no longer pass
// where Player 1 has such a move.
func (a *Arena) forbidEntering(roles []Role, side Role, lost []State, spoil []Move) {
	reverse := a.Reverse()
	for _, t := range lost {
		for _, m := range reverse.Into(t) {
			if s := reverse.Owner[m]; side == Adversary && roles[m] == Controller {
				spoil[s] = m
				a.switchOff(roles, s, Controller)
			}
			roles[m] = Off
		}
	}
}

func (a *Arena) switchOff(roles []Role, s State, sides ...Role) {
	for m, end := a.Moves(s); m < end; m++ {
		if slices.Contains(sides, roles[m]) {
			roles[m] = Off
		}
	}
}

// Avoiding returns the first move of a side in s that cannot enter the set, or NoMove. A nil set is empty.
func (a *Arena) Avoiding(roles []Role, side Role, s State, set []bool) Move {
	for m, end := a.Moves(s); m < end; m++ {
		if roles[m] == side && !a.Enters(m, set) {
			return m
		}
	}
	return NoMove
}
