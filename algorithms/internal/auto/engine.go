// Package auto is the default engine, and the float engine, which is the same without fractions.
// It only chooses among the searches; docs/algorithms.md gives the route to each breaking point.
package auto

import (
	"context"
	"errors"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/layers"
	"github.com/brink/brink/algorithms/internal/prices"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/rates"
	"github.com/brink/brink/algorithms/internal/regime"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Engine implements engine.Engine. It shares work between the measures of one arena and objective.
type Engine struct {
	options problem.Options
	problem *problem.Problem
	regime  *regime.Regime
	// Proofs holds, if the options ask for them, the findings behind the verdicts.
	Proofs map[*engine.Verdict]*problem.Finding
}

// New returns an engine.
func New(options problem.Options) *Engine {
	return &Engine{options: options, Proofs: map[*engine.Verdict]*problem.Finding{}}
}

func (e *Engine) pose(a *arena.Arena, objective model.Objective) *problem.Problem {
	threshold := problem.Threshold{Level: objective.Threshold(), Strict: objective.Strict}
	if p := e.problem; p == nil || p.Arena != a || p.Threshold.Strict != threshold.Strict || !p.Threshold.Level.Equal(threshold.Level) {
		e.problem, e.regime = problem.New(a, threshold, e.options), nil
	}
	return e.problem
}

func (e *Engine) conclude(found *problem.Finding, err error) (*engine.Verdict, error) {
	if err != nil {
		return nil, err
	}
	found.CloseCall = e.problem.CloseCall
	if accuracy := e.options.Accuracy; accuracy.FloatsOnly {
		found.Bounds = nil
	} else if accuracy.Epsilon.Sign() > 0 && found.Point.Regime != model.Unbreakable {
		problem.Shorten(&found.Verdict, accuracy.Epsilon)
	}
	verdict := found.Verdict
	if e.options.Proof {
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
		if err == nil && (e.regime.Kind >= regime.Frequency || avoiding != nil) {
			return errNoBudget
		}
		return err
	})
	switch {
	case !errors.Is(err, errNoBudget):
		return e.conclude(found, err)
	case avoiding != nil:
		return e.conclude(e.onlyInTheLimit(ctx, avoiding))
	case e.regime.Kind == regime.Unbreakable:
		return e.conclude(e.unbreakable(), nil)
	}
	return e.conclude(rates.Worst(ctx, p, e.regime.Controller))
}

// onlyInTheLimit is the breaking point (omega, 0) of a tie that no budget attains.
func (e *Engine) onlyInTheLimit(ctx context.Context, controller []arena.Move) (found *problem.Finding, err error) {
	p, attack := e.problem, e.regime.Attack
	found = &problem.Finding{Attack: problem.Half{Witness: &problem.Witness{Bound: attack, Terms: problem.Capped}}}
	found.Point.Regime, found.Attained, found.Controller = model.Omega, true, p.Memoryless(controller)
	if p.Attack && !p.Choice {
		found.Verdict.Attack = p.PureAttack([]engine.Phase{{Moves: attack.Moves}}, attack, true)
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
	if err == nil && !broken {
		err = e.findRegime(ctx)
	}
	switch {
	case err != nil || broken:
		return e.conclude(calm, err)
	case e.regime.Kind == regime.Unbreakable:
		return e.conclude(e.unbreakable(), nil)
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

// Value answers a query without disturbances.
func (e *Engine) Value(ctx context.Context, a *arena.Arena, query model.Query) (*engine.Verdict, error) {
	// With the threshold at the end where the asked probability is 0, floats hold that probability.
	var objective model.Objective
	if query.Minimize {
		objective.Bound = rational.One()
	}
	p := e.pose(a, objective)
	p.Hooks.Stage("solving the undisturbed game")
	return e.conclude(layers.Value(ctx, p, !query.Minimize))
}
