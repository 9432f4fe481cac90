package algorithms

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// certify proves the auto engine's verdicts. The strategy is the one evaluated, or nil in a synthesis.
func (j *job) certify(ctx context.Context, objective model.Objective, strategy *model.Strategy, v verdicts, answer model.Answer) (*proofs.Certificate, error) {
	if j.opts.Progress != nil {
		j.opts.Progress("making the certificate")
	}
	task := proofs.Eval
	if strategy == nil {
		task = proofs.Synth
	}
	b, problem := certify.New(task, j.arena, strategy), j.auto.Problem(ctx, j.arena, objective)
	var err error
	if answer.Worst != nil {
		err = b.Worst(ctx, objective, certify.Finding{Problem: problem, Verdict: v.worst, Evidence: j.auto.Evidence(model.Worst)})
	}
	if answer.Expected != nil && err == nil {
		err = b.Expected(ctx, certify.Finding{Problem: problem, Verdict: v.expected, Evidence: j.auto.Evidence(model.Expected)})
	}
	return finished(b, err)
}

// certifyValue proves the auto engine's answer to a query.
func (j *job) certifyValue(ctx context.Context, value rational.Number) (*proofs.Certificate, error) {
	b := certify.New(proofs.Prob, j.arena, nil)
	return finished(b, b.Value(ctx, value, j.auto.Evidence(model.Both)))
}

func finished(b *certify.Builder, err error) (*proofs.Certificate, error) {
	if err != nil {
		return nil, fmt.Errorf("cannot make a certificate: %w", err)
	}
	return b.Certificate(), nil
}
