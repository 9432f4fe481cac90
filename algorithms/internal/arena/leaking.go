package arena

import (
	"slices"

	"github.com/brink/brink/rational"
)

// Leaking returns the arena in which every move first ends the run with the given probability, in a
// new last state that is lost. Moves keep their numbers.
func (a *Arena) Leaking(leak rational.Number) *Arena {
	sink, branches := State(a.NumStates()), len(a.Target)+a.NumMoves()
	leaky := &Arena{
		FirstMove: append(slices.Clone(a.FirstMove), Move(a.NumMoves())), FirstBranch: make([]int32, 1, a.NumMoves()+1),
		Target: make([]State, 0, branches), Weight: make([]int32, 0, branches), Cost: a.Cost,
		Controlled: append(slices.Clone(a.Controlled), false), Outcome: append(slices.Clone(a.Outcome), Lost),
		Initial: a.Initial, EndlessWins: a.EndlessWins,
	}
	stay := rational.One().Sub(leak)
	for _, p := range a.Probabilities {
		leaky.Probabilities = append(leaky.Probabilities, p.Mul(stay))
	}
	leaky.Probabilities = append(leaky.Probabilities, leak)
	for m := range Move(a.NumMoves()) {
		first, end := a.Branches(m)
		leaky.Target = append(append(leaky.Target, a.Target[first:end]...), sink)
		leaky.Weight = append(append(leaky.Weight, a.Weight[first:end]...), int32(len(a.Probabilities)))
		leaky.FirstBranch = append(leaky.FirstBranch, int32(len(leaky.Target)))
	}
	return leaky
}
