package algorithms

import (
	"context"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

func (s *session) certify(context.Context, model.Objective, *model.Strategy, verdicts, model.Answer) (*proofs.Certificate, error) {
	return nil, errNoEvidence
}

func (s *session) certifyValue(context.Context, rational.Number) (*proofs.Certificate, error) {
	return nil, errNoEvidence
}
