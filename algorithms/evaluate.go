// Package algorithms computes breaking points: [Evaluate] those of a strategy, and [Synthesize] the
// greatest there are. [Probability] solves the undisturbed game.
//
// Every answer is exact, unless the float engine is asked for. The functions do not change their
// arguments, and may run concurrently. When the context ends they return a [*StoppedError].
package algorithms

import (
	"context"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// Evaluation holds the breaking points of one strategy.
type Evaluation struct {
	Result
	// An attack is set on request, if its measure was asked for and something breaks.
	WorstAttack, ExpectedAttack *model.Attack
	// Silent lists the reachable states in which the strategy leaves a choice to the adversary.
	Silent []model.State
}

// Evaluate returns the breaking points of a strategy. A nil strategy is silent everywhere.
func Evaluate(ctx context.Context, game *model.Game, objective model.Objective, strategy *model.Strategy, opts Options) (*Evaluation, error) {
	if err := admit(game, objective.Validate(), strategy, opts); err != nil {
		return nil, err
	}
	j, err := open(ctx, question{task: proofs.Eval, game: game, objective: objective, strategy: strategy, needsProduct: opts.Attack}, opts)
	if err != nil {
		return nil, err
	}
	v, result, err := j.solve(ctx)
	if result.Statistics = j.finish(); err != nil {
		return nil, err
	}
	e := &Evaluation{Result: result, Silent: j.silent()}
	if e.WorstAttack, err = j.attack(model.Worst, v.worst); err == nil {
		e.ExpectedAttack, err = j.attack(model.Expected, v.expected)
	}
	if err == nil && opts.Certificate {
		e.Certificate, err = j.certify(ctx, v)
	}
	if err != nil {
		return nil, stopped(ctx, err, StoppedError{Done: e.Answer})
	}
	return e, nil
}

func (j *job) silent() (states []model.State) {
	for _, s := range j.arena.Silent {
		states = append(states, j.product.State(j.arena.Origin[s]))
	}
	slices.Sort(states)
	return slices.Compact(states)
}

func (j *job) attack(measure model.Measure, verdict *engine.Verdict) (*model.Attack, error) {
	if verdict == nil || verdict.Attack == nil {
		return nil, nil
	}
	attack := &model.Attack{
		Measure: measure, Point: verdict.Point, Attained: verdict.Attained && !verdict.Attack.Infimum, Approximate: j.opts.Engine == Float,
		Violation: verdict.Attack.Violation, AtLeast: verdict.Attack.AtLeast,
	}
	if j.arena.Reward != nil {
		attack.Violation, attack.Reward, attack.Infinite = rational.Number{}, &verdict.Attack.Violation, verdict.Attack.Infinite
	}
	for _, plan := range verdict.Attack.Plans {
		attack.Plans = append(attack.Plans, model.Plan{Weight: plan.Weight, Decisions: decisions(j.arena, plan.Phases)})
	}
	return j.product.Attack(attack)
}

// decisions lists a plan's moves wherever they change.
func decisions(a *arena.Arena, phases []engine.Phase) []model.Decision {
	var list []model.Decision
	for s := range arena.State(a.NumStates()) {
		current := model.NoMove
		for _, phase := range phases {
			if m := phase.Moves[s]; m != arena.NoMove && a.Source[m] != current {
				current = a.Source[m]
				list = append(list, model.Decision{State: a.Origin[s], Memory: a.MemoryAt(s), From: phase.From, Move: current})
			}
		}
	}
	return list
}
