package linear

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/brink/brink/internal/scc"
)

// Pair holds two numbers that go through the same system.
type Pair [2]float64

// Series solves a series of similar systems in floats. The zero value has solved none.
type Series struct {
	eliminated bool // the last large one, so that the next tries that first
}

// Solve overwrites x, which holds a guess, with the solutions for two right-hand sides.
// It iterates while that promises to end soon, and otherwise eliminates, unless that would take
// longer still. Both budgets grow until one of them suffices.
func (series *Series) Solve(ctx context.Context, s *System, b, x []Pair) error {
	const smallestIterated = 400
	sweeps, operations := 16+int(math.Sqrt(float64(s.size())))/2, int64(unlimited)
	if s.size() >= smallestIterated {
		if operations = 0; series.eliminated {
			operations = 2 * int64(sweeps) * int64(len(s.column))
		}
		defer func() { series.eliminated = s.floats != nil }()
	}
	for it := (*iteration)(nil); s.floats == nil; sweeps *= 4 {
		if operations > 0 {
			if err := s.factorInFloats(ctx, operations); err == nil {
				break
			} else if !errors.Is(err, errDense) {
				return err
			}
		}
		if it == nil {
			it = newIteration(s, b, x)
		}
		if done, err := it.run(ctx, sweeps); done || err != nil {
			return err
		}
		operations = 8 * int64(sweeps) * int64(len(s.column))
	}
	return s.Eliminate(ctx, b, x)
}

// Eliminate sets x to the solutions for two right-hand sides, however long that takes.
func (s *System) Eliminate(ctx context.Context, b, x []Pair) error {
	if err := s.factorInFloats(ctx, unlimited); err != nil {
		return err
	}
	side := make([]float64, s.size())
	for which := range 2 {
		for i := range side {
			side[i] = b[i][which]
		}
		s.floats.solve(side, s.floats.work)
		for i := range side {
			x[i][which] = side[i]
		}
	}
	return nil
}

// iteration is Gauss–Seidel with a sound stopping rule (Quatmann and
// Katoen, "Sound value iteration"): if at most a share y of the starting error is left in any row,
// the error is at most y/(1−y) times the distance travelled.
type iteration struct {
	*System
	b, x, start []Pair
	left        []float64
	order       []int32
}

func newIteration(s *System, b, x []Pair) *iteration {
	it := &iteration{s, b, x, slices.Clone(x), make([]float64, s.size()), scc.Downstream(s.size(), s.likeliest)}
	for i := range it.left {
		it.left[i] = 1
	}
	return it
}

func (s *System) likeliest(row int32) int32 {
	column, chance := int32(-1), 0.0
	for k := s.first[row]; k < s.first[row+1]; k++ {
		if p := s.table.Float[s.weight[k]]; p > chance && s.column[k] != row {
			column, chance = s.column[k], p
		}
	}
	return column
}

func (it *iteration) run(ctx context.Context, sweeps int) (converged bool, err error) {
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep += 4 {
		for range 4 {
			for _, row := range it.order {
				it.update(row)
			}
		}
		if it.converged() {
			return true, nil
		}
		if sweep%16 == 12 && !it.promising(float64(sweep)/float64(sweeps)) {
			break
		}
	}
	return false, context.Cause(ctx)
}

// promising reports whether as many rows have settled halfway as that part of the budget should buy.
func (it *iteration) promising(part float64) bool {
	settled := 0
	for _, left := range it.left {
		if left < 0.5 {
			settled++
		}
	}
	return float64(settled) >= part*float64(len(it.left))
}

func (it *iteration) update(row int32) {
	sum, left, leaving := it.b[row], 0.0, it.leak[row]
	for k := it.first[row]; k < it.first[row+1]; k++ {
		if column := it.column[k]; column != row {
			p := it.table.Float[it.weight[k]]
			sum[0] += p * it.x[column][0]
			sum[1] += p * it.x[column][1]
			left += p * it.left[column]
			leaving += p
		}
	}
	if left < 1e-100 {
		left = 1e-100 // subnormal numbers are slow
	}
	scale := 1 / leaving
	it.x[row], it.left[row] = Pair{sum[0] * scale, sum[1] * scale}, left*scale
}

func (it *iteration) converged() bool {
	const tolerance = 1e-15
	share := slices.Max(it.left)
	if share > 0.5 {
		return false
	}
	var travelled, size Pair
	for i, x := range it.x {
		for which := range x {
			travelled[which] = max(travelled[which], math.Abs(x[which]-it.start[i][which]))
			size[which] = max(size[which], math.Abs(x[which]))
		}
	}
	// The first test also ends a run whose numbers have overflowed.
	return share < 1e-50 || 2*share*travelled[0] <= tolerance*size[0] && 2*share*travelled[1] <= tolerance*size[1]
}
