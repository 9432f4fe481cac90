package solve

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/rules"
)

// repair is the scratch space of makeProper.
type repair struct {
	trapped    []bool // by state: in the set at hand, and not yet known to get out
	exits      []bool // by move
	freed      []arena.State
	candidates []arena.State
	admits     func(arena.State, arena.Move) bool // unless nil, the options that the leader may change to
}

// makeProper changes the leader's policy until the run leaves the members almost surely, and
// returns the number of changes. It is an attractor that prefers the options already chosen.
func (r *run) makeProper(members []arena.State) (changes int) {
	changes = r.attractOut(members)
	for _, s := range members {
		if r.repair.trapped[s] { // only a leading adversary can be left without a way out
			r.repair.trapped[s], r.Adversary[s], changes = false, rules.GiveUp, changes+1
		}
	}
	return changes
}

// properAmongTies is makeProper by moves that are as good as the sweeps can tell. It reports whether they suffice.
func (r *run) properAmongTies(members []arena.State) (proper bool) {
	const tieWidth = 100
	w := &r.sweeper
	r.repair.admits = func(s arena.State, option arena.Move) bool {
		payoff, _ := r.estimate(s, option)
		here := w.Payoffs[s]
		return math.Abs(payoff-here) <= tieWidth*r.precision.Tolerance*(math.Abs(here)+w.Scale)
	}
	r.attractOut(members)
	r.repair.admits, proper = nil, true
	for _, s := range members {
		proper, r.repair.trapped[s] = proper && !r.repair.trapped[s], false
	}
	return proper
}

// attractOut leaves trapped the members that cannot get out.
func (r *run) attractOut(members []arena.State) (changes int) {
	w, reverse := &r.repair, r.Arena.Reverse()
	r.trap(members)
	for _, s := range members {
		r.reconsider(s)
	}
	for len(w.freed)+len(w.candidates) > 0 {
		if len(w.freed) == 0 {
			s := w.candidates[0]
			if w.candidates = w.candidates[1:]; w.trapped[s] {
				if option, found := r.bestWayOut(s); found {
					r.Of(r.Leader)[s], changes = option, changes+1
					r.reconsider(s)
				}
			}
			continue
		}
		t := w.freed[len(w.freed)-1]
		w.freed = w.freed[:len(w.freed)-1]
		if len(members) == 1 {
			break
		}
		for _, m := range reverse.Into(t) {
			if s := reverse.Owner[m]; w.trapped[s] && !w.exits[m] && r.Roles[m] != arena.Off {
				w.exits[m] = true
				r.reconsider(s)
			}
		}
	}
	return changes
}

func (r *run) trap(members []arena.State) {
	w := &r.repair
	if w.trapped == nil {
		w.trapped, w.exits = make([]bool, r.Arena.NumStates()), make([]bool, r.Arena.NumMoves())
	}
	w.freed, w.candidates = w.freed[:0], nil
	for _, s := range members {
		w.trapped[s] = true
	}
	for _, s := range members {
		for m, end := r.Arena.Moves(s); m < end; m++ {
			w.exits[m] = r.Roles[m] != arena.Off && (r.PaysLeader(m) || r.chanceOut(m) >= 0)
		}
	}
}

// chanceOut returns about how likely m is to reach a state that is not trapped; -1 if it cannot.
func (r *run) chanceOut(m arena.Move) float64 {
	chance := -1.0
	for b, end := r.Arena.Branches(m); b < end; b++ {
		if !r.repair.trapped[r.Arena.Target[b]] {
			chance = max(chance, 0) + r.Table.Float[r.Arena.Weight[b]]
		}
	}
	return chance
}

// reconsider frees s if the leader's option gets out, or notes that another one would.
func (r *run) reconsider(s arena.State) {
	w := &r.repair
	leaderExits, followerExits := false, true
	for m, end := r.Arena.Moves(s); m < end; m++ {
		if r.Roles[m] == r.Leader {
			leaderExits = leaderExits || w.exits[m]
		} else if r.Roles[m] != arena.Off {
			followerExits = followerExits && w.exits[m]
		}
	}
	option := r.Of(r.Leader)[s]
	out, couldBe := option < 0 || w.exits[option], leaderExits || r.offered(r.Leader, s)
	if r.Leader == arena.Controller {
		out, couldBe = out && followerExits, couldBe && followerExits
	} else {
		passes := followerExits && r.Controller[s] != arena.NoMove
		out, couldBe = out && (option != rules.Pass || passes), couldBe || passes
	}
	if out {
		w.trapped[s], w.freed = false, append(w.freed, s)
	} else if couldBe {
		w.candidates = append(w.candidates, s)
	}
}

// bestWayOut returns the leader's option that is likeliest to get out. It requires that one does,
// and fails only if that is not admitted.
func (r *run) bestWayOut(s arena.State) (best arena.Move, found bool) {
	best, bestChance := rules.Pass, -2.0
	admits := func(option arena.Move) bool { return r.repair.admits == nil || r.repair.admits(s, option) }
	if r.offered(r.Leader, s) && admits(rules.Stop) {
		best = rules.Stop
	}
	for m, end := r.Arena.Moves(s); m < end; m++ {
		if r.Roles[m] == r.Leader && r.repair.exits[m] && admits(m) {
			if chance := r.chanceOut(m); chance > bestChance {
				best, bestChance = m, chance
			}
		}
	}
	return best, best != rules.Pass || r.repair.admits == nil
}
