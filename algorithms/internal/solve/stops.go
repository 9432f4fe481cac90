package solve

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/inductive"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
	"github.com/brink/brink/rational"
)

// Stops says where a stop is on offer, and what it yields. Its gains are held less the payoff's base.
type Stops struct {
	Offered []bool
	Vector
	// Moves, if the stops are the adversary's, holds the move that each stands for.
	Moves []arena.Move
	// Doomed, under a cap, holds the states whose stop is infinite. It is then not offered.
	Doomed *rules.Target

	costly  bool
	rounded bool // a gain is only a bound
}

// NewStops returns a table without offers. One made for floats serves no other precision.
func NewStops(states int, precision ladder.Precision) *Stops {
	return &Stops{Offered: make([]bool, states), Vector: newVector(states, precision, false)}
}

// Offer sets the stop in s.
func (t *Stops) Offer(s arena.State, gain, cost linear.Value) {
	t.Offered[s], t.costly = true, t.costly || cost.Sign() != 0
	t.set(s, gain, cost)
}

// Exits offers, in each state, the best disturbance as a stop. A disturbance yields the expectation
// of the bound that after returns for its cost, rounded in direction d; with nil it is not on offer.
// The table is written over old, unless that is nil.
func (g *Game) Exits(old *Stops, d Direction, precision ladder.Precision, after func(cost int32) *Bound) *Stops {
	a, t := g.Arena, old
	if t == nil {
		t = NewStops(a.NumStates(), precision)
		t.Moves = make([]arena.Move, a.NumStates())
	}
	if g.Infinity > 0 {
		t.Doomed = rules.NewTarget(a.NumStates())
	}
	if precision.Method == ladder.Estimate {
		d = Below // so that rounding alone does not raise one layer above the last
	}
	var bound *Bound
	var sum linear.Sum
	grid, lastCost := linear.Grid{}, int32(0)
	if t.rounded = precision.InFloats(); precision.Bits > 0 {
		grid = linear.NewGrid(precision.Bits)
	}
	for s := range arena.State(a.NumStates()) {
		t.Offered[s] = false
		for m, end := a.Moves(s); m < end; m++ {
			if cost := a.Cost[m]; cost > 0 && cost != lastCost {
				bound, lastCost = after(cost), cost
			}
			if a.Free(m) || bound == nil || t.Doomed.Has(s) {
				continue
			}
			if a.Enters(m, bound.Infinite) {
				t.doom(s, m)
			} else if bound.Exact == nil {
				if gain := inductive.Expect(g.Analysis, d.Side(), m, bound.Floats); !t.Offered[s] || gain > t.Floats[s][0] {
					t.Offered[s], t.Moves[s], t.Floats[s][0] = true, m, gain
				}
			} else if gain := g.Expect(&sum, m, bound.Exact); !t.Offered[s] || gain.Cmp(t.Gain[s]) > 0 {
				t.Moves[s] = m
				t.Offer(s, gain, linear.Value{})
			}
		}
		if t.Offered[s] && precision.Bits > 0 {
			gain, same := grid.Round(t.Gain[s], d == Above)
			t.rounded = t.rounded || !same
			t.Offer(s, gain, linear.Value{})
		}
	}
	return t
}

// doom notes a disturbance that risks an infinite reward. Under a floor that is just no offer.
func (t *Stops) doom(s arena.State, m arena.Move) {
	if t.Doomed != nil {
		t.Offered[s], t.Doomed.In[s], t.Doomed.Stay[s] = false, true, m
	}
}

// Expect returns what m earns plus the expectation of the gains after it. The sum is scratch space.
func (g *Game) Expect(sum *linear.Sum, m arena.Move, gains []linear.Value) linear.Value {
	if sum.Reset(); g.Earnings != nil {
		sum.Add(g.Earnings.Table.Exact[g.Earnings.Of[m]], linear.Of(rational.One()))
	}
	for b, end := g.Arena.Branches(m); b < end; b++ {
		sum.Add(g.Arena.Probability(b), gains[g.Arena.Target[b]])
	}
	return sum.Value()
}

// Exceed reports whether some stop yields more than the bound in its state.
func (t *Stops) Exceed(bound *Bound) bool {
	for s, offered := range t.Offered {
		if bound.IsInfinite(arena.State(s)) {
			if offered && bound.Infinity < 0 {
				return true
			}
		} else if t.Doomed.Has(arena.State(s)) ||
			offered && (t.Gain == nil && t.Floats[s][0] > bound.Floats[s] || t.Gain != nil && t.Gain[s].Cmp(bound.Exact[s]) > 0) {
			return true
		}
	}
	return false
}
