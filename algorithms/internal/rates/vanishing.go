package rates

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rules"
)

// forceDisturbances is raiseMeans at the frequency 0, which the graph decides. Each round removes the
// states in which the adversary can go on for free, and those from which it may get there. If a round
// finds none, then in what is left Player 1 forces it to disturb for ever, and adopts the moves that do.
func forceDisturbances(p *problem.Problem, adopt func(*problem.Target) bool) (adversary []arena.Move) {
	a, n := p.Arena, arena.State(p.Arena.NumStates())
	adversary, removed := arena.Filled(int(n), rules.Pass), make([]bool, n)
	for s := range n {
		first, end := a.Moves(s)
		removed[s] = !slices.ContainsFunc(p.Roles[first:end], func(role arena.Role) bool { return role != arena.Off })
	}
	for {
		lured := a.Attract(p.Roles, arena.Adversary, func(s arena.State) bool { return removed[s] })
		for _, s := range lured.Order {
			if !removed[s] {
				removed[s], adversary[s] = true, lured.Via[s]
			}
		}
		if len(lured.Order) == int(n) {
			return adversary
		}
		roles, stuck := freeMovesAvoiding(p, removed)
		forced, found := a.Attract(roles, arena.Controller, func(s arena.State) bool { return stuck[s] }), false
		for s := range n {
			if !removed[s] && !forced.In[s] {
				removed[s], adversary[s], found = true, a.Avoiding(roles, arena.Adversary, s, forced.In), true
			}
		}
		if !found {
			adopt(&problem.Target{In: forced.In, Stay: forced.Via})
			return nil
		}
	}
}

// freeMovesAvoiding returns the roles of the free moves outside a set that cannot enter it, and the
// states outside it that have none.
func freeMovesAvoiding(p *problem.Problem, set []bool) (roles []arena.Role, stuck []bool) {
	a := p.Arena
	roles, stuck = make([]arena.Role, a.NumMoves()), make([]bool, a.NumStates())
	for s := range arena.State(a.NumStates()) {
		stuck[s] = !set[s]
		for m, end := a.Moves(s); m < end && !set[s]; m++ {
			if p.Roles[m] != arena.Off && a.Free(m) && !a.Enters(m, set) {
				roles[m], stuck[s] = p.Roles[m], false
			}
		}
	}
	return roles, stuck
}
