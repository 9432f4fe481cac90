package prices

import (
	"context"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Oracle returns the gain and the cost of an adversary that maximises multiplier·gain − cost. It is
// all that the walk along the hull needs of a game. Two calls may run at once.
type Oracle func(ctx context.Context, multiplier rational.Number) (solve.Point, error)

// Edge is the part of the hull above a threshold. Low may be the origin, which no oracle returned.
type Edge struct {
	Low, High solve.Point
	Slope     rational.Number
}

// Price returns the cost of the mixture of both ends that has the gain.
func (e Edge) Price(gain rational.Number) rational.Number {
	return (&hull{threshold: problem.Threshold{Level: gain}, low: vertex{Point: e.Low}, high: vertex{Point: e.High}}).price()
}

// Walk finds the edge by an oracle, starting beside a slope unless that is 0. It requires that some
// adversary breaks, and that one without a cost has a gain of at least 0 and does not. If it stalls
// it returns ladder.ErrImprecise with the edge so far, which is nil if nothing was seen to break.
func Walk(ctx context.Context, s *problem.Setting, precision ladder.Precision, oracle Oracle, slope rational.Number) (*Edge, error) {
	h := &hull{priced: priced{problem: &problem.Problem{Setting: s}}, oracle: oracle, threshold: s.Threshold, slope: slope}
	err := h.refine(ctx, precision)
	if !h.high.found {
		return nil, err
	}
	return &Edge{h.low.Point, h.high.Point, h.slope}, err
}
