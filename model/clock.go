package model

import (
	"errors"
	"fmt"
	"slices"

	"github.com/brink/brink/rational"
)

// maxTicks leaves room to add a step's ticks to a reading.
const maxTicks = 1 << 60

// Clock measures a run in whole ticks. It counts the steps, or the reward collected in units of the
// greatest number that divides all rewards.
type Clock struct {
	rewards *Rewards
	unit    rational.Number
	ticks   []int64 // by place in rewards.values, at most maxTicks
}

// NewClock returns the clock of one of the game's reward structures or, for nil, that of its steps.
func NewClock(game *Game, rewards *Rewards) (*Clock, error) {
	c := &Clock{rewards: rewards, unit: rational.One()}
	if rewards == nil {
		return c, nil
	}
	if err := requireCountable(game, rewards); err != nil {
		return nil, err
	}
	var unit rational.Number
	for _, x := range rewards.values {
		for x = x.Abs(); !x.IsZero(); {
			unit, x = x, unit.Sub(unit.Div(x).Floor().Mul(x))
		}
	}
	if !unit.IsZero() {
		c.unit = unit
	}
	for _, x := range rewards.values {
		ticks, _ := c.Reach(x) // a step beyond every reading only has to pass them all
		c.ticks = append(c.ticks, ticks)
	}
	return c, nil
}

func requireCountable(game *Game, rewards *Rewards) error {
	if !slices.Contains(game.rewards, rewards) {
		return errors.New("the reward structure is that of another game")
	}
	if rewards.averaged {
		return fmt.Errorf("%w: a bound on the reward %q, which depends on the outcome of a move, of which only the mean is kept; "+
			"put the reward on states or on moves", ErrUnsupported, rewards.name)
	}
	for s := range State(game.NumStates()) {
		for m, end := game.Moves(s); m < end; m++ {
			if rewards.OfState(s).Sign() < 0 || rewards.OfMove(m).Sign() < 0 {
				return fmt.Errorf("%w: a bound on the reward %q, which is negative in state %s; C<=k takes rewards of any sign",
					ErrUnsupported, rewards.name, game.Name(s))
			}
		}
	}
	return nil
}

// Rewards returns the structure that the clock measures, or nil if it counts steps.
func (c *Clock) Rewards() *Rewards { return c.rewards }

// Ticks returns how far the clock advances when m is taken in s.
func (c *Clock) Ticks(s State, m Move) (ticks int64) {
	if c.rewards == nil {
		return 1
	}
	if int(s) < len(c.rewards.ofState) {
		ticks = c.ticks[c.rewards.ofState[s]]
	}
	if int(m) < len(c.rewards.ofMove) {
		ticks += c.ticks[c.rewards.ofMove[m]]
	}
	return min(ticks, maxTicks)
}

// Reading returns the steps or the reward that a number of ticks stands for.
func (c *Clock) Reading(ticks int64) rational.Number { return c.unit.Mul(rational.Int(ticks)) }

// Reach returns the fewest ticks whose reading is at least x.
func (c *Clock) Reach(x rational.Number) (int64, error) {
	if x.Sign() <= 0 {
		return 0, nil
	}
	ticks, ok := x.Div(c.unit).Ceil().Int64()
	if !ok || ticks >= maxTicks {
		return maxTicks, fmt.Errorf("%w: %s is 2^60 or more times the unit %s in which it is counted", ErrLimit, x.Short(), c.unit.Short())
	}
	return ticks, nil
}
