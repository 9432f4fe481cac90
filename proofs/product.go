package proofs

import (
	"context"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
	"github.com/brink/brink/proofs/internal/names"
	"github.com/brink/brink/proofs/internal/product"
	"github.com/brink/brink/rational"
)

// unlisted bounds the states of a product that a certificate need not list, since they are decided.
const unlisted = 1 << 22

// restate makes the question one about a path or a reward until a goal, and a strategy without a
// clock. If it is not, that takes a product, of which the certificate gives only the size.
func (q *question) restate(ctx context.Context, nodes int) error {
	if r := q.Query.Reward; q.Query.Formula == nil && (r == nil || r.Kind == model.UntilGoal) && !q.Strategy.Timed() {
		return nil
	}
	var bound rational.Number
	if q.Objective != nil {
		bound = q.Objective.Bound
	}
	p, err := product.Build(ctx, q.Game, *q.Query, bound, q.Strategy, nodes+q.Game.NumStates()+unlisted)
	if err != nil {
		return err
	}
	for _, number := range []**Fraction{&q.claim.Value, &q.claim.Lower, &q.claim.Upper} {
		if *number != nil {
			*number = &Fraction{arith.FromModel((*number).q.Number().Sub(p.Offset).Div(p.Scale))}
		}
	}
	if q.Game, q.Query, q.Strategy, q.states = p.Game, &p.Query, p.Strategy, names.Of(p.Game); q.Objective != nil {
		q.Objective = new(p.Objective(*q.Objective))
		q.Query = new(q.Objective.Query())
	}
	return nil
}
