package sketch

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Size orders sketches from simple to complicated, by its first entry that differs: states, moves,
// outcomes, features, digits, and the digits of the threshold.
type Size [6]int

// Cmp returns -1, 0 or 1 as s is simpler than other, as simple, or less so.
func (s Size) Cmp(other Size) int { return slices.Compare(s[:], other[:]) }

// Size measures the sketch.
func (k *Sketch) Size() Size {
	moves, outcomes, digits := 0, 0, 0
	features := int(k.Form) + k.Modes + len(k.Updates) + k.querySize()
	measure := func(d *Distribution) {
		outcomes += len(*d)
		for _, share := range *d {
			digits += share.Probability.BitLen()
		}
	}
	k.EachDistribution(measure)
	for _, s := range k.States {
		s.EachChoice(measure)
		moves += len(s.Moves)
		for _, move := range s.Moves {
			features += int(move.Cost)
		}
		if s.Opponent {
			features++
		}
	}
	return Size{len(k.States), moves, outcomes, features, digits, k.Threshold.BitLen()}
}

// Simpler lists the sketches that one edit makes smaller, the smallest first. A fault often shows
// only at a tie, which an edit moves, so each edit comes with the threshold as it was and with one
// that stands to the new ties as that did to the old.
func (k *Sketch) Simpler() []*Sketch {
	size, place := k.Size(), k.place()
	seen := map[string]bool{}
	var result []*Sketch
	add := func(c *Sketch) {
		if key := fmt.Sprint(*c); c.Size().Cmp(size) < 0 && !seen[key] {
			seen[key], result = true, append(result, c)
		}
	}
	for _, edited := range k.edits() {
		edited.Prune()
		add(edited)
		for _, threshold := range place.in(edited) {
			moved := *edited
			moved.Threshold = threshold
			add(&moved)
		}
	}
	slices.SortStableFunc(result, func(a, b *Sketch) int { return cmp.Compare(len(a.States), len(b.States)) })
	return result
}

// place says where a threshold lies among the ties of a game: on the one at rank, or just below it.
type place struct {
	rank, ties int
	on         bool
}

func (k *Sketch) ties() []rational.Number {
	const budgets = 3
	if k.Budget.Asked() {
		return nil
	}
	solver, err := k.Solver()
	if err != nil {
		return nil
	}
	return k.Ends(solver.Ties(budgets))
}

// Ends returns, in ascending order, the given ties and the least and the greatest threshold worth trying.
func (k *Sketch) Ends(ties []rational.Number) []rational.Number {
	ends := oracle.Distinct(append([]rational.Number{{}}, ties...))
	low, high := ends[0].Sub(rational.Int(4)), ends[len(ends)-1].Add(rational.Int(4))
	switch reward := k.Query.Reward; {
	case reward == nil:
		ends = append(ends, rational.One())
	case reward.Kind != model.UntilGoal:
		ends = append(ends, low, high)
	case k.Query.Minimize:
		ends = append(ends, high)
	default:
		ends = append(ends, low)
	}
	return oracle.Distinct(ends)
}

func (k *Sketch) place() place {
	ties := k.ties()
	rank, on := slices.BinarySearchFunc(ties, k.Threshold, rational.Number.Cmp)
	return place{rank, len(ties), on}
}

// in returns the thresholds that have the same place in another game, counting from either end.
func (p place) in(k *Sketch) (thresholds []rational.Number) {
	ties := k.ties()
	for _, rank := range []int{p.rank, p.rank + len(ties) - p.ties} {
		switch {
		case rank < 0 || rank >= len(ties):
		case p.on:
			thresholds = append(thresholds, ties[rank])
		case rank > 0:
			margin := ties[rank].Sub(ties[rank-1]).Div(rational.Int(16))
			thresholds = append(thresholds, rational.Simplest(ties[rank-1].Add(margin), ties[rank].Sub(margin)))
		}
	}
	return thresholds
}
