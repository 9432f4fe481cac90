package rules

import (
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
)

// Infinite rewards are found by the graph alone, and no number ever stands for one: the moves that
// lead to them are switched off.

// Target is a set of states, with the moves by which one side gets its way there.
type Target struct {
	In   []bool
	Stay []arena.Move
}

// NewTarget returns the empty set.
func NewTarget(states int) *Target {
	return &Target{make([]bool, states), arena.Filled(states, arena.NoMove)}
}

// Has reports whether s is in the set. A nil set is empty.
func (t *Target) Has(s arena.State) bool { return t != nil && t.In[s] }

// MustEnd reports whether an endless run is infinitely bad for the leader.
func (g *Analysis) MustEnd() bool {
	return g.Infinity != 0 && (g.Infinity > 0) == (g.Leader == arena.Controller)
}

// findFinite keeps the states from which the leader can end the run almost surely, and the moves that stay there.
func (g *Analysis) findFinite() {
	a, given := g.Arena, g.Roles
	g.Roles = slices.Clone(given)
	for s := range arena.State(a.NumStates()) {
		if first, end := a.Moves(s); g.Doomed.Has(s) {
			clear(g.Roles[first:end])
		}
	}
	sure := a.AlmostSure(g.Roles, g.Leader, func(s arena.State) bool { return g.Goal[s] || g.canStop(g.Leader, s) })
	for s := range arena.State(a.NumStates()) {
		if g.Doomed.Has(s) {
			sure.Spoil[s] = g.Doomed.Stay[s]
		}
		if !sure.In[s] {
			g.markInfinite(s, given, g.Leader.Opponent(), sure.Spoil[s])
		}
	}
	for s := range arena.State(a.NumStates()) {
		switch {
		case g.Goal[s]:
			g.status[s] = certain
		case sure.In[s]:
			g.keepFinite(s)
			g.Start.Controller[s] = a.Avoiding(g.Roles, arena.Controller, s, nil)
			if g.Leader == arena.Controller {
				g.Start.Adversary[s] = g.CheapestOption(s)
			}
			if g.Start.Of(g.Leader)[s] = sure.Via[s]; g.canStop(g.Leader, s) {
				g.Start.Of(g.Leader)[s] = Stop
			}
		}
	}
}

// keepFinite switches off the moves of s that risk an infinite reward, or only repeat s for free. If
// Player 1 wants that and has such a move, the adversary cannot pass, and all her moves go.
func (g *Analysis) keepFinite(s arena.State) {
	a := g.Arena
	first, end := a.Moves(s)
	for m := first; m < end; m++ {
		targets := a.Targets(m)
		if g.Roles[m] == arena.Off || !a.Enters(m, g.infinite) && (len(targets) > 1 || targets[0] != s || g.Charge(m) > 0) {
			continue
		}
		if g.Roles[m] != g.Leader {
			g.threats = append(g.threats, m)
			for other := first; other < end; other++ {
				if g.Roles[other] == arena.Controller {
					g.Roles[other] = arena.Off
				}
			}
		}
		g.Roles[m] = arena.Off
	}
}

// findDoomed marks the states from which an adversary that alone has moves may get to a doomed one.
func (g *Analysis) findDoomed() {
	given := g.Roles
	lured := g.Arena.Attract(given, arena.Adversary, g.Doomed.Has)
	g.Roles = slices.Clone(given)
	for _, s := range lured.Order {
		if g.Doomed.Has(s) {
			lured.Via[s] = g.Doomed.Stay[s]
		}
		g.markInfinite(s, given, arena.Adversary, lured.Via[s])
	}
}

// markInfinite takes s out of the game. The side that wants an infinite reward gets it by the move.
func (g *Analysis) markInfinite(s arena.State, given []arena.Role, side arena.Role, move arena.Move) {
	if g.infinite == nil {
		g.infinite = make([]bool, len(g.status))
	}
	first, end := g.Arena.Moves(s)
	clear(g.Roles[first:end])
	g.status[s], g.infinite[s] = infinite, true
	if g.Start.Controller[s] = g.Arena.Avoiding(given, arena.Controller, s, nil); move != arena.NoMove {
		g.Start.Of(side)[s] = move
	}
	if g.Start.Played(s) == arena.NoMove {
		g.Start.Adversary[s] = g.Arena.Idle(given, s)
	}
}

// Infinite reports whether the reward from s is.
func (g *Analysis) Infinite(s arena.State) bool { return g.status[s] == infinite }

// InfiniteStates returns the states whose reward is, or nil if there is none.
func (g *Analysis) InfiniteStates() []bool { return g.infinite }

// Boundless reports whether the reward from the initial distribution is infinite.
func (g *Analysis) Boundless() bool { return g.Arena.StartsIn(g.infinite) }

// Defended adds to Player 1's moves the threats that have taken her others out of the game.
func (g *Analysis) Defended(controller []arena.Move) []arena.Move {
	if g.threats != nil {
		controller = slices.Clone(controller)
	}
	for _, m := range g.threats {
		controller[g.Arena.Reverse().Owner[m]] = m
	}
	return controller
}

// Risk returns the sign of the infinite gain that an option may lead to, or 0.
func (g *Analysis) Risk(option arena.Move) int {
	if option >= 0 && g.Arena.Enters(option, g.infinite) {
		return g.Infinity
	}
	return 0
}

// Pessimism returns a gain that is likely to be worse for a leader who must end the run than any
// that the members have. From 0, value iteration would take every cheap loop for a way out.
func (g *Analysis) Pessimism(members []arena.State) float64 {
	greatest := max(slices.Max(g.Earnings.Table.Float), -slices.Min(g.Earnings.Table.Float))
	return float64(g.Infinity) * greatest * float64(len(members))
}
