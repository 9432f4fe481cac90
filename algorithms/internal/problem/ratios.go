package problem

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/solve"
)

// Ratios returns the best cost per reward of each end component that earns, for the one side that has
// moves, as [Problem.Means] does per step. If that is Player 1, no loop may cost without earning.
// In floats they are mere estimates.
func (p *Problem) Ratios(ctx context.Context, side arena.Role, precision ladder.Precision) (*solve.Means, error) {
	ends, owner := p.EndComponents(), p.Arena.Reverse().Owner
	earning := make([]bool, len(ends.Members))
	for m, inside := range ends.Inside {
		if inside && p.Arena.Earns(arena.Move(m)) {
			earning[ends.Of[owner[m]]] = true
		}
	}
	if slices.Contains(earning, false) {
		all := ends
		ends = p.Arena.EndComponents(func(m arena.Move) bool { return all.Inside[m] && earning[all.Of[owner[m]]] })
	}
	return solve.CostsPer(ctx, p.Arena, p.reward.Earnings, ends, side, precision, &p.ratioSeed)
}
