package solve

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/rational"
)

// Payoff says what the adversary gains from a run, and what it pays. It maximises price·gain − cost.
type Payoff struct {
	// Leader is the side that wants the run to end in a goal. An endless run is its worst outcome.
	Leader arena.Role
	Goal   []bool
	// AtGoal is the gain of a run that ends in a goal, and Endless that of any other.
	AtGoal, Endless int64
	// Earnings, unless nil, adds a gain for each move.
	Earnings *Earnings
	// Infinity, for a reward, is the sign of an infinite gain. If the leader does not want that, it is
	// the gain of an endless run, and the leader cannot give up. Otherwise the adversary leads, and
	// Player 1 has no moves. The states of Doomed, which may be nil, have that gain by its moves.
	Infinity int
	Doomed   *Target
	// Charged says whether a move's cost counts. No loop may have a mean payoff that tempts the leader.
	Charged bool
	// CanStop, unless nil, says where StopOwner may be offered a stop. Player 1 always is.
	CanStop   []bool
	StopOwner arena.Role

	// Stay, unless nil, holds the moves by which the adversary makes good its gain in a goal.
	Stay []arena.Move
	// Gains are held less Base, since floats resolve best what lies near zero. Below Scale, a gain
	// that is so held need not be accurate in relative terms.
	Base  int64
	Scale float64
}

// Reaching returns the payoff whose gain is the probability of violation, if the leader wants to
// reach the goal: the adversary because that violates, Player 1 because nothing else satisfies.
func Reaching(leader arena.Role, goal []bool) Payoff {
	if leader == arena.Adversary {
		return Payoff{Leader: leader, Goal: goal, AtGoal: 1}
	}
	return Payoff{Leader: leader, Goal: goal, Endless: 1, Base: 1}
}

// Earnings holds a gain for each move, as a place in a table.
type Earnings struct {
	Of    []int32
	Table *linear.Table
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

func (g *Game) endlessGain() int64 { return g.Endless - g.Base }

func (g *Game) cost(m arena.Move) int32 {
	if g.Charged {
		return g.arena.Cost[m]
	}
	return 0
}

// stepYield returns the gain and the cost of one move.
func (g *Game) stepYield(m arena.Move) linear.Pair {
	if g.Earnings != nil {
		return linear.Pair{g.Earnings.Table.Float[g.Earnings.Of[m]], float64(g.cost(m))}
	}
	return linear.Pair{0, float64(g.cost(m))}
}

// paysLeader reports whether m pays a leading Player 1, and so is progress wherever it goes.
func (g *Game) paysLeader(m arena.Move) bool {
	return g.Leader == arena.Controller && !g.averaged && g.Infinity == 0 && g.cost(m) > 0
}

// mayGiveUp reports whether the adversary may end the run with what an endless one gains.
func (g *Game) mayGiveUp() bool { return g.Leader == arena.Adversary && !g.averaged && !g.mustEnd() }

func (g *Game) canStop(side arena.Role, s arena.State) bool {
	return g.CanStop != nil && g.StopOwner == side && g.CanStop[s]
}
