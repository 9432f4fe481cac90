package algorithms

import (
	"context"
	"fmt"
	"strconv"

	"github.com/brink/brink/algorithms/internal/certify"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// certify proves the auto engine's verdicts on breaking points.
func (j *job) certify(ctx context.Context, v verdicts) (*proofs.Certificate, error) {
	j.opts.progress()("making the certificate")
	b := certify.New(j.task, j.arena, j.strategy)
	var err error
	if v.worst != nil {
		err = b.Worst(ctx, j.auto.Proofs[v.worst])
	}
	if v.expected != nil && err == nil {
		err = b.Expected(ctx, j.auto.Proofs[v.expected])
	}
	return j.certificate(b, err)
}

// certificate returns what has been built. One for a product gets the given strategy, and the names
// that the checker will give to its nodes.
func (j *job) certificate(b *certify.Builder, err error) (*proofs.Certificate, error) {
	if err != nil {
		return nil, fmt.Errorf("cannot make a certificate: %w", err)
	}
	c := b.Certificate()
	if j.product == nil {
		return c, nil
	}
	if c.Format, c.Strategy = proofs.Format2, nil; j.given != nil {
		c.Strategy = certify.Strategy(j.given, j.given.Game().Name)
	}
	for i, name := range c.States {
		s, _ := strconv.Atoi(name) // the product's states have no other names
		c.States[i] = j.product.Name(model.State(s))
	}
	return c, nil
}
