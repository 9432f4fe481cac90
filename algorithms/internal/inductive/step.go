package inductive

import (
	"math"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/rules"
)

// Expect bounds what m earns plus the expectation of the gains after it, in the direction that the side
// ensures. If m earns nothing, the bound is not beyond the furthest successor.
func Expect(g *rules.Analysis, side arena.Role, m arena.Move, gains []float64) float64 {
	first, end := g.Arena.Branches(m)
	weights, chances, sign := g.Arena.Weight[first:end], g.Table.Float, outwards(side)
	sum, _ := g.StepYield(m)
	size, furthest := math.Abs(sum), math.Inf(-1)
	if g.Earns(m, int(sign)) {
		furthest = math.Inf(1)
	}
	for i, t := range g.Arena.Target[first:end] {
		term := chances[weights[i]] * gains[t]
		if sum, size = sum+term, size+math.Abs(term); sign*gains[t] > furthest {
			furthest = sign * gains[t]
		}
	}
	if bound := sign*sum + float64(end-first+4)*(0x1p-52*size+Underflow); bound < furthest {
		return sign * bound
	}
	return sign * furthest
}

// MeanCost returns the best mean cost that a bias shows in an end component, for the game's leader and with
// all rounding in its favour. Along a run the bias telescopes, so no policy beats that. It may not be finite.
func MeanCost(g *rules.Analysis, members []arena.State, bias []float64) float64 {
	a, sign, best := g.Arena, outwards(g.Leader), math.Inf(-1)
	for _, s := range members {
		for m, end := a.Moves(s); m < end; m++ {
			if g.Roles[m] == arena.Off {
				continue
			}
			sum, size := float64(a.Cost[m]), float64(a.Cost[m])
			for b, end := a.Branches(m); b < end; b++ {
				p, step := g.Table.Float[a.Weight[b]], bias[a.Target[b]]-bias[s]
				sum, size = sum+p*step, size+(p+Underflow)*math.Abs(step)
			}
			best = max(best, sign*sum+float64(len(a.Targets(m))+6)*(0x1p-52*size+Underflow))
		}
	}
	return max(0, sign*best)
}
