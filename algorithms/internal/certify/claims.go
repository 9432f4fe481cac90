package certify

import (
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Worst adds a worst-case breaking point with its proof.
func (b *Builder) Worst(ctx context.Context, objective model.Objective, point model.BreakingPoint, e Evidence) error {
	var proof proofs.Proof
	var errs [2]error
	switch {
	case point.Regime == model.Unbreakable:
		proof.Guard, errs[0] = b.limit(e.Guard.Bound, true)
	case point.Regime == model.Finite:
		proof.Guard, errs[0] = b.layers(ctx, upper, e.Guard.Layers)
		proof.Attack, errs[1] = b.layers(ctx, lower, e.Attack.Layers)
	case point.Value.IsZero():
		proof.Guard, errs[0] = b.noBudgetBreaks(ctx, objective, e.Guard.Bound)
		proof.Attack, errs[1] = b.capped(ctx, lower, e.Attack.Bound, point.Value)
	default:
		proof.Guard, errs[0] = b.capped(ctx, upper, e.Guard.Bound, point.Value)
		proof.Attack, errs[1] = b.capped(ctx, lower, e.Attack.Bound, point.Value)
	}
	b.certificate.Worst = &proof
	b.certificate.Claim.Worst = &proofs.Point{Transient: point.Transient(), Frequency: point.Frequency()}
	return errors.Join(errs[:]...)
}

// Expected adds an expected breaking point with its proof.
func (b *Builder) Expected(ctx context.Context, point model.BreakingPoint, attained bool, e Evidence) error {
	var proof proofs.Proof
	var errs [2]error
	averaged := point.Regime == model.Omega
	switch {
	case point.Regime == model.Unbreakable, averaged && point.Value.IsZero():
		proof.Guard, errs[0] = b.limit(e.Guard.Bound, !averaged)
	case !point.Value.IsZero():
		proof.Guard, errs[0] = b.multiplier(ctx, e.Guard, averaged)
	case attained:
		proof.Attack, errs[1] = b.layers(ctx, lower, e.Attack.Layers)
	default:
		proof.Guard, errs[0] = b.layers(ctx, upper, e.Guard.Layers)
	}
	if point.Regime != model.Unbreakable && proof.Attack.Layers == nil {
		proof.Attack, errs[1] = b.cover(ctx, e.Attack.Cover, averaged)
	}
	b.certificate.Expected = &proof
	b.certificate.Claim.Expected = &proofs.Point{Transient: point.Transient(), Frequency: point.Frequency(), Attained: &attained}
	return errors.Join(errs[:]...)
}

// Value adds the answer to a query with its proof, which is one layer on each side.
func (b *Builder) Value(ctx context.Context, value rational.Number, e Evidence) error {
	guard, guardErr := b.layers(ctx, upper, e.Guard.Layers)
	attack, attackErr := b.layers(ctx, lower, e.Attack.Layers)
	b.certificate.Value, b.certificate.Claim.Value = &proofs.Proof{Guard: guard, Attack: attack}, new(fraction(value))
	return errors.Join(guardErr, attackErr)
}

func (b *Builder) half(v bound, w proofs.Witness, err error) (proofs.Half, error) {
	return proofs.Half{Policy: b.policy(v.policy), Witness: &w}, err
}

func (b *Builder) layers(ctx context.Context, d side, layers []Layer) (half proofs.Half, err error) {
	for _, layer := range layers {
		if ctx.Err() != nil {
			return half, context.Cause(ctx)
		}
		v := violation(b.arena, d, layer.Bound)
		w, err := v.progressing(b.arena, false)
		if err != nil {
			return half, fmt.Errorf("layer %d: %w", layer.Budget, err)
		}
		half.Layers = append(half.Layers, proofs.Layer{Budget: layer.Budget, Policy: b.policy(v.policy), Witness: w})
	}
	return half, nil
}

// limit guards against any disturbances if they are unlimited, and otherwise against those of frequency 0.
func (b *Builder) limit(given Bound, unlimited bool) (proofs.Half, error) {
	v := violation(b.arena, upper, given)
	w, err := v.progressing(b.arena, unlimited)
	return b.half(v, w, err)
}

// noBudgetBreaks adds a short set where the limit of all budgets is a tie that would break.
func (b *Builder) noBudgetBreaks(ctx context.Context, objective model.Objective, given Bound) (proofs.Half, error) {
	v := violation(b.arena, upper, given)
	w, err := v.progressing(b.arena, false)
	half, err := b.half(v, w, err)
	if err == nil && objective.BrokenBy(v.initial(b.arena)) {
		half.Short, err = shortSet(ctx, b.arena, v.inPlay(b.arena, everywhere, true), v.exact)
	}
	return half, err
}

func (b *Builder) capped(ctx context.Context, d side, given Bound, frequency rational.Number) (proofs.Half, error) {
	v := violation(b.arena, d, given)
	w, err := v.capped(ctx, b.arena, frequency)
	return b.half(v, w, err)
}

func (b *Builder) multiplier(ctx context.Context, guard Half, averaged bool) (proofs.Half, error) {
	v := newBound(b.arena, upper, guard.Bound, guard.Multiplier)
	w, err := v.priced(ctx, b.arena, averaged)
	half, err := b.half(v, w, err)
	half.Multiplier = fraction(guard.Multiplier)
	return half, err
}

func (b *Builder) cover(ctx context.Context, pieces []Piece, averaged bool) (half proofs.Half, err error) {
	for i, given := range pieces {
		left := newBound(b.arena, lower, given.Left, given.From)
		piece := proofs.Piece{From: fraction(given.From), Policy: b.policy(left.policy)}
		var errs [2]error
		piece.Left, errs[0] = left.priced(ctx, b.arena, averaged)
		if i+1 < len(pieces) {
			piece.Right, errs[1] = newBound(b.arena, lower, given.Right, pieces[i+1].From).priced(ctx, b.arena, averaged)
		} else {
			piece.Right, errs[1] = violation(b.arena, lower, given.Right).progressing(b.arena, true)
		}
		if err := errors.Join(errs[:]...); err != nil {
			return half, fmt.Errorf("piece %d: %w", i, err)
		}
		half.Cover = append(half.Cover, piece)
	}
	return half, nil
}
