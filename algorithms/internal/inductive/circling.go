package inductive

import (
	"context"
	"math"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/chain"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/linear"
	"github.com/brink/brink/algorithms/internal/rules"
)

// circling notes the states that are corrected again and again. Corrections go round among them for as
// long as a run would, so elimination finds where they end. That is only another guess, and is not trusted.
type circling struct {
	states  []arena.State
	times   []uint8      // by state, its corrections, up to oftenCorrected
	demands []arena.Move // by state, the option that last moved it
	cramped []float32    // by state, the part of its room that elimination could not give it
	chain   *chain.Chain
	// The corrections so far, and how many there must be before a large block is tried again.
	work, due int
}

const (
	oftenCorrected       = 3
	roundsPerElimination = max(4, 16/ladder.Shrink)
	leastRoom            = 0x1p-50 // it outlasts the rounding of a payoff
)

func newCircling(game *rules.Analysis) circling {
	n := game.Arena.NumStates()
	c := circling{times: make([]uint8, n), demands: make([]arena.Move, n), cramped: make([]float32, n)}
	c.chain = chain.New(game, rules.Policy{Adversary: c.demands, Controller: c.demands}, nil)
	return c
}

// worthAnother reports whether a component is to get another round of corrections. Late rounds mostly have few.
func (c *circling) worthAnother(round, states int) bool {
	const mostRounds, correctionsPerState, anyway = 10_000, 200, 2_000_000
	return round < mostRounds && c.work < anyway+correctionsPerState*states
}

func (c *circling) note(s arena.State, option arena.Move) {
	if c.demands[s], c.work = option, c.work+1; c.times[s] < oftenCorrected {
		if c.times[s]++; c.times[s] == oftenCorrected {
			c.states = append(c.states, s)
		}
	}
}

// endCircling moves the circling states at once, until each one's move leaves it the relative room. Those
// that it moves are still noted, so that a block can grow until it holds all states that a run comes back from.
func (v *Vector) endCircling(ctx context.Context, room float64) {
	const largestSmall, correctionsPerState = 1024 / ladder.Shrink, 16
	c := &v.circling
	blocks, _ := c.chain.Blocks(c.states)
	c.states = nil
	unsettled := func(s arena.State) bool { return !v.holds[s] }
	for block := range blocks {
		earned := len(block) <= largestSmall || c.work >= c.due+correctionsPerState*len(block)
		settled := !slices.ContainsFunc(block, unsettled)
		// A large block that has settled is kept too, since it would grow back only by a few states at a time.
		if settled && len(block) > largestSmall || !settled && earned && c.demands[block[0]] >= 0 && v.solveBlock(ctx, block, room) {
			c.states = append(c.states, block...)
			continue
		}
		for _, s := range block {
			c.times[s] = 0
		}
	}
}

// solveBlock gives up if that would cost much more than the corrections have. As in a correction, nothing
// goes beyond the furthest successor unless a move pushes it there.
func (v *Vector) solveBlock(ctx context.Context, block []arena.State, room float64) (solved bool) {
	const operationsPerCorrection, stepsWithRoom = 32, 4096
	c := &v.circling
	defer c.chain.Number(block)()
	// Each pair is what the move lacks to hold at all, and what more for the room.
	lacks, steps := make([]linear.Pair, len(block)), arena.Filled(len(block), linear.Pair{math.Inf(1)})
	limit, leaks := math.Inf(-1), false
	for i, s := range block {
		m, size := c.demands[s], math.Abs(v.Payoffs[s])+v.Scale
		drift := v.weigh(s, m).drift + leastRoom*size
		lacks[i] = linear.Pair{max(0, drift), max(0, drift+room*size) - max(0, drift)}
		for _, t := range v.Game.Arena.Targets(m) {
			limit, leaks = max(limit, v.sign*v.Payoffs[t]), leaks || !c.chain.Numbered(t)
		}
		if v.pushes(m) {
			limit = math.Inf(1)
		}
	}
	if leaks {
		system := c.chain.System(block, &chain.Systems{})
		if !system.Eliminates(ctx, operationsPerCorrection*int64(c.work)) || system.Eliminate(ctx, lacks, steps) != nil {
			c.due = 2 * c.work
			return false
		}
	}
	share := 1.0 // of the room, which adds up over a long run
	for i, s := range block {
		if most := stepsWithRoom * room * (math.Abs(v.Payoffs[s]) + v.Scale); share*steps[i][1] > most {
			share = most / steps[i][1]
		}
	}
	for i, s := range block {
		c.cramped[s] = float32(1 - share)
		if payoff := min(limit, v.sign*v.Payoffs[s]+steps[i][0]+share*steps[i][1]); payoff > v.sign*v.Payoffs[s] && payoff < greatestPayoff {
			v.move(s, v.sign*payoff)
		}
	}
	return true
}
