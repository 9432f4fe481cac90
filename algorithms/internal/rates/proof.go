package rates

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// prove shows that no lower frequency breaks the candidate. Unless the search was exact, it also
// shows at what frequency its adversary breaks every strategy, which is the upper bound.
func (c *candidate) prove(ctx context.Context, p *problem.Problem, found *problem.Finding, precision ladder.Precision) error {
	lower := reaching(c.against, c.means, func(rate rational.Number) bool { return rate.Cmp(c.frequency) < 0 })
	d, err := p.Decide(ctx, lower)
	if err != nil {
		return err
	}
	if d.Breaks {
		return ladder.ErrImprecise
	}
	d.Bound.Moves = c.controller
	found.Guard.Witness = &problem.Witness{Bound: d.Bound, Terms: problem.Capped, Frequency: c.frequency, Bias: c.means.Bias}
	if precision.Method == ladder.Exact {
		return nil
	}
	attack, err := ProveAttack(ctx, p, c.attack.Moves, precision)
	if err == nil {
		found.Attack.Witness, found.Bounds = attack, &model.Bounds{Lower: c.frequency, Upper: attack.Frequency}
	}
	return err
}

// ProveAttack shows that a memoryless adversary breaks every strategy, and bounds its frequency.
// If it does not break, the error is ErrImprecise.
func ProveAttack(ctx context.Context, p *problem.Problem, adversary []arena.Move, precision ladder.Precision) (*problem.Witness, error) {
	facing := p.Facing(adversary)
	game := solve.New(p.Arena, facing.Roles, p.Violation())
	d, err := p.Decide(ctx, game)
	if err != nil {
		return nil, err
	}
	if !d.Breaks {
		return nil, ladder.ErrImprecise
	}
	// Where it has nothing to gain, the adversary could only raise its frequency.
	d.Bound.Moves = slices.Clone(adversary)
	for s := range arena.State(len(adversary)) {
		if d.Bound.Nothing(s) {
			d.Bound.Moves[s] = p.Arena.Idle(p.Roles, s)
		}
	}
	greatest, err := p.Facing(d.Bound.Moves).Means(ctx, arena.Controller, precision)
	if err != nil {
		return nil, err
	}
	witness := &problem.Witness{Bound: d.Bound, Terms: problem.Capped, Bias: greatest.Bias}
	for _, rate := range greatest.Rate {
		witness.Frequency = ladder.Max(witness.Frequency, rate)
	}
	return witness, nil
}
