// Package solve solves total-payoff games on an arena: in floats, with proved bounds, or exactly.
//
// The adversary maximises price·gain − cost. In each state it takes one of its own options or
// passes, and then Player 1 takes one of hers. One side, the leader, wants to end the run in a goal;
// an endless run pays nothing. So the gain is the probability of violation if the adversary leads,
// and that probability minus one if Player 1 does.
//
// The leader improves against an exact best response. Its policy is always proper: whatever the
// other side does for free, the run ends almost surely. Strict improvements keep it so.
package solve

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/scc"
)

// Options that are not moves.
const (
	Pass              = arena.NoMove // the adversary leaves the state to Player 1
	Stop   arena.Move = -2           // the run ends with the state's entry in [Stops]
	GiveUp arena.Move = -3           // a leading adversary ends the run with nothing
)

// Rules define a game on an arena. A state that is no goal and has no option pays nothing.
type Rules struct {
	Roles   []arena.Role
	Leader  arena.Role
	Goal    []bool
	Charged bool // whether a move's cost counts; Player 1 must not be able to incur costs for ever
	// CanStop, unless nil, says where StopOwner may be offered a stop. Player 1 always is.
	CanStop   []bool
	StopOwner arena.Role
}

// Natural returns the rules under which the adversary plays for violation of the arena's objective.
func Natural(a *arena.Arena, roles []arena.Role) Rules {
	if a.EndlessWins {
		return Rules{Roles: roles, Leader: arena.Adversary, Goal: a.Having(arena.Lost)}
	}
	return Rules{Roles: roles, Leader: arena.Controller, Goal: a.Having(arena.Won)}
}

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

func (p Policy) of(side arena.Role) []arena.Move {
	if side == arena.Adversary {
		return p.Adversary
	}
	return p.Controller
}

// status is what the graph alone says about a state.
type status uint8

const (
	live     status = iota
	hopeless        // the leader gets nothing
	certain         // the leader reaches a goal almost surely, at no cost
)

// Game is a set of rules after graph analysis. It may be solved for many prices and stops,
// one at a time.
type Game struct {
	Rules
	arena      *arena.Arena
	table      *linear.Table
	status     []status
	start      Policy // proper, and optimal in the states that are not live
	components scc.Components[arena.State]
	stages     []stage
	timed      bool // every move gains 1, as mean costs need
	systems    systemCache
}

// New analyses the graph of a game. It keeps the slices of the rules, which must not change.
func New(a *arena.Arena, rules Rules) *Game {
	g := blankGame(a, rules)
	g.findHopeless()
	if !g.Charged && g.CanStop == nil {
		g.findCertain()
	}
	owner := a.Reverse().Owner
	g.components = a.Components(func(m arena.Move) bool { return g.Roles[m] != arena.Off && g.status[owner[m]] == live })
	g.components.Sort()
	g.stages = g.schedule()
	return g
}

func blankGame(a *arena.Arena, rules Rules) *Game {
	n := a.NumStates()
	return &Game{
		Rules: rules, arena: a, table: linear.NewTable(a.Probabilities), status: make([]status, n),
		start: Policy{arena.Filled(n, Pass), arena.Filled(n, arena.NoMove)},
	}
}

// Twin returns the same game, to be solved at the same time as g.
func (g *Game) Twin() *Game {
	twin := *g
	twin.systems = systemCache{}
	return &twin
}

// Base returns what must be added to a gain to make it a probability of violation.
func (g *Game) Base() int64 {
	if g.Leader == arena.Controller {
		return 1
	}
	return 0
}

func (g *Game) goalGain() int64 { return 1 - 2*g.Base() }

func (g *Game) cost(m arena.Move) int32 {
	if g.Charged {
		return g.arena.Cost[m]
	}
	return 0
}

// rewards reports whether m pays a leading Player 1, and so is progress wherever it goes.
func (g *Game) rewards(m arena.Move) bool {
	return g.Leader == arena.Controller && !g.timed && g.cost(m) > 0
}

func (g *Game) canStop(side arena.Role, s arena.State) bool {
	return g.CanStop != nil && g.StopOwner == side && g.CanStop[s]
}

// findHopeless also sets the first policy.
func (g *Game) findHopeless() {
	a, roles := g.arena, g.Roles
	paid := make([]bool, a.NumStates()) // every move there rewards the leader
	if g.Charged && g.Leader == arena.Controller {
		roles = slices.Clone(roles)
		for s := range arena.State(a.NumStates()) {
			free := false
			for m, end := a.Moves(s); m < end; m++ {
				if roles[m] != arena.Off && g.rewards(m) {
					roles[m], paid[s] = arena.Off, true
				}
				free = free || roles[m] != arena.Off
			}
			paid[s] = paid[s] && !free
		}
	}
	hopeful := a.Attract(roles, g.Leader, func(s arena.State) bool { return g.Goal[s] || paid[s] || g.canStop(g.Leader, s) })
	follower := g.start.of(g.Leader.Opponent())
	for s := range arena.State(a.NumStates()) {
		g.startAt(s, hopeful.Via[s])
		if g.Leader == arena.Adversary && !g.Charged && g.CanStop == nil && hopeful.In[s] && !g.Goal[s] {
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
