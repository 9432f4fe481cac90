// Package solve solves one game with one payoff on an arena. It is the seam below every search:
// a [Precision] says whether the value is to be estimated, enclosed in proved bounds, or found exactly.
//
// In each state the adversary takes one of its own options or passes, and then Player 1 takes one of
// hers. One side, the leader, wants to end the run in a goal. It improves against a best response,
// and its policy is always proper: whatever the other side does for free, the run ends almost surely.
// Strict improvements keep it so.
package solve

import (
	"slices"
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/scc"
)

// status is what the graph alone says about a state.
type status uint8

const (
	live     status = iota
	hopeless        // the leader gets what an endless run does
	certain         // the leader reaches a goal almost surely, at no cost
	infinite        // the reward is
)

// Game is a payoff after graph analysis. It may be solved for many prices and stops, one at a time.
// A state that is no goal and has no option counts as an endless run.
type Game struct {
	Payoff
	Roles []arena.Role

	arena      *arena.Arena
	table      *linear.Table
	status     []status
	infinite   []bool       // by state; nil if there is none
	threats    []arena.Move // of Player 1, in finite states: the adversary must not let her take them
	start      Policy       // proper, and optimal in the states that are not live
	components scc.Components[arena.State]
	stages     []stage
	averaged   bool // the game serves to find mean costs, and has no end

	systems               systemCache
	compiled              *sync.Map // the rows of each large component, by its first member
	inFloats, inFractions *Solution // on plain terms
}

// New analyses the graph of a game. It keeps the slices that it is given, which must not change.
func New(a *arena.Arena, roles []arena.Role, payoff Payoff) *Game {
	g := blankGame(a, roles, payoff)
	switch {
	case g.mustEnd():
		g.findFinite()
	case g.Infinity != 0:
		g.findDoomed()
		g.findHopeless()
	default:
		if g.findHopeless(); !g.Charged && g.CanStop == nil {
			g.findCertain()
		}
	}
	owner := a.Reverse().Owner
	g.components = a.Components(func(m arena.Move) bool { return g.Roles[m] != arena.Off && g.status[owner[m]] == live })
	g.components.Sort()
	g.stages = g.schedule()
	return g
}

func blankGame(a *arena.Arena, roles []arena.Role, payoff Payoff) *Game {
	n := a.NumStates()
	return &Game{
		Payoff: payoff, Roles: roles, arena: a, table: linear.NewTable(a.Probabilities), status: make([]status, n),
		start: Policy{arena.Filled(n, Pass), arena.Filled(n, arena.NoMove)}, compiled: &sync.Map{},
	}
}

// Twin returns the same game, to be solved at the same time as g.
func (g *Game) Twin() *Game {
	twin := *g
	twin.systems = systemCache{}
	return &twin
}

// Live reports whether the graph alone does not give the value in s.
func (g *Game) Live(s arena.State) bool { return g.status[s] == live }

// Hopeless reports whether the leader gets no more from s than from an endless run.
func (g *Game) Hopeless(s arena.State) bool { return g.status[s] == hopeless }

// findHopeless also sets the first policy.
func (g *Game) findHopeless() {
	a, roles := g.arena, g.Roles
	paid := make([]bool, a.NumStates()) // the leader can be sure of some payment there
	if g.Charged && g.Leader == arena.Controller {
		roles = slices.Clone(roles)
		for s := range arena.State(a.NumStates()) {
			free := false
			for m, end := a.Moves(s); m < end; m++ {
				if roles[m] != arena.Off && g.paysLeader(m) {
					roles[m], paid[s] = arena.Off, true
				}
				free = free || roles[m] != arena.Off
			}
			paid[s] = paid[s] && !free
		}
	}
	for m := 0; g.Earnings != nil && m < len(roles); m++ {
		if roles[m] == g.Leader && g.earns(arena.Move(m), Above) {
			paid[a.Reverse().Owner[m]] = true
		}
	}
	hopeful := a.Attract(roles, g.Leader, func(s arena.State) bool { return g.Goal[s] || paid[s] || g.canStop(g.Leader, s) })
	follower := g.start.of(g.Leader.Opponent())
	for s := range arena.State(a.NumStates()) {
		if g.status[s] == infinite {
			continue
		}
		g.startAt(s, hopeful.Via[s])
		if g.Leader == arena.Adversary && !g.Charged && g.CanStop == nil && hopeful.In[s] && !g.Goal[s] && g.Infinity == 0 {
			g.start.Adversary[s] = hopeful.Via[s] // trying costs nothing
		}
		if g.Goal[s] {
			g.status[s] = certain
		} else if !hopeful.In[s] {
			g.status[s], follower[s] = hopeless, a.Avoiding(roles, g.Leader.Opponent(), s, hopeful.In)
		}
	}
}

func (g *Game) startAt(s arena.State, via arena.Move) {
	g.start.Controller[s] = g.arena.Avoiding(g.Roles, arena.Controller, s, nil)
	switch {
	case g.Leader == arena.Adversary:
		g.start.Adversary[s] = GiveUp
		return
	case g.canStop(arena.Controller, s):
		g.start.Controller[s] = Stop
	case via != arena.NoMove:
		g.start.Controller[s] = via
	}
	g.start.Adversary[s] = g.cheapestOption(s)
}

// cheapestOption returns a way for the adversary to spend nothing in s, if it has one.
func (g *Game) cheapestOption(s arena.State) arena.Move {
	option := Pass
	for m, end := g.arena.Moves(s); m < end && g.start.Controller[s] == arena.NoMove; m++ {
		if g.Roles[m] == arena.Adversary && (option == Pass || g.arena.Cost[m] < g.arena.Cost[option]) {
			option = m
		}
	}
	return option
}

// findCertain only saves numerical work, so it may give up.
func (g *Game) findCertain() {
	const mostRounds = 12
	sure := g.arena.AlmostSure(g.Roles, g.Leader, func(s arena.State) bool { return g.Goal[s] }, mostRounds)
	if sure == nil {
		return
	}
	for _, s := range sure.Order {
		if !g.Goal[s] {
			g.status[s], g.start.of(g.Leader)[s] = certain, sure.Via[s]
		}
	}
}

// Decided reports whether the graph alone gives the value at the initial distribution.
func (g *Game) Decided() bool {
	return !slices.ContainsFunc(g.arena.Initial, func(start arena.Start) bool { return g.status[start.State] == live })
}
