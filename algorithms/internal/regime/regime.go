// Package regime decides the kind of answer (the paper's section 3.1): whether finitely many
// disturbances break, only some frequency of them, or nothing.
//
// It compares two values with the threshold θ: C, the violation with finitely many disturbances, and
// U, that with no limit.
package regime

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rates"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// Kind is how C and U stand to the threshold.
type Kind uint8

// The kinds.
const (
	Finite      Kind = iota // C > θ
	Tie                     // C = θ, and a tie breaks
	Unbounded               // under a floor, U breaks and C does not; a finite mean cost then suffices
	Frequency               // elsewhere, U breaks and C does not
	Unbreakable             // U does not break
)

// Regime is a kind with what shows it.
type Regime struct {
	Kind Kind
	// Controller keeps U from breaking if nothing breaks, and otherwise C, or holds C to the tie.
	Controller []arena.Move
	// Guard bounds U if nothing breaks.
	Guard *solve.Bound
	// Limit, at a tie, is the solution for C.
	Limit *solve.Solution
	// Attack has C with frequency 0 at a tie, and U if only that breaks.
	Attack *solve.Bound
}

// Find returns the regime.
func Find(ctx context.Context, p *problem.Problem) (*Regime, error) {
	p.Hooks.Stage("deciding whether a finite budget breaks")
	isLimit := !p.Waits()
	finite, err := p.Decide(ctx, p.Finite())
	switch {
	case err != nil || finite.Order > 0:
		return &Regime{Kind: Finite}, err
	case isLimit && finite.Breaks:
		limit, err := p.Finite().Value(ctx, p.Accuracy.Finest())
		if err != nil {
			return nil, err
		}
		return &Regime{Kind: Tie, Controller: limit.Defence(), Limit: limit, Attack: finite.Bound}, nil
	}
	unlimited, err := p.Decide(ctx, p.Unlimited())
	switch {
	case err != nil:
		return nil, err
	case !unlimited.Breaks:
		return &Regime{Kind: Unbreakable, Controller: unlimited.Bound.Moves, Guard: unlimited.Bound}, nil
	case p.Arena.Floor():
		return &Regime{Kind: Unbounded, Controller: finite.Bound.Moves, Attack: unlimited.Bound}, nil
	case isLimit:
		return &Regime{Kind: Frequency, Attack: unlimited.Bound}, nil
	}
	r, err := whileWaiting(ctx, p, unlimited.Solution.Controller)
	if err == nil && r.Kind == Frequency {
		r.Attack = unlimited.Bound
	}
	return r, err
}

// whileWaiting finds C for reachability or a cap when Player 1 has a choice. She may keep out of the
// adversary's target for ever, and yet never win.
func whileWaiting(ctx context.Context, p *problem.Problem, controller []arena.Move) (r *Regime, err error) {
	err = p.Deciding(func(precision ladder.Precision) error {
		proposing := precision.Method == ladder.Enclose
		if proposing && (precision.Bits > 0 || precision.Tolerance > 0) {
			return ladder.ErrImprecise // the search has no use for these
		}
		reply, err := rates.Resist(ctx, p, rational.Number{}, controller, precision)
		if err != nil {
			return err
		}
		switch controller = reply.Controller; {
		case reply.Order > 0:
			r = &Regime{Kind: Finite}
		case reply.Attack != nil:
			r = &Regime{Kind: Tie, Controller: controller, Limit: reply.Solution, Attack: reply.Attack}
		default:
			r = &Regime{Kind: Frequency, Controller: controller}
		}
		if proposing && !reply.Solution.Game.Boundless() { // the graph shows that
			return r.confirm(ctx, p, reply, precision)
		}
		return nil
	})
	return r, err
}

// confirm proves a regime that floats have proposed, or returns ErrImprecise.
func (r *Regime) confirm(ctx context.Context, p *problem.Problem, reply *rates.Reply, precision ladder.Precision) error {
	var confirmed bool
	var err error
	switch r.Kind {
	case Finite:
		var attack *problem.Witness
		attack, err = rates.ProveAttack(ctx, p, reply.Attack.Moves, precision)
		confirmed = err == nil && attack.Frequency.IsZero() && p.Order(attack.Bound, precision) > 0
	case Frequency:
		var d problem.Decision
		d, err = p.Decide(ctx, reply.Solution.Game)
		confirmed = !d.Breaks
	}
	if err == nil && !confirmed {
		return ladder.ErrImprecise
	}
	return err
}

// Vanishing proves that the frequency 0 does not break the moves, or that it only ties.
func Vanishing(ctx context.Context, p *problem.Problem, controller []arena.Move) (problem.Half, error) {
	game := p.Against(controller).Finite()
	d, err := p.Decide(ctx, game)
	if err == nil && d.Order > 0 {
		err = errors.New("internal error: a finite budget breaks the strategy")
	}
	if err == nil && d.Breaks {
		if d.Solution, err = game.Value(ctx, ladder.Fractions); err == nil {
			d.Bound, err = d.Solution.Bound(ctx, solve.Above)
		}
	}
	if err != nil {
		return problem.Half{}, err
	}
	d.Bound.Moves = controller
	return problem.Half{Witness: &problem.Witness{Bound: d.Bound, Terms: problem.Vanishing}, AtTie: d.Breaks}, nil
}
