package certify

import (
	"cmp"
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Worst adds a worst-case breaking point with its proof.
func (b *Builder) Worst(ctx context.Context, f *problem.Finding) (err error) {
	b.certificate.Claim.Worst = b.point(f)
	b.certificate.Worst, err = b.proof(ctx, f)
	return err
}

// Expected adds an expected breaking point with its proof.
func (b *Builder) Expected(ctx context.Context, f *problem.Finding) (err error) {
	b.certificate.Claim.Expected = b.point(f)
	// That a price of a reward is attained, or not, is claimed only where the rules can tell.
	doubtful := b.arena.Cap() && f.Strict || b.arena.Floor() && !f.Strict && (f.Attained || b.certificate.Claim.Expected.Lower != nil)
	if !doubtful || f.Point.Regime != model.Finite || f.Point.Value.IsZero() {
		b.certificate.Claim.Expected.Attained = &f.Attained
	}
	b.certificate.Expected, err = b.proof(ctx, f)
	return err
}

// Value adds the answer to a query with its proof.
func (b *Builder) Value(ctx context.Context, f *problem.Finding) (err error) {
	if claim := &b.certificate.Claim; f.Infinite {
		claim.Infinite = true
	} else {
		claim.Value, claim.Bounds = new(fraction(f.Point.Value)), b.bounds(f)
	}
	b.certificate.Value, err = b.proof(ctx, f)
	return err
}

// Within says of a certificate for a value against which adversaries it holds.
func Within(c *proofs.Certificate, measure model.Measure, budget rational.Number) {
	c.Format, c.Setting.Budget, c.Setting.Measure = proofs.Format2, new(fraction(budget)), measure.String()
}

func (b *Builder) point(f *problem.Finding) *proofs.Point {
	return &proofs.Point{Transient: f.Point.Transient(), Frequency: f.Point.Frequency(), Bounds: b.bounds(f)}
}

func (b *Builder) bounds(f *problem.Finding) proofs.Bounds {
	if f.Bounds == nil {
		return proofs.Bounds{}
	}
	if b.certificate.Format = proofs.Format2; f.Bounds.Lower.Equal(f.Bounds.Upper) {
		return proofs.Bounds{}
	}
	return proofs.Bounds{Lower: new(fraction(f.Bounds.Lower)), Upper: new(fraction(f.Bounds.Upper))}
}

func (b *Builder) proof(ctx context.Context, f *problem.Finding) (*proofs.Proof, error) {
	guard, guardErr := b.half(ctx, f.Guard)
	attack, err := b.half(ctx, f.Attack)
	return &proofs.Proof{Guard: guard, Attack: attack}, cmp.Or(guardErr, err)
}

func (b *Builder) half(ctx context.Context, given problem.Half) (half proofs.Half, err error) {
	for _, layer := range given.Layers {
		v := boundOn(b.arena, layer.Bound)
		w, err := v.progressing(false)
		if err = cmp.Or(context.Cause(ctx), err); err != nil {
			return half, fmt.Errorf("layer %d: %w", layer.Budget, err)
		}
		half.Layers = append(half.Layers, proofs.Layer{Budget: layer.Budget, Policy: b.policy(v.policy), Witness: w})
	}
	for i, piece := range given.Cover {
		written := proofs.Piece{From: fraction(piece.Left.Price), Policy: b.policy(boundOn(b.arena, piece.Left.Bound).policy)}
		if _, written.Left, err = b.witness(ctx, piece.Left); err == nil {
			_, written.Right, err = b.witness(ctx, piece.Right)
		}
		if err != nil {
			return half, fmt.Errorf("piece %d: %w", i, err)
		}
		half.Cover = append(half.Cover, written)
	}
	if given.Witness == nil {
		return half, nil
	}
	v, w, err := b.witness(ctx, *given.Witness)
	if half.Policy, half.Witness = b.policy(v.policy), &w; given.Witness.Terms >= problem.Total {
		half.Multiplier = fraction(v.Price)
	} else if !v.rebate.IsZero() {
		half.Multiplier = fraction(v.rebate)
	}
	if err == nil && given.AtTie {
		half.Short, err = shortSet(ctx, v)
	}
	return half, err
}
