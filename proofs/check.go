package proofs

import (
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/arith"
	"github.com/brink/brink/proofs/internal/names"
	"github.com/brink/brink/proofs/internal/product"
	"github.com/brink/brink/rational"
)

// Subject is what a certificate is checked against. The caller reads it from the model's file under
// the certificate's [Setting].
type Subject struct {
	Game      *model.Game
	Objective *model.Objective // for Eval and Synth
	Query     *model.Query     // for Prob
	// Strategy, if set, takes the place of the strategy that a certificate for Eval or Prob holds.
	Strategy *model.Strategy
}

// Check verifies a certificate, and returns in words what it proves. If the proof does not hold,
// the error is a [*Rejection].
func Check(ctx context.Context, c *Certificate, subject Subject) (statement string, err error) {
	if err := c.validate(); err != nil {
		return "", err
	}
	q, err := newQuestion(c, subject)
	if err == nil {
		err = q.restate(ctx, len(c.States))
	}
	if err != nil {
		return "", err
	}
	g := &graph{game: q.Game, names: c.Moves, second: c.Format == Format2}
	if g.payoff, err = newPayoff(q.Game, *q.Query); err == nil {
		err = g.build(ctx, c, q.Strategy, q.states)
	}
	if c.Task == Prob && err == nil {
		err = within("value", g.value(ctx, q.claim, c.Setting, c.Value))
	}
	if c.Claim.Worst != nil && err == nil {
		err = within("worst", g.breakingPoint(ctx, *q.Objective, c.Claim.Worst, c.Worst, model.Worst))
	}
	if c.Claim.Expected != nil && err == nil {
		err = within("expected", g.breakingPoint(ctx, *q.Objective, c.Claim.Expected, c.Expected, model.Expected))
	}
	if err != nil {
		return "", err
	}
	return describe(c, subject, g.silent), nil
}

// question is a subject that always has a query, an objective just if the task needs one, and a
// strategy just if one is evaluated.
type question struct {
	Subject
	claim  Claim
	states *names.States
}

func newQuestion(c *Certificate, s Subject) (_ *question, err error) {
	switch {
	case s.Game == nil || c.Task == Prob && s.Query == nil || c.Task != Prob && s.Objective == nil:
		return nil, errors.New("a check needs a game, with a query for prob and an objective for eval and synth")
	case s.Strategy != nil && (c.Task == Synth || s.Strategy.Game() != s.Game):
		return nil, errors.New("a strategy can be given only with a certificate for eval or prob, and must be one for its game")
	case c.Task == Prob:
		s.Objective, err = nil, s.Query.Validate()
	default:
		s.Query, err = new(s.Objective.Query()), s.Objective.Validate()
	}
	states := names.Of(s.Game)
	if err = errors.Join(err, s.Game.RequireController()); err == nil && s.Strategy == nil && (c.Task == Eval || c.Strategy != nil) {
		s.Strategy, err = c.Strategy.build(states)
	}
	if err == nil && c.Format != Format2 && (!s.Query.Plain() || s.Strategy.Timed() || c.Task == Prob && s.Strategy != nil) {
		err = fmt.Errorf("%w: a formula, a reward, a strategy with a clock, or one for prob, in a certificate that is not of the format %q",
			model.ErrUnsupported, Format2)
	}
	return &question{s, c.Claim, states}, err
}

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
