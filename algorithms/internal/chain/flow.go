package chain

import (
	"math"
	"math/rand/v2"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/internal/scc"
)

// Flow returns the move that carries values from s. One that is paid for is rare in a run, so there it is a free one.
func (c *Chain) Flow(s arena.State) arena.Move {
	if m := c.policy.Played(s); m >= 0 && (c.game.Charge(m) == 0 || c.game.Averaged) {
		return m
	}
	if m := c.policy.Controller[s]; m >= 0 {
		return m
	}
	return c.game.Arena.Idle(c.game.Roles, s)
}

// Downstream orders the members so that each comes after its likeliest successor under the policy.
func (c *Chain) Downstream(members []arena.State) []arena.State {
	if len(members) == 1 {
		return members
	}
	defer c.Number(members)()
	order := scc.Downstream(len(members), func(i arena.State) arena.State { return c.likeliest(members[i], c.Flow(members[i])) })
	for i, place := range order {
		order[i] = members[place]
	}
	return order
}

// likeliest returns the place of the other numbered state that m is likeliest to reach from s, or −1.
func (c *Chain) likeliest(s arena.State, m arena.Move) arena.State {
	next, chance := int32(-1), 0.0
	if m < 0 {
		return -1
	}
	for b, end := c.game.Arena.Branches(m); b < end; b++ {
		if t, p := c.game.Arena.Target[b], c.game.Table.Float[c.game.Arena.Weight[b]]; p > chance && t != s && c.Numbered(t) {
			next, chance = c.local[t], p
		}
	}
	return arena.State(next)
}

// Haunt is where a run under the policy settles, as a seeded random walk finds it. The mean cost is that
// of the excursions from an anchor, and those from a rarely visited one are too long for floats.
type Haunt struct {
	Anchor arena.State
	Yield  linear.Pair // of a mean step
}

// Rate returns the cost per gain.
func (h Haunt) Rate() float64 { return h.Yield[1] / h.Yield[0] }

// HauntFrom walks from s. It keeps the old anchor, which may be −1, unless another state is far busier.
func (c *Chain) HauntFrom(s, old arena.State, states int) Haunt {
	const farBusier = 4
	h, steps := Haunt{Anchor: -1}, int(100*math.Sqrt(float64(states)))
	chance, visits := rand.New(rand.NewPCG(1, 2)), map[arena.State]int{}
	for step := -steps; step < steps; step++ {
		m := c.policy.Played(s)
		if step >= 0 {
			gain, cost := c.game.StepYield(m)
			h.Yield = linear.Pair{h.Yield[0] + gain/float64(steps), h.Yield[1] + cost/float64(steps)}
			if visits[s]++; visits[s] > visits[h.Anchor] {
				h.Anchor = s
			}
		}
		b, end := c.game.Arena.Branches(m)
		for left := chance.Float64(); b+1 < end; b++ {
			if left -= c.game.Table.Float[c.game.Arena.Weight[b]]; left < 0 {
				break
			}
		}
		s = c.game.Arena.Target[b]
	}
	if farBusier*visits[old] >= visits[h.Anchor] {
		h.Anchor = old
	}
	return h
}
