// Package auto is the default engine, and the float engine, which is the same without fractions.
// It only chooses among the searches; docs/algorithms.md gives the route to each breaking point.
package auto

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/layers"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rates"
	"github.com/brink/brink/algorithms/internal/regime"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/model"
)

// Engine implements engine.Engine. It shares work between the measures of one arena and objective.
type Engine struct {
	options problem.Options
	problem *problem.Problem
	regime  *regime.Regime
	// Proofs holds, if the options ask for them or for strategies, the findings behind the verdicts.
	Proofs map[*engine.Verdict]*problem.Finding
}

// New returns an engine.
func New(options problem.Options) *Engine {
	return &Engine{options: options, Proofs: map[*engine.Verdict]*problem.Finding{}}
}

func (e *Engine) pose(a *arena.Arena, objective model.Objective) *problem.Problem {
	threshold := problem.ThresholdOf(objective)
	if p := e.problem; p == nil || p.Arena != a || p.Threshold.Strict != threshold.Strict || !p.Threshold.Level.Equal(threshold.Level) {
		e.problem, e.regime = problem.New(a, threshold, e.options), nil
	}
	return e.problem
}

func (e *Engine) conclude(found *problem.Finding, err error) (*engine.Verdict, error) {
	if err != nil {
		return nil, err
	}
	found.CloseCall, found.Strict = e.problem.CloseCall, e.problem.Threshold.Strict
	if attack := found.Verdict.Attack; attack != nil && e.problem.Arena.Floor() {
		attack.Violation = attack.Violation.Neg()
	}
	if accuracy := e.options.Accuracy; accuracy.FloatsOnly {
		found.Bounds = nil
	} else if accuracy.Epsilon.Sign() > 0 && found.Point.Regime != model.Unbreakable && !found.Infinite {
		problem.Shorten(&found.Verdict, accuracy.Epsilon)
	}
	verdict := found.Verdict
	if e.options.Proof || e.options.Strategy {
		e.Proofs[&verdict] = found
	}
	return &verdict, nil
}

func (e *Engine) findRegime(ctx context.Context) (err error) {
	if e.regime == nil {
		if e.regime, err = regime.Find(ctx, e.problem); err != nil {
			e.regime = nil
		} else if e.regime.Kind >= regime.Frequency {
			e.options.Hooks.Proved(model.BreakingPoint{Regime: model.Omega})
		}
	}
	return err
}

var errNoBudget = errors.New("no finite budget breaks")

// ErrFinite may take the place of a finite worst case, if the options ask only for an endless one.
var ErrFinite = errors.New("some finite budget breaks")

// Worst returns the worst-case breaking point. It asks for the regime only if the first layers do not break.
func (e *Engine) Worst(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	p, asked := e.pose(a, objective), false
	var avoiding []arena.Move
	found, err := layers.Transient(ctx, p, func() (err error) {
		if asked {
			return nil
		}
		asked = true
		if err = e.findRegime(ctx); err == nil && e.regime.Kind == regime.Tie {
			avoiding, err = layers.AvoidTie(ctx, p, e.regime.Limit, e.regime.Controller)
		}
		if err == nil && (e.regime.Kind >= regime.Unbounded || avoiding != nil) {
			return errNoBudget
		}
		if err == nil && e.options.Endless {
			return ErrFinite
		}
		return err
	})
	switch {
	case !errors.Is(err, errNoBudget):
		return e.conclude(found, err)
	case avoiding != nil:
		return e.conclude(e.onlyInTheLimit(ctx, avoiding))
	case e.regime.Kind == regime.Unbounded:
		return e.conclude(e.onlyInTheLimit(ctx, e.regime.Controller))
	case e.regime.Kind == regime.Unbreakable:
		return e.conclude(e.unbreakable(), nil)
	}
	return e.conclude(rates.Worst(ctx, p, e.regime.Controller))
}

// onlyInTheLimit is the breaking point (omega, 0), where the frequency 0 breaks and no budget does.
func (e *Engine) onlyInTheLimit(ctx context.Context, controller []arena.Move) (found *problem.Finding, err error) {
	p, attack := e.problem, e.regime.Attack
	found = &problem.Finding{Attack: problem.Half{Witness: &problem.Witness{Bound: attack, Terms: problem.Capped}}}
	found.Point.Regime, found.Attained, found.Controller = model.Omega, true, p.Memoryless(controller)
	if p.Attack && !p.Choice {
		found.Verdict.Attack = p.PureAttack([]engine.Phase{{Moves: attack.Moves}}, attack, attack.Exact != nil || e.regime.Kind == regime.Tie)
	}
	if p.Proof {
		found.Guard, err = regime.Vanishing(ctx, p, controller)
	}
	return found, err
}

func (e *Engine) unbreakable() *problem.Finding {
	found := &problem.Finding{Guard: problem.Half{Witness: &problem.Witness{Bound: e.regime.Guard}}}
	found.Point.Regime, found.Controller = model.Unbreakable, e.problem.Memoryless(e.regime.Controller)
	return found
}

// Expected returns the expected breaking point.
func (e *Engine) Expected(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	p := e.pose(a, objective)
	calm, broken, err := layers.Undisturbed(ctx, p)
	if err == nil && !broken && a.Cap() {
		if loops, _ := p.FreeLoops(); a.StartsIn(loops.In) {
			calm.Controller = p.Memoryless(calm.Guard.Layers[0].Moves)
			return e.conclude(calm, e.anyChance(ctx, calm, p.Infinitely(loops)))
		}
	}
	if err == nil && !broken {
		err = e.findRegime(ctx)
	}
	switch {
	case err != nil || broken:
		return e.conclude(calm, err)
	case e.regime.Kind == regime.Unbreakable:
		return e.conclude(e.unbreakable(), nil)
	case e.regime.Kind == regime.Frequency && a.Cap():
		found := &problem.Finding{}
		found.Point.Regime, found.Controller = model.Omega, p.Memoryless(e.regime.Controller)
		if err = e.anyChance(ctx, found, &problem.Witness{Bound: e.regime.Attack}); err == nil && p.Proof {
			found.Guard, err = regime.Vanishing(ctx, p, e.regime.Controller)
		}
		return e.conclude(found, err)
	case e.regime.Kind == regime.Frequency:
		found, err := prices.Expected(ctx, p, problem.Averaged, e.regime.Controller)
		if err == nil && p.Proof && found.Guard.Witness == nil {
			found.Guard, err = regime.Vanishing(ctx, p, e.regime.Controller)
		}
		return e.conclude(found, err)
	}
	found, err := prices.Expected(ctx, p, problem.Total, calm.Guard.Layers[0].Moves)
	if err == nil && found.Guard.Witness == nil {
		found.Guard = calm.Guard
	}
	return e.conclude(found, err)
}

// anyChance completes a price of 0 by an adversary whose reward is infinite, so that any chance of it breaks.
func (e *Engine) anyChance(ctx context.Context, found *problem.Finding, attack *problem.Witness) (err error) {
	p := e.problem
	if found.Attack.Witness = attack; p.Attack && !p.Choice {
		var calm *solve.Solution
		if calm, err = p.Undisturbed().Value(ctx, ladder.Floats); err == nil {
			found.Verdict.Attack, err = p.Approaching(ctx, calm.Attack(), attack.Moves)
		}
	}
	return err
}
