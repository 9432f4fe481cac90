package chain

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/rules"
)

// repair is the scratch space of [Chain.MakeProper].
type repair struct {
	trapped    []bool // by state: in the set at hand, and not yet known to get out
	confined   []bool // by move of a trapped state: it is in the game, and not yet known to get out
	freed      []arena.State
	candidates []arena.State
	rest       []arena.State
	admits     func(arena.State, arena.Move) bool // unless nil, the options that the leader may change to
}

// MakeProper changes the leader's policy until the run leaves the members almost surely, and
// returns the number of changes. It is an attractor that prefers the options already chosen.
func (c *Chain) MakeProper(members []arena.State) (changes int) {
	changes = c.attractOut(members)
	for _, s := range members {
		if c.repair.trapped[s] { // only a leading adversary can be left without a way out
			c.repair.trapped[s], c.policy.Adversary[s], changes = false, rules.GiveUp, changes+1
		}
	}
	return changes
}

// MakeProperBy is [Chain.MakeProper] by the admitted options alone. It reports whether they suffice.
func (c *Chain) MakeProperBy(members []arena.State, admits func(s arena.State, option arena.Move) bool) (proper bool) {
	c.repair.admits = admits
	c.attractOut(members)
	c.repair.admits, proper = nil, true
	for _, s := range members {
		proper, c.repair.trapped[s] = proper && !c.repair.trapped[s], false
	}
	return proper
}

// attractOut leaves trapped the members that cannot get out.
func (c *Chain) attractOut(members []arena.State) (changes int) {
	w, reverse := &c.repair, c.game.Arena.Reverse()
	c.trap(members)
	for len(w.freed)+len(w.candidates) > 0 {
		if len(w.freed) == 0 {
			s := w.candidates[0]
			if w.candidates = w.candidates[1:]; w.trapped[s] {
				if option, found := c.bestWayOut(s); found {
					c.policy.Of(c.game.Leader)[s], changes = option, changes+1
					c.reconsider(s)
				}
			}
			continue
		}
		t := w.freed[len(w.freed)-1]
		w.freed = w.freed[:len(w.freed)-1]
		for _, m := range reverse.Into(t) {
			if w.confined[m] {
				if w.confined[m] = false; w.trapped[reverse.Owner[m]] {
					c.reconsider(reverse.Owner[m])
				}
			}
		}
	}
	return changes
}

// trap starts the attractor. While passes over the members free many, they are faster than a search backwards.
func (c *Chain) trap(members []arena.State) {
	const statesPerFreed = 4
	w, a := &c.repair, c.game.Arena
	if w.trapped == nil {
		w.trapped, w.confined = make([]bool, a.NumStates()), make([]bool, a.NumMoves())
	}
	for _, s := range members {
		w.trapped[s] = true
	}
	free := func(t arena.State) bool { return !w.trapped[t] }
	for w.rest = append(w.rest[:0], members...); ; {
		w.freed, w.candidates = w.freed[:0], nil
		slices.Reverse(w.rest)
		for _, s := range w.rest {
			for m, end := a.Moves(s); m < end; m++ {
				w.confined[m] = c.game.Roles[m] != arena.Off && !c.game.PaysLeader(m) && !slices.ContainsFunc(a.Targets(m), free)
			}
			c.reconsider(s)
		}
		if w.rest = slices.DeleteFunc(w.rest, free); statesPerFreed*len(w.freed) <= len(w.rest) {
			return
		}
	}
}

// chanceOut returns about how likely m is to reach a state that is not trapped; -1 if it cannot.
func (c *Chain) chanceOut(m arena.Move) float64 {
	chance := -1.0
	for b, end := c.game.Arena.Branches(m); b < end; b++ {
		if !c.repair.trapped[c.game.Arena.Target[b]] {
			chance = max(chance, 0) + c.game.Table.Float[c.game.Arena.Weight[b]]
		}
	}
	return chance
}

// reconsider frees s if the leader's option gets out, or notes that another one would.
func (c *Chain) reconsider(s arena.State) {
	w := &c.repair
	leaderExits, followerExits := false, true
	for m, end := c.game.Arena.Moves(s); m < end; m++ {
		if c.game.Roles[m] == c.game.Leader {
			leaderExits = leaderExits || !w.confined[m]
		} else if c.game.Roles[m] != arena.Off {
			followerExits = followerExits && !w.confined[m]
		}
	}
	option := c.policy.Of(c.game.Leader)[s]
	out, couldBe := option < 0 || c.game.Roles[option] != arena.Off && !w.confined[option], leaderExits || c.Offered(c.game.Leader, s)
	if c.game.Leader == arena.Controller {
		out, couldBe = out && followerExits, couldBe && followerExits
	} else {
		passes := followerExits && c.policy.Controller[s] != arena.NoMove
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
func (c *Chain) bestWayOut(s arena.State) (best arena.Move, found bool) {
	best, bestChance := rules.Pass, -2.0
	admits := func(option arena.Move) bool { return c.repair.admits == nil || c.repair.admits(s, option) }
	if c.Offered(c.game.Leader, s) && admits(rules.Stop) {
		best = rules.Stop
	}
	for m, end := c.game.Arena.Moves(s); m < end; m++ {
		if c.game.Roles[m] == c.game.Leader && !c.repair.confined[m] && admits(m) {
			if chance := c.chanceOut(m); chance > bestChance {
				best, bestChance = m, chance
			}
		}
	}
	return best, best != rules.Pass || c.repair.admits == nil
}
