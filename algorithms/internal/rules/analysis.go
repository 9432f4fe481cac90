// Package rules states a game: the moves of each side, and a payoff, which is data. It also finds what the
// graph alone decides, which needs no arithmetic.
package rules

import (
	"slices"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/internal/scc"
)

// status is what the graph alone says about a state.
type status uint8

const (
	live     status = iota
	hopeless        // the leader gets what an endless run does
	certain         // the leader reaches a goal almost surely, at no cost
	infinite        // the reward is
)

// Analysis is a payoff with what the graph alone decides about it.
// A state that is no goal and has no option counts as an endless run.
type Analysis struct {
	Payoff
	Roles []arena.Role

	Arena      *arena.Arena
	Table      *linear.Table
	status     []status
	infinite   []bool       // by state; nil if there is none
	threats    []arena.Move // of Player 1, in finite states: the adversary must not let her take them
	Start      Policy       // proper, and optimal in the states that are not live
	Components scc.Components[arena.State]
	Stages     []Stage
	MayIdle    bool // the adversary follows, and is charged, but nowhere has to pay
	Averaged   bool // the game serves to find mean costs, and has no end
}

// Analyse reads the graph of a game. It keeps the slices that it is given, which must not change.
func Analyse(a *arena.Arena, roles []arena.Role, payoff Payoff) *Analysis {
	g := blank(a, roles, payoff)
	var early sync.WaitGroup
	if g.Infinity == 0 && !g.Charged && a.NumStates() >= smallestShared { // the roles are final, so another core can start
		early.Go(func() { g.Components = g.componentsOf(func(s arena.State) bool { return !g.Goal[s] }) })
	}
	switch {
	case g.MustEnd():
		g.findFinite()
	case g.Infinity != 0:
		g.findDoomed()
		g.findHopeless()
	default:
		if hopeful := g.findHopeless(); !g.Charged && g.CanStop == nil && g.Earnings == nil {
			g.findCertain(hopeful)
		}
	}
	if early.Wait(); g.Components.Of == nil || g.splitsComponent() {
		g.Components = g.componentsOf(g.Live)
	}
	g.Stages = g.schedule()
	return g
}

// smallestShared is the size from which an arena is worth another core.
const smallestShared = 4096 / ladder.Shrink

// componentsOf returns the strongly connected components if only some states keep their moves.
func (g *Analysis) componentsOf(moving func(arena.State) bool) scc.Components[arena.State] {
	components := g.Arena.Components(func(s arena.State, m arena.Move) bool { return g.Roles[m] != arena.Off && moving(s) })
	components.Sort()
	return components
}

// splitsComponent reports whether some component has both live states and others.
func (g *Analysis) splitsComponent() bool {
	for s, c := range g.Components.Of {
		if g.Live(arena.State(s)) != g.Live(g.Components.Members(int(c))[0]) {
			return true
		}
	}
	return false
}

// ForMeans returns the game without an end in which one side stays in the end components, and pays per
// earning. It starts with the moves whose cost it likes best.
func ForMeans(a *arena.Arena, ends arena.EndComponents, side arena.Role, per *Earnings) *Analysis {
	g := blank(a, make([]arena.Role, a.NumMoves()), Payoff{Leader: side, Earnings: per, Charged: true})
	g.Averaged = true
	moves, owner := g.Start.Of(side), a.Reverse().Owner
	for m, inside := range ends.Inside {
		if s := owner[m]; inside {
			if moves[s] < 0 || (a.Cost[m] < a.Cost[moves[s]]) == (side == arena.Adversary) {
				moves[s] = arena.Move(m)
			}
			g.Roles[m] = side
		}
	}
	return g
}

func blank(a *arena.Arena, roles []arena.Role, payoff Payoff) *Analysis {
	n := a.NumStates()
	return &Analysis{
		Payoff: payoff, Roles: roles, Arena: a, Table: linear.NewTable(a.Probabilities), status: make([]status, n),
		Start: Policy{arena.Filled(n, Pass), arena.Filled(n, arena.NoMove)},
	}
}

// Live reports whether the graph alone does not give the value in s.
func (g *Analysis) Live(s arena.State) bool { return g.status[s] == live }

// Certain reports whether the leader is sure to reach a goal from s, at no cost.
func (g *Analysis) Certain(s arena.State) bool { return g.status[s] == certain }

// Hopeless reports whether the leader gets no more from s than from an endless run.
func (g *Analysis) Hopeless(s arena.State) bool { return g.status[s] == hopeless }

// findHopeless also sets the first policy. It returns the other states.
func (g *Analysis) findHopeless() arena.Attraction {
	a, roles := g.Arena, g.Roles
	paid := make([]bool, a.NumStates()) // the leader can be sure of some payment there
	if g.Charged && g.Leader == arena.Controller {
		roles = slices.Clone(roles)
		for s := range arena.State(a.NumStates()) {
			free := false
			for m, end := a.Moves(s); m < end; m++ {
				if roles[m] != arena.Off && g.PaysLeader(m) {
					roles[m], paid[s] = arena.Off, true
				}
				free = free || roles[m] != arena.Off
			}
			paid[s] = paid[s] && !free
		}
		g.MayIdle = !slices.Contains(paid, true)
	}
	for m := 0; g.Earnings != nil && m < len(roles); m++ {
		if roles[m] == g.Leader && g.Earns(arena.Move(m), 1) {
			paid[a.Reverse().Owner[m]] = true
		}
	}
	hopeful := a.Attract(roles, g.Leader, func(s arena.State) bool { return g.Goal[s] || paid[s] || g.canStop(g.Leader, s) })
	follower := g.Start.Of(g.Leader.Opponent())
	for s := range arena.State(a.NumStates()) {
		if g.status[s] == infinite {
			continue
		}
		g.startAt(s, hopeful.Via[s])
		if g.Leader == arena.Adversary && !g.Charged && g.CanStop == nil && hopeful.In[s] && !g.Goal[s] && g.Infinity == 0 {
			g.Start.Adversary[s] = hopeful.Via[s] // trying costs nothing
		}
		if g.Goal[s] {
			g.status[s] = certain
		} else if !hopeful.In[s] {
			g.status[s], follower[s] = hopeless, a.Avoiding(roles, g.Leader.Opponent(), s, hopeful.In)
		}
	}
	return hopeful
}

func (g *Analysis) startAt(s arena.State, via arena.Move) {
	g.Start.Controller[s] = g.Arena.Avoiding(g.Roles, arena.Controller, s, nil)
	switch {
	case g.Leader == arena.Adversary:
		g.Start.Adversary[s] = GiveUp
		return
	case g.canStop(arena.Controller, s):
		g.Start.Controller[s] = Stop
	case via != arena.NoMove:
		g.Start.Controller[s] = via
	}
	g.Start.Adversary[s] = g.CheapestOption(s)
}

// CheapestOption returns a way for the adversary to spend nothing in s, if it has one.
func (g *Analysis) CheapestOption(s arena.State) arena.Move {
	option := Pass
	for m, end := g.Arena.Moves(s); m < end && g.Start.Controller[s] == arena.NoMove; m++ {
		if g.Roles[m] == arena.Adversary && (option == Pass || g.Arena.Cost[m] < g.Arena.Cost[option]) {
			option = m
		}
	}
	return option
}

// findCertain only saves numerical work, so it may give up.
func (g *Analysis) findCertain(hopeful arena.Attraction) {
	const mostRounds = 12
	sure := g.Arena.Narrow(hopeful, g.Roles, g.Leader, func(s arena.State) bool { return g.Goal[s] }, mostRounds)
	if sure == nil {
		return
	}
	for _, s := range sure.Order {
		if !g.Goal[s] {
			g.status[s], g.Start.Of(g.Leader)[s] = certain, sure.Via[s]
		}
	}
}

// Decided reports whether the graph alone gives the value at the initial distribution.
func (g *Analysis) Decided() bool {
	return !slices.ContainsFunc(g.Arena.Initial, func(start arena.Start) bool { return g.status[start.State] == live })
}
