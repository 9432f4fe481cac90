// Package solve solves one game with one payoff on an arena. It is the seam below every search:
// a [ladder.Precision] says whether the value is to be estimated, enclosed in proved bounds, or found exactly.
//
// In each state the adversary takes one of its own options or passes, and then Player 1 takes one of
// hers. One side, the leader, wants to end the run in a goal. It improves against a best response,
// and its policy is always proper: whatever the other side does for free, the run ends almost surely.
// Strict improvements keep it so.
package solve

import (
	"sync"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

// Game may be solved for many prices and stops, one at a time.
type Game struct {
	*rules.Analysis
	systems               chain.Systems
	compiled              *sync.Map // the rows of each large component, by its first member
	inFloats, inFractions *Solution // on plain terms
	raised                *Solution // the last that [Game.Raise] found by sweeps
}

// New analyses the graph of a game. It keeps the slices that it is given, which must not change.
func New(a *arena.Arena, roles []arena.Role, payoff rules.Payoff) *Game {
	return &Game{Analysis: rules.Analyse(a, roles, payoff), compiled: &sync.Map{}}
}

// Twin returns the same game, to be solved at the same time as g. Neither sees what the other learns
// about it from then on, so their solutions do not depend on timing.
func (g *Game) Twin() *Game {
	twin := *g
	twin.systems, twin.compiled = chain.Systems{}, &sync.Map{}
	for first, known := range g.compiled.Range {
		w := known.(*rows)
		same := &rows{Rows: w.Rows, first: w.first, follows: w.follows}
		same.sweeps.Store(w.sweeps.Load())
		twin.compiled.Store(first, same)
	}
	return &twin
}

// Shed frees what only speeds up the next solution.
func (g *Game) Shed() {
	g.compiled.Clear()
	g.systems = chain.Systems{}
}

// Point is a gain with its cost.
type Point struct{ Gain, Cost rational.Number }

// Payoff returns price·gain − cost.
func (p Point) Payoff(price rational.Number) rational.Number { return price.Mul(p.Gain).Sub(p.Cost) }

// Terms complete a payoff. The zero value has no stops, and a price of 0.
type Terms struct {
	Price rational.Number
	Stops *Stops
}

// Plain are the terms on which the payoff is the gain.
func Plain() Terms { return Terms{Price: rational.One()} }

func (t Terms) stopMoves() []arena.Move {
	if t.Stops == nil {
		return nil
	}
	return t.Stops.Moves
}
