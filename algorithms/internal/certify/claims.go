package certify

import (
	"cmp"
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/auto"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Finding is a verdict with its evidence, and the problem in which the rest of its proof is solved.
type Finding struct {
	Problem  *auto.Problem
	Verdict  *engine.Verdict
	Evidence *auto.Evidence
}

// Worst adds a worst-case breaking point with its proof.
func (b *Builder) Worst(ctx context.Context, objective model.Objective, f Finding) error {
	var proof proofs.Proof
	var errs [2]error
	point := f.Verdict.Point
	switch {
	case point.Regime == model.Finite:
		proof, errs[0] = b.layered(ctx, f.Evidence)
	case point.Regime == model.Unbreakable:
		proof.Guard, errs[0] = b.unbreakable(f)
	case point.Value.IsZero():
		proof.Guard, errs[0] = b.vanishing(ctx, f, objective.BrokenBy)
	default:
		proof.Guard, errs[0] = b.below(ctx, f)
	}
	if point.Regime == model.Omega {
		attack := guaranteed(b.arena, lower, f.Evidence.Capped)
		attack.idleWhereHopeless()
		proof.Attack, errs[1] = b.half(attack, func() (proofs.Witness, error) { return attack.capped(ctx, point.Value) })
	}
	b.certificate.Worst = &proof
	b.certificate.Claim.Worst = &proofs.Point{Transient: point.Transient(), Frequency: point.Frequency()}
	return cmp.Or(errs[:]...)
}

// Expected adds an expected breaking point with its proof.
func (b *Builder) Expected(ctx context.Context, f Finding) error {
	var proof proofs.Proof
	var errs [2]error
	point, charge := f.Verdict.Point, auto.Total
	if point.Regime == model.Omega {
		charge = auto.Averaged
	}
	switch {
	case point.Regime == model.Unbreakable:
		proof.Guard, errs[0] = b.unbreakable(f)
	case !point.Value.IsZero():
		proof.Guard, errs[0] = b.multiplier(ctx, f, charge)
	case point.Regime == model.Omega:
		proof.Guard, errs[0] = b.vanishing(ctx, f, nil)
	default:
		proof, errs[0] = b.layered(ctx, f.Evidence)
	}
	if f.Evidence.Cover != nil {
		proof.Attack, errs[1] = b.cover(ctx, f, charge)
	}
	b.certificate.Expected = &proof
	b.certificate.Claim.Expected = &proofs.Point{Transient: point.Transient(), Frequency: point.Frequency(), Attained: &f.Verdict.Attained}
	return cmp.Or(errs[:]...)
}

// Value adds the answer to a query with its proof.
func (b *Builder) Value(ctx context.Context, value rational.Number, evidence *auto.Evidence) error {
	proof, err := b.layered(ctx, evidence)
	b.certificate.Value, b.certificate.Claim.Value = &proof, new(fraction(value))
	return err
}

func (b *Builder) half(v bound, witness func() (proofs.Witness, error)) (proofs.Half, error) {
	w, err := witness()
	return proofs.Half{Policy: b.policy(v.policy), Witness: &w}, err
}

func (b *Builder) layered(ctx context.Context, evidence *auto.Evidence) (proof proofs.Proof, err error) {
	if proof.Guard.Layers, err = b.layers(ctx, upper, evidence.Guard); err == nil {
		proof.Attack.Layers, err = b.layers(ctx, lower, evidence.Attack)
	}
	return proof, err
}

func (b *Builder) layers(ctx context.Context, d side, layers []auto.Layer) (list []proofs.Layer, err error) {
	for _, layer := range layers {
		v := guaranteed(b.arena, d, layer.Guarantee)
		w, err := v.progressing(false)
		if err = cmp.Or(context.Cause(ctx), err); err != nil {
			return nil, fmt.Errorf("layer %d: %w", layer.Budget, err)
		}
		list = append(list, proofs.Layer{Budget: layer.Budget, Policy: b.policy(v.policy), Witness: w})
	}
	return list, nil
}

// guard solves the adversary's MDP against the verdict's memoryless controller, if there is one.
func (b *Builder) guard(f Finding, lambda rational.Number, solver func(*auto.Problem) (*solve.Solution, error)) (bound, error) {
	var controller []arena.Move
	if f.Verdict.Controller != nil {
		controller = f.Verdict.Controller[0].Moves
	}
	sol, err := solver(f.Problem.Against(controller))
	if err != nil {
		return bound{}, err
	}
	return solved(b.arena, upper, controller, sol, lambda), nil
}

func (b *Builder) unbreakable(f Finding) (proofs.Half, error) {
	v, err := b.guard(f, rational.One(), (*auto.Problem).Unlimited)
	if err != nil {
		return proofs.Half{}, err
	}
	return b.half(v, func() (proofs.Witness, error) { return v.progressing(true) })
}

// vanishing guards against the frequency 0. It adds a short set if the limit of all budgets would break.
func (b *Builder) vanishing(ctx context.Context, f Finding, breaks func(rational.Number) bool) (proofs.Half, error) {
	v, err := b.guard(f, rational.One(), (*auto.Problem).Vanishing)
	if err != nil {
		return proofs.Half{}, err
	}
	half, err := b.half(v, func() (proofs.Witness, error) { return v.progressing(false) })
	if err == nil && breaks != nil && breaks(v.initial()) {
		half.Short, err = shortSet(ctx, b.arena, v.inPlay(everywhere, true), v.exact)
	}
	return half, err
}

// below guards against every frequency below the verdict's.
func (b *Builder) below(ctx context.Context, f Finding) (proofs.Half, error) {
	frequency := f.Verdict.Point.Value
	v, err := b.guard(f, rational.One(), func(p *auto.Problem) (*solve.Solution, error) { return p.Below(frequency) })
	if err != nil {
		return proofs.Half{}, err
	}
	return b.half(v, func() (proofs.Witness, error) { return v.capped(ctx, frequency) })
}

func (b *Builder) multiplier(ctx context.Context, f Finding, charge auto.Charge) (proofs.Half, error) {
	lambda := f.Evidence.Multiplier
	v, err := b.guard(f, lambda, func(p *auto.Problem) (*solve.Solution, error) {
		pricing, err := p.Priced(charge)
		if err != nil {
			return nil, err
		}
		return pricing.Solve(lambda)
	})
	if err != nil {
		return proofs.Half{}, err
	}
	half, err := b.half(v, func() (proofs.Witness, error) { return v.priced(ctx, charge) })
	half.Multiplier = fraction(lambda)
	return half, err
}

func (b *Builder) cover(ctx context.Context, f Finding, charge auto.Charge) (half proofs.Half, err error) {
	pieces := f.Evidence.Cover
	for i, given := range pieces {
		end, endCharge := rational.One(), auto.Unpriced
		if i+1 < len(pieces) {
			if end, endCharge = pieces[i+1].From, charge; end.Equal(given.From) {
				continue
			}
		}
		piece := proofs.Piece{From: fraction(given.From), Policy: b.policy(ownMoves(b.arena, lower, given.Moves))}
		if piece.Left, err = b.response(ctx, f.Problem, given.Moves, charge, given.From); err == nil {
			piece.Right, err = b.response(ctx, f.Problem, given.Moves, endCharge, end)
		}
		if err != nil {
			return half, fmt.Errorf("piece %d: %w", i, err)
		}
		half.Cover = append(half.Cover, piece)
	}
	return half, nil
}

// response returns what an adversary earns at a multiplier, against Player 1's best response.
func (b *Builder) response(ctx context.Context, p *auto.Problem, adversary []arena.Move, charge auto.Charge, lambda rational.Number) (proofs.Witness, error) {
	response, err := p.Respond(adversary, charge)
	if err != nil {
		return proofs.Witness{}, err
	}
	sol, err := response.Solve(lambda)
	if err != nil {
		return proofs.Witness{}, err
	}
	return solved(b.arena, lower, adversary, sol, lambda).priced(ctx, charge)
}
