package evaluation

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

// OnlyInTheLimit decides the paper's case 2, where C breaks the objective by a tie. If no V_k does,
// it returns a memoryless strategy of Player 1 that keeps it so; otherwise nil.
//
// The paper tries as many layers as there are disturbances, which is too few in synthesis and with
// costs. Instead, this grows the set A of the states where some V_k equals C. To get there, the
// adversary may only use moves that conserve C.
func OnlyInTheLimit(goal Goal, a *arena.Arena, c Solution) []arena.Move {
	if !Initially(a, c.Harm).Equal(goal.Theta) {
		return nil
	}
	t := tie{Arena: a, attained: make([]bool, a.NumStates()), escape: arena.Filled(a.NumStates(), arena.NoMove)}
	for m, s := range a.Reverse().Owner {
		t.change = append(t.change, After(a, arena.Move(m), c.Harm).Cmp(c.Harm[s]))
	}
	least := Harm{Infinite: min(0, Sign(a))}
	for s, value := range c.Harm {
		t.attained[s] = value.Equal(least) || a.Outcome[s] != arena.Open
	}
	for before := []bool(nil); !slices.Equal(before, t.attained); {
		before = slices.Clone(t.attained)
		t.addDisturbances()
		t.attained = t.freeClosure()
	}
	if !slices.ContainsFunc(a.Initial, func(start arena.Start) bool { return !t.attained[start.State] }) {
		return nil
	}
	for s, controlled := range a.Controlled {
		if controlled && t.attained[s] {
			t.escape[s] = c.Moves[s]
		}
	}
	return t.escape
}

type tie struct {
	*arena.Arena
	change   []int        // by move, the sign of T·C − C(s)
	attained []bool       // the set A
	escape   []arena.Move // the action by which a Controlled state last stayed out of A
}

// addDisturbances adds the states with a conserving disturbance that leads into A for certain.
func (t *tie) addDisturbances() {
	for m, s := range t.Reverse().Owner {
		if move := arena.Move(m); !t.Free(move) && t.change[m] == 0 && Within(t.Arena, move, t.attained) {
			t.attained[s] = true
		}
	}
}

// freeClosure returns the states from which conserving free moves let the adversary stay among
// them for ever or reach A (reachability, cap), or reach A almost surely (safety, floor).
func (t *tie) freeClosure() []bool {
	kept := arena.Filled(t.NumStates(), true)
	for {
		progress := kept
		if t.EndlessWins {
			progress = t.approach(kept)
		}
		next := slices.Clone(kept)
		for s := range arena.State(t.NumStates()) {
			if kept[s] && !t.attained[s] {
				next[s], t.escape[s] = t.forces(s, kept, progress)
			}
		}
		if slices.Equal(next, kept) {
			return kept
		}
		kept = next
	}
}

// approach returns the states from which the adversary can reach A without leaving kept.
func (t *tie) approach(kept []bool) []bool {
	reached := slices.Clone(t.attained)
	for grown := true; grown; {
		grown = false
		for s := range arena.State(t.NumStates()) {
			if kept[s] && !reached[s] {
				reached[s], _ = t.forces(s, kept, reached)
				grown = grown || reached[s]
			}
		}
	}
	return reached
}

// forces reports whether, undisturbed, the move from s conserves C, stays within kept and may enter
// progress. If Player 1 can prevent that, it returns the action. One that raises C prevents
// nothing: after it, a large enough budget is worth more than C(s).
func (t *tie) forces(s arena.State, kept, progress []bool) (bool, arena.Move) {
	for m, end := t.Moves(s); m < end; m++ {
		if !t.Free(m) || t.change[m] > 0 {
			continue
		}
		good := t.change[m] == 0 && Within(t.Arena, m, kept) && t.Enters(m, progress)
		if t.Controlled[s] && !good {
			return false, m
		}
		if !t.Controlled[s] && good {
			return true, arena.NoMove
		}
	}
	return t.Controlled[s], arena.NoMove
}
