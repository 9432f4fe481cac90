package prices

import (
	"cmp"
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// finding returns what the walk found, even if that stalled with an error.
func (h *hull) finding(ctx context.Context, stalled error) (*problem.Finding, error) {
	p, found, at := h.problem, &problem.Finding{}, h.mixed()
	if found.Point = point(p, h.charge, at); p.Budget != nil {
		aim(p, at.Gain, h.precision)
		defer aim(p, p.Zero, h.precision)
	}
	low, high := h.moves(h.low), h.moves(h.high)
	if p.Attack {
		found.Verdict.Attack = mixture(low, high, h.weight(), p.Threshold.Level)
		if h.slope.IsZero() && p.Arena.Floor() {
			found.Verdict.Attack.Violation = at.Gain
		}
	}
	if found.Attained = p.Threshold.Strict; stalled == nil {
		found.Attained, stalled = h.attained(ctx)
	}
	if p.Attack && h.onRay && stalled == nil {
		found.Verdict.Attack, stalled = h.rayAttack(ctx, low)
	}
	if stalled != nil || !proving(p, h.precision) {
		return found, stalled
	}
	var err error
	found.Guard.Witness, found.Attack.Cover, err = solve.Both(p.Arena,
		func() (*problem.Witness, error) { return h.guard(ctx, nil) },
		func() ([]problem.Piece, error) { return h.twoPieces(ctx, low, high) })
	if err != nil || h.precision.Method == ladder.Exact {
		return found, err
	}
	if err = setBounds(p, found); err == nil && p.Attack && !p.Accuracy.FloatsOnly && !h.onRay {
		err = h.proveMixture(ctx, found, low, high)
	}
	return found, err
}

// guard bounds the payoff of every adversary at the slope, or its gain if the budget is ample. It is nil
// if the price is 0.
func (h *hull) guard(ctx context.Context, controller []arena.Move) (witness *problem.Witness, err error) {
	sol, terms := h.top, problem.Vanishing
	if h.problem.Budget == nil && h.price().IsZero() {
		return nil, nil
	}
	if h.problem.Arena.Floor() {
		terms = problem.Unlimited
	}
	if !h.ample() {
		if sol, err = h.game.Solve(ctx, h.terms(h.slope), h.precision, cmp.Or(h.last, h.low.solution)); err != nil {
			return nil, err
		}
		terms = h.charge
	}
	bound, err := sol.Bound(ctx, solve.Above)
	if err != nil {
		return nil, err
	}
	bound.Moves = controller
	return &problem.Witness{Bound: bound, Terms: terms, Bias: h.bias()}, nil
}

// twoPieces covers the multipliers up to the slope by the low adversary, and the rest by the high one.
func (h *hull) twoPieces(ctx context.Context, low, high []arena.Move) (cover []problem.Piece, err error) {
	for i, s := range []span{{to: h.peak()}, {from: h.peak(), endless: true}} {
		if !s.endless && s.to.IsZero() {
			continue
		}
		r, err := respond(ctx, h.problem, [][]arena.Move{low, high}[i], h.charge, h.precision)
		if err != nil {
			return nil, err
		}
		piece, err := r.piece(ctx, s)
		if err != nil {
			return nil, err
		}
		cover = append(cover, piece)
	}
	return cover, nil
}

// proveMixture weighs the two adversaries by lower bounds on their violation, so that the attack
// surely reaches the threshold, and raises the upper bound to what that mixture may cost.
func (h *hull) proveMixture(ctx context.Context, found *problem.Finding, low, high []arena.Move) error {
	p, proved := h.problem, *h
	for _, end := range []struct {
		*vertex
		moves []arena.Move
	}{{&proved.low, low}, {&proved.high, high}} {
		r, err := respond(ctx, p, end.moves, h.charge, h.precision)
		if err != nil {
			return err
		}
		charge, err := r.witness(ctx, rational.Number{}, false)
		if err != nil {
			return err
		}
		chain, err := solve.New(p.Arena, p.Facing(end.moves).Roles, p.Violation()).Value(ctx, h.precision)
		if err != nil {
			return err
		}
		violation, err := chain.Bound(ctx, solve.Below)
		if err != nil {
			return err
		}
		end.Point = solve.Point{Gain: violation.Initial, Cost: charge.Initial.Neg()}
	}
	cover := found.Attack.Cover
	if proved.high.Gain = ladder.Max(proved.high.Gain, cover[len(cover)-1].Right.Initial); proved.low.Gain.Cmp(p.Threshold.Level) > 0 {
		return ladder.ErrImprecise
	}
	found.Bounds.Upper = ladder.Max(found.Bounds.Upper, proved.price())
	found.Verdict.Attack = mixture(low, high, proved.weight(), p.Threshold.Level)
	found.Verdict.Attack.AtLeast = true
	return nil
}

func mixture(low, high []arena.Move, weight, violation rational.Number) *engine.Attack {
	plans := []engine.Plan{
		{Weight: rational.One().Sub(weight), Phases: []engine.Phase{{Moves: low}}},
		{Weight: weight, Phases: []engine.Phase{{Moves: high}}},
	}
	if weight.IsOne() {
		plans = plans[1:]
	}
	return &engine.Attack{Plans: plans, Violation: violation}
}
