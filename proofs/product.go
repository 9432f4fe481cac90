package proofs

import (
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs/internal/product"
	"github.com/brink/brink/rational"
)

// unlisted bounds the states of a product that a certificate need not list, since they are decided.
const unlisted = 1 << 22

// restate returns a certificate and a subject that are about a plain game and a strategy without a
// clock. If the given ones are not, it builds their product from the subject and the strategy alone.
func restate(ctx context.Context, c *Certificate, s Subject) (*Certificate, Subject, error) {
	var query model.Query
	var bound rational.Number
	var invalid error
	switch {
	case c.Task == Prob && s.Query != nil:
		query, invalid = *s.Query, s.Query.Validate()
	case c.Task != Prob && s.Objective != nil:
		query, bound, invalid = s.Objective.Query(), s.Objective.Bound, s.Objective.Validate()
	default:
		return c, s, nil
	}
	timed := s.Strategy.Timed() || s.Strategy == nil && c.Strategy.timed()
	if s.Game == nil || query.Formula == nil && (query.Reward == nil || query.Reward.Kind == model.UntilGoal) && !timed {
		return c, s, nil
	}
	err := errors.Join(c.validate(), invalid, s.Game.RequireController())
	strategy := s.Strategy
	switch {
	case err != nil:
	case c.Format != Format2:
		err = fmt.Errorf("a formula, a horizon, a discount and a strategy with a clock need the format %q", Format2)
	case strategy != nil && (c.Task != Eval || strategy.Game() != s.Game):
		err = errors.New("a strategy can be given only with a certificate for eval, and must be one for its game")
	case strategy == nil && c.Task == Eval:
		strategy, err = c.Strategy.build(newStateNames(s.Game))
	}
	if err != nil {
		return nil, s, err
	}
	p, err := product.Build(ctx, s.Game, query, bound, strategy, len(c.States)+s.Game.NumStates()+unlisted)
	if err != nil {
		return nil, s, err
	}
	plain := *c
	for _, number := range []**Fraction{&plain.Claim.Value, &plain.Claim.Lower, &plain.Claim.Upper} {
		if *number != nil {
			*number = new(fromModel((*number).number().Sub(p.Offset).Div(p.Scale)))
		}
	}
	if s.Game, s.Query, s.Strategy = p.Game, &p.Query, p.Strategy; c.Task != Prob {
		s.Query, s.Objective = nil, new(p.Objective(*s.Objective))
	}
	return &plain, s, nil
}

func (st *Strategy) timed() bool {
	if st == nil {
		return false
	}
	timed := st.Clock != nil
	for _, update := range st.Updates {
		timed = timed || update.guarded() || triggers[update.On] == model.AtStart
	}
	return timed
}

// clocks makes each clock of a game once.
type clocks map[int]*model.Clock

func (known clocks) of(game *model.Game, c Reading) (_ *model.Clock, err error) {
	all := append([]*model.Rewards{nil}, game.Rewards()...)
	if c.Rewards < 0 || c.Rewards >= len(all) {
		return nil, fmt.Errorf("the model has no reward structure %d", c.Rewards)
	}
	if known[c.Rewards] == nil {
		known[c.Rewards], err = model.NewClock(game, all[c.Rewards])
	}
	return known[c.Rewards], err
}

func (u Update) guarded() bool { return u.Since != 0 || u.Before != 0 || len(u.Earned) > 0 }

func (u Update) guard(game *model.Game, known clocks) (*model.Guard, error) {
	if !u.guarded() {
		return nil, nil
	}
	guard := &model.Guard{From: u.Since, Before: u.Before}
	for _, earned := range u.Earned {
		clock, err := known.of(game, earned)
		if err != nil {
			return nil, err
		}
		guard.Earned = append(guard.Earned, model.Earning{Clock: clock, Ticks: earned.Ticks})
	}
	return guard, nil
}

// inWords says which number a query that is not plain is about.
func inWords(q model.Query, game *model.Game) string {
	r := q.Reward
	if r == nil {
		return "the probability of " + q.Formula.String()
	}
	what := "number of steps"
	if r.Rewards != nil {
		what = fmt.Sprintf("reward %q", r.Rewards.Name())
	}
	return "the expected " + what + [...]string{
		model.UntilGoal:     fmt.Sprintf(" until one of %d of the %d states", r.Goal.Len(), game.NumStates()),
		model.Cumulative:    fmt.Sprintf(" in the first %d steps", r.Steps),
		model.Instantaneous: fmt.Sprintf(" of the state after %d steps", r.Steps),
		model.Discounted:    " under a discount of " + r.Discount.Short(),
	}[r.Kind]
}
