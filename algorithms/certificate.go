package algorithms

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// certify proves the auto engine's verdicts. The strategy is the one evaluated, or nil in a synthesis.
func (j *job) certify(ctx context.Context, strategy *model.Strategy, v verdicts) (*proofs.Certificate, error) {
	if j.opts.Progress != nil {
		j.opts.Progress("making the certificate")
	}
	task := proofs.Eval
	if strategy == nil {
		task = proofs.Synth
	}
	b := certify.New(task, j.arena, strategy)
	var err error
	if v.worst != nil {
		err = b.Worst(ctx, j.auto.Proofs[v.worst])
	}
	if v.expected != nil && err == nil {
		err = b.Expected(ctx, j.auto.Proofs[v.expected])
	}
	return finished(b, err)
}

func finished(b *certify.Builder, err error) (*proofs.Certificate, error) {
	if err != nil {
		return nil, fmt.Errorf("cannot make a certificate: %w", err)
	}
	return b.Certificate(), nil
}
