package algorithms

import (
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

var errNoEvidence = errors.New("the engine gave no evidence")

// prover collects the certificate of one call. A nil prover stands for none, and does nothing.
type prover struct{ builder *certify.Builder }

// newProver takes the strategy that is evaluated in the arena, or nil.
func newProver(task proofs.Task, a *arena.Arena, strategy *model.Strategy) *prover {
	return &prover{certify.New(task, a, strategy)}
}

// add proves the breaking point of a single measure.
func (p *prover) add(ctx context.Context, measure model.Measure, objective model.Objective,
	point model.BreakingPoint, attained bool, evidence *certify.Evidence,
) error {
	return p.prove(evidence, func(e certify.Evidence) error {
		if measure == model.Worst {
			return p.builder.Worst(ctx, objective, point, e)
		}
		return p.builder.Expected(ctx, point, attained, e)
	})
}

// addValue proves the answer to a query, which is the value as the user sees it.
func (p *prover) addValue(ctx context.Context, value rational.Number, evidence *certify.Evidence) error {
	return p.prove(evidence, func(e certify.Evidence) error { return p.builder.Value(ctx, value, e) })
}

func (p *prover) prove(evidence *certify.Evidence, build func(certify.Evidence) error) error {
	if p == nil {
		return nil
	}
	err := errNoEvidence
	if evidence != nil {
		err = build(*evidence)
	}
	if err != nil {
		return fmt.Errorf("cannot make a certificate: %w", err)
	}
	return nil
}

// certificate returns the proofs so far. Their setting is left to the caller.
func (p *prover) certificate() *proofs.Certificate {
	if p == nil {
		return nil
	}
	return p.builder.Certificate()
}
