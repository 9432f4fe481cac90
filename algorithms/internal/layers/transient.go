package layers

import (
	"cmp"
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// eagerLayers are solved before asking whether any budget breaks. Most answers lie within them.
const eagerLayers = 16

// Transient returns the least budget that breaks. It calls inDoubt whenever it may be that none
// does, and stops with that function's error.
func Transient(ctx context.Context, p *problem.Problem, inDoubt func() error) (*problem.Finding, error) {
	s := search{problem: p, limit: math.MaxInt64, inDoubt: inDoubt}
	l, broken, err := s.run(ctx)
	switch {
	case err != nil:
		return nil, err
	case !broken && !p.Accuracy.FloatsOnly:
		return nil, errors.New("internal error: the layers have settled below a limit that breaks")
	}
	p.CloseCall = p.CloseCall || !broken
	return l.finding(ctx)
}

// Undisturbed reports whether the objective fails without a disturbance, with the breaking point 0.
// If not, it returns just Player 1's side of that proof.
func Undisturbed(ctx context.Context, p *problem.Problem) (found *problem.Finding, broken bool, err error) {
	l, broken, err := search{problem: p}.run(ctx)
	switch {
	case err != nil:
		return nil, false, err
	case !broken:
		return &problem.Finding{Guard: l.Half(solve.Above, 0)}, false, nil
	}
	found, err = l.finding(ctx)
	return found, true, err
}

// Withstands returns Player 1's moves and her side of the proof if the budget does not break, and else nil.
func Withstands(ctx context.Context, p *problem.Problem, budget int64) (*problem.Finding, error) {
	l, broken, err := search{problem: p, limit: budget}.run(ctx)
	if err != nil || broken {
		return nil, err
	}
	found := &problem.Finding{Guard: l.Half(solve.Above, budget)}
	found.Controller = phases(found.Guard, budget)
	return found, nil
}

// search looks for the least budget up to a limit that breaks.
type search struct {
	problem *problem.Problem
	limit   int64
	inDoubt func() error // nil in a search that the user does not see
}

// run uses the cheapest precision that can tell. If a budget breaks, it is that of the last layer.
func (s search) run(ctx context.Context) (l *Layers, broken bool, err error) {
	err = s.problem.Deciding(func(precision ladder.Precision) (err error) {
		l = New(s.problem, precision)
		broken, err = s.climb(ctx, l)
		return err
	})
	return l, broken, err
}

func (s search) climb(ctx context.Context, l *Layers) (broken bool, err error) {
	p, ties := s.problem, 0
	for {
		more, err := l.Next(ctx, s.limit)
		if err == nil && more {
			order := p.Order(l.Last().Upper, l.precision)
			if broken = p.Threshold.Breaks(order); broken && !p.Threshold.Breaks(p.Order(l.Last().Lower, l.precision)) {
				err = ladder.ErrImprecise
			}
			// An estimate may sit on the threshold for millions of layers, and they would not settle it.
			if order == 0 && l.precision.Method == ladder.Estimate {
				ties++
				broken = broken || ties > eagerLayers
			}
		}
		stalled := errors.Is(err, ladder.ErrImprecise) && l.count > 1 || err == nil && (!more || ties > 0 && l.count > 1)
		if s.inDoubt != nil && (stalled || err == nil && !broken && l.count > eagerLayers) {
			err = cmp.Or(s.inDoubt(), err)
		}
		if err == nil && more && !broken {
			err = l.Skip(ctx, s.limit, func(upper rational.Number) bool { return upper.Cmp(p.Threshold.Level) < 0 })
		}
		if err != nil || broken || !more {
			return broken, err
		}
		if next := l.Last().Budget + 1; s.inDoubt != nil {
			p.Hooks.Proved(model.BreakingPoint{Value: rational.Int(next)})
			p.Hooks.Stage("trying a budget of " + strconv.FormatInt(next, 10))
		}
	}
}

// Up to this size an attack states its exact probability, and above it a proved bound.
const exactAttackLayers = 100

// finding requires that the last layer breaks.
func (l *Layers) finding(ctx context.Context) (found *problem.Finding, err error) {
	p, k := l.problem, l.Last().Budget
	if !l.Last().Tight && l.count <= exactAttackLayers && p.WantsExactAttack(l.count) {
		l = New(p, ladder.Fractions)
		if _, err = (search{problem: p, limit: k}).climb(ctx, l); err != nil {
			return nil, err
		}
	}
	found = &problem.Finding{Guard: l.Half(solve.Above, k-1), Attack: l.Half(solve.Below, k)}
	found.Point, found.Attained = model.BreakingPoint{Value: rational.Int(k)}, true
	switch {
	case p.Choice && k == 0:
		found.Controller = p.Memoryless(l.Last().Upper.Moves)
	case p.Choice:
		found.Controller = phases(found.Guard, k-1)
	case p.Attack:
		found.Verdict.Attack = p.PureAttack(phases(found.Attack, k), l.Last().Lower, l.Last().Tight)
	}
	return found, err
}
