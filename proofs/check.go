package proofs

import (
	"context"
	"errors"
	"fmt"

	"github.com/brink/brink/model"
)

// Subject is what a certificate is checked against. The caller reads it from the model's file under
// the certificate's [Setting].
type Subject struct {
	Game      *model.Game
	Objective *model.Objective // for Eval and Synth
	Query     *model.Query     // for Prob
	// Strategy, if set, takes the place of the strategy that a certificate for Eval holds.
	Strategy *model.Strategy
}

// Check verifies a certificate, and returns in words what it proves. If the proof does not hold,
// the error is a [*Rejection].
func Check(ctx context.Context, c *Certificate, subject Subject) (statement string, err error) {
	stated, asked := c, subject
	if c, subject, err = restate(ctx, c, subject); err != nil {
		return "", err
	}
	g, err := newGraph(ctx, c, subject)
	if err != nil {
		return "", err
	}
	if c.Task == Prob {
		err = within("value", g.probability(c.Claim, subject.Query.Minimize, c.Value))
	}
	if c.Claim.Worst != nil {
		err = within("worst", newClaim(g, *subject.Objective, c.Claim.Worst).worst(c.Worst))
	}
	if c.Claim.Expected != nil && err == nil {
		err = within("expected", newClaim(g, *subject.Objective, c.Claim.Expected).expected(c.Expected))
	}
	if err != nil {
		return "", err
	}
	return describe(stated, asked, g.silent), nil
}

func newGraph(ctx context.Context, c *Certificate, subject Subject) (*graph, error) {
	if err := c.validate(); err != nil {
		return nil, err
	}
	g := &graph{ctx: ctx, game: subject.Game, names: c.Moves, strategy: subject.Strategy, second: c.Format == Format2}
	var err error
	switch {
	case g.game == nil || c.Task == Prob && subject.Query == nil || c.Task != Prob && subject.Objective == nil:
		return nil, errors.New("a check needs a game, with a query for prob and an objective for eval and synth")
	case g.strategy != nil && (c.Task != Eval || g.strategy.Game() != g.game):
		return nil, errors.New("a strategy can be given only with a certificate for eval, and must be one for its game")
	case c.Task == Prob && !subject.Query.Plain() || c.Task != Prob && !subject.Objective.Plain():
		return nil, fmt.Errorf("%w: a certificate for a reward until a goal", model.ErrUnsupported)
	case c.Task == Prob:
		g.path = subject.Query.Wanted()
	default:
		g.path, err = subject.Objective.Path, subject.Objective.Validate()
	}
	g.states = newStateNames(g.game)
	if err = errors.Join(err, g.game.RequireController()); err == nil && c.Task == Eval && g.strategy == nil {
		g.strategy, err = c.Strategy.build(g.states)
	}
	if err != nil {
		return nil, err
	}
	return g, g.build(c)
}

// halves verifies the guard of a proof, and then its attack.
func halves(proof *Proof, guard, attack func(Half) error) error {
	if proof == nil {
		return reject("shape", "the proof is missing")
	}
	if err := guard(proof.Guard); err != nil {
		return within("guard", err)
	}
	return within("attack", attack(proof.Attack))
}

// probability verifies the value of a query, from both sides with a budget of 0.
func (g *graph) probability(claim Claim, minimize bool, proof *Proof) error {
	least, most, err := claim.around(*claim.Value)
	if err != nil {
		return err
	}
	if !minimize {
		least, most = one.minus(most), one.minus(least)
	}
	from := func(d side, violation Fraction) func(Half) error {
		return func(half Half) error {
			proved, err := g.layered(d, half.Layers, 0)
			if err == nil && !d.holds(violation, proved) {
				return reject("value", "the claim puts the probability of violation at %v, which is not %v the initial value %v",
					violation, d, proved)
			}
			return err
		}
	}
	return halves(proof, from(upper, most), from(lower, least))
}
