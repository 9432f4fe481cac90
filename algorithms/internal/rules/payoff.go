package rules

import (
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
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

// EndlessGain returns the gain of an endless run, less the base.
func (g *Analysis) EndlessGain() int64 { return g.Endless - g.Base }

// Charge returns what the adversary pays for m.
func (g *Analysis) Charge(m arena.Move) int32 {
	if g.Charged {
		return g.Arena.Cost[m]
	}
	return 0
}

// StepYield returns the gain and the cost of one move.
func (g *Analysis) StepYield(m arena.Move) (gain, cost float64) {
	if g.Earnings != nil {
		gain = g.Earnings.Table.Float[g.Earnings.Of[m]]
	}
	return gain, float64(g.Charge(m))
}

// PaysLeader reports whether m pays a leading Player 1, and so is progress wherever it goes.
func (g *Analysis) PaysLeader(m arena.Move) bool {
	return g.Leader == arena.Controller && !g.Averaged && g.Infinity == 0 && g.Charge(m) > 0
}

// MayGiveUp reports whether the adversary may end the run with what an endless one gains.
func (g *Analysis) MayGiveUp() bool {
	return g.Leader == arena.Adversary && !g.Averaged && !g.MustEnd()
}

func (g *Analysis) canStop(side arena.Role, s arena.State) bool {
	return g.CanStop != nil && g.StopOwner == side && g.CanStop[s]
}

// Earns reports whether m by itself moves the gain up, for the sign 1, or down.
func (g *Analysis) Earns(m arena.Move, sign int) bool {
	return g.Earnings != nil && g.Earnings.Table.Exact[g.Earnings.Of[m]].Sign() == sign
}
