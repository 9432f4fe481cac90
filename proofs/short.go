package proofs

import (
	"slices"

	"github.com/brink/brink/proofs/internal/arith"
)

// fallsShort proves that no finite budget attains a verified upper vector from the start.
// The short set holds the nodes of positive rank.
func (g *graph) fallsShort(guard Half, values *arith.Vector) error {
	ranks, err := g.integers(guard.Short)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(g.initial, func(b arith.Branch) bool { return ranks[b.To] > 0 }) {
		return reject("short-start", "the initial value equals the threshold, and no initial state is in the short set")
	}
	policy, err := g.integers(guard.Policy)
	for s := 0; s < len(g.nodes) && err == nil; s++ {
		if ranks[s] > 0 {
			err = g.shortAt(s, policy[s], ranks, values)
		}
	}
	return err
}

func (g *graph) shortAt(s int, pick int32, ranks []int32, values *arith.Vector) error {
	value, floor := g.entry(values, s), g.payoff.unbounded == lower
	if len(g.movesOf(s)) == 0 || value.infinite != 0 || !floor && value.cmp(arith.Zero) <= 0 {
		return g.rejectAt(s, "short-member", "it is in the short set, but is decided, or its value %v is infinite or the least payoff", value)
	}
	moves, err := g.inPlay(nil, s, upper, pick)
	for _, m := range moves {
		if g.mean(g.branchesOf(m), values).cmp(value.finite.Minus(g.earnings[m.earning].Quotient)) < 0 {
			continue
		}
		onwards := func(b arith.Branch) bool { return ranks[b.To] > 0 && (g.cost(m) > 0 || ranks[b.To] < ranks[s]) }
		switch {
		case slices.ContainsFunc(g.branchesOf(m), onwards):
		case g.cost(m) > 0:
			return g.rejectAt(s, "short-disturbance", "%s keeps the value %v, and has no successor in the short set", g.named(m), value)
		case !g.payoff.path.EndlessWins && !floor || !g.stays(m, ranks, s):
			return g.rejectAt(s, "short-free", "%s keeps the value %v, and has no successor in the short set below rank %d",
				g.named(m), value, ranks[s])
		}
	}
	return err
}
