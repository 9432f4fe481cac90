package exact

import (
	"context"
	"errors"
	"math"
)

// Options adjust [Solve]. They change its speed, and which proof it finds, but never the outcome.
type Options struct {
	// Start is the basis to begin from; nil means that of the rows.
	Start *Basis
	// NoFloats makes every pivot in the rationals.
	NoFloats bool
}

// Solve returns the outcome of a problem. It fails only if the context ends, a range is empty, a
// row uses an unknown variable, or the basis to start from does not fit.
func Solve(ctx context.Context, p *Problem, options Options) (*Result, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	start := options.Start
	if start == nil {
		start = slackBasis(p)
	} else if !start.fits(p) {
		return nil, errors.New("the basis to start from belongs to a problem of another size")
	}
	if options.NoFloats {
		return decide(ctx, p, start, math.MaxInt64)
	}
	start, pivots := propose(ctx, doubles{}, p, start)
	result, err := decide(ctx, p, start, 0)
	if errors.Is(err, errOutOfSteps) {
		closer, more := propose(ctx, longFloats{}, p, start)
		pivots += more
		result, err = decide(ctx, p, closer, math.MaxInt64)
	}
	if err != nil {
		return nil, err
	}
	result.Pivots += pivots
	return result, nil
}

// propose returns the basis at which a rounding arithmetic ends or gives up, and its pivots.
func propose[T any](ctx context.Context, f field[T], p *Problem, start *Basis) (*Basis, int64) {
	s := newSimplex(f, p, start)
	s.runDual(ctx, 2*int64(len(s.columns)))
	_, _ = s.run(ctx, 100+10*int64(len(s.columns))) // any basis will do, and decide sees the context too
	return &s.Basis, s.pivots
}

// decide runs in the rationals, for at most limit steps.
func decide(ctx context.Context, p *Problem, start *Basis, limit int64) (*Result, error) {
	s := newSimplex(rationals{}, p, start)
	status, err := s.run(ctx, limit)
	if err != nil {
		return nil, err
	}
	basis, n := s.Basis, len(p.variables)
	result := &Result{Status: status, Basis: &basis, Pivots: s.pivots, ExactPivots: s.pivots}
	switch status {
	case Optimal:
		result.Values, result.Duals, result.Objective = s.point[:n:n], s.duals, p.costAt(s.point)
	case Infeasible:
		result.Farkas = s.duals
	case Unbounded:
		result.Values, result.Ray = s.point[:n:n], s.ray[:n:n]
	}
	return result, nil
}
