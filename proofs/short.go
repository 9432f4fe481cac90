package proofs

import "slices"

// fallsShort proves that no finite budget attains a verified upper vector from the start.
// The short set holds the nodes of positive rank.
func (g *graph) fallsShort(guard Half, values []Fraction) error {
	ranks, err := g.integers(guard.Short)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(g.initial, func(b branch) bool { return ranks[b.to] > 0 }) {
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

func (g *graph) shortAt(s int, pick int32, ranks []int32, values []Fraction) error {
	n := &g.nodes[s]
	if len(n.moves) == 0 || values[s].sign() <= 0 {
		return g.rejectAt(n.place, "short-member", "it is in the short set, but is decided or its value %v is not > 0", values[s])
	}
	moves, err := g.inPlay(s, upper, pick)
	for _, m := range moves {
		if mean(m.branches, values).cmp(values[s]) < 0 {
			continue
		}
		onwards := func(b branch) bool { return ranks[b.to] > 0 && (m.cost > 0 || ranks[b.to] < ranks[s]) }
		switch {
		case slices.ContainsFunc(m.branches, onwards):
		case m.cost > 0:
			return g.rejectAt(n.place, "short-disturbance", "%v keeps the value %v, and has no successor in the short set", m, values[s])
		case !g.path.EndlessWins || !stays(m, ranks, s):
			return g.rejectAt(n.place, "short-free", "%v keeps the value %v, and has no successor in the short set below rank %d",
				m, values[s], ranks[s])
		}
	}
	return err
}
