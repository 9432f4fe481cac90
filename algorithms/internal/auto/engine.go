// Package auto is the default engine, and the float engine, which is the same search without the proofs.
//
// Floats propose policies. An answer rests only on exact arithmetic, or on vectors that are
// inductive under directed rounding. docs/algorithms.md gives the route to each breaking point.
package auto

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Options configure an [Engine].
type Options struct {
	Approximate bool // compute in floats only
	Attack      bool // give each verdict of an evaluation its attack
	Evidence    bool // keep what a certificate needs
	Hooks       engine.Hooks
}

// Engine implements engine.Engine. It shares work between the measures of one arena and objective.
type Engine struct {
	options  Options
	last     *Problem
	evidence map[model.Measure]*Evidence
}

// New returns an engine.
func New(options Options) *Engine {
	return &Engine{options: options, evidence: map[model.Measure]*Evidence{}}
}

// Evidence is what a search found beside its verdict. The rest of a proof is the solution of some
// [Problem] against the verdict's controller, or a [Response] to one of these adversaries.
type Evidence struct {
	// For a finite worst case k, Guard has upper bounds up to the budget k−1, and Attack has lower
	// bounds up to k. With k = 0 they also serve an expected price of 0, and a probability.
	Guard, Attack []Layer
	// For a worst-case frequency, Capped keeps to it and breaks.
	Capped Guarantee
	// For an expected price, Multiplier is where the controller's price peaks, unless that is 0.
	Multiplier rational.Number
	Cover      []Piece
}

// Evidence returns that of the last verdict on a measure, or with model.Both, of the last probability.
func (e *Engine) Evidence(measure model.Measure) *Evidence { return e.evidence[measure] }

// Problem returns the problem of an arena, with whatever has been solved of it.
func (e *Engine) Problem(ctx context.Context, a *arena.Arena, objective model.Objective) *Problem {
	if p := e.last; p == nil || p.arena != a || p.objective.Strict != objective.Strict || !p.objective.Bound.Equal(objective.Bound) {
		e.last = newProblem(a, objective, e.options)
	}
	e.last.ctx = ctx
	return e.last
}

// Worst returns the worst-case breaking point.
func (e *Engine) Worst(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	return e.conclude(model.Worst, e.Problem(ctx, a, objective), (*Problem).worst)
}

// Expected returns the expected breaking point.
func (e *Engine) Expected(ctx context.Context, a *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	return e.conclude(model.Expected, e.Problem(ctx, a, objective), (*Problem).expected)
}

// finding is a verdict with its evidence.
type finding struct {
	engine.Verdict
	Evidence
}

func (e *Engine) conclude(measure model.Measure, p *Problem, search func(*Problem) (*finding, error)) (*engine.Verdict, error) {
	found, err := search(p)
	if err != nil {
		return nil, err
	}
	if e.options.Evidence {
		e.evidence[measure] = &found.Evidence
	}
	verdict := found.Verdict
	verdict.CloseCall = p.closeCall
	return &verdict, nil
}

// Undisturbed returns the least probability of violation without disturbances, and Player 1's moves.
func (e *Engine) Undisturbed(ctx context.Context, a *arena.Arena) (rational.Number, []arena.Move, error) {
	if e.last == nil || e.last.arena != a {
		e.last = newProblem(a, model.Objective{}, e.options)
	}
	p := e.Problem(ctx, a, e.last.objective)
	p.options.Hooks.Stage("solving the undisturbed game")
	sol, err := p.solved(p.undisturbed())
	if err != nil {
		return rational.Number{}, nil, err
	}
	if e.options.Evidence {
		e.evidence[model.Both] = &Evidence{Guard: []Layer{{0, guardOf(sol)}}, Attack: []Layer{{0, p.attackOf(sol)}}}
	}
	point, err := sol.Initial()
	return point.Gain, sol.Controller, err
}
