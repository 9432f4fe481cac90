// Package algorithms computes breaking points: [Evaluate] those of a strategy, and [Synthesize] the
// greatest there are. [Probability] solves the undisturbed game.
//
// Every answer is exact, unless the float engine is asked for. The functions do not change their
// arguments, and may run concurrently. When the context ends they return a [*StoppedError].
package algorithms

import (
	"context"
	"errors"
	"slices"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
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
	if reduce.Needed(objective.Query(), strategy) {
		return evaluateReduced(ctx, game, objective, strategy, opts)
	}
	if err := objective.Validate(); err != nil {
		return nil, err
	}
	if strategy != nil && strategy.Game() != game {
		return nil, errors.New("the strategy was made for another game")
	}
	if strategy == nil && game != nil {
		strategy = model.NewStrategyBuilder(game).Build()
	}
	j, err := open(ctx, game, objective.Query(), strategy, false, opts)
	if err != nil {
		return nil, err
	}
	e, err := j.evaluate(ctx, objective, strategy)
	if e.Statistics = j.finish(); err != nil {
		return nil, err
	}
	return &e, nil
}

func (j *job) evaluate(ctx context.Context, objective model.Objective, strategy *model.Strategy) (e Evaluation, err error) {
	var v verdicts
	if v, e.Result, err = j.solve(ctx, objective); err != nil {
		return e, err
	}
	e.WorstAttack, e.ExpectedAttack = j.attack(model.Worst, v.worst), j.attack(model.Expected, v.expected)
	if e.Silent = j.silent(); j.opts.Certificate {
		e.Certificate, err = j.certify(ctx, strategy, v)
	}
	return e, stopped(ctx, err, StoppedError{Done: e.Answer})
}

func (j *job) silent() (states []model.State) {
	for _, s := range j.arena.Silent {
		states = append(states, j.arena.Origin[s])
	}
	slices.Sort(states)
	return slices.Compact(states)
}

func (j *job) attack(measure model.Measure, verdict *engine.Verdict) *model.Attack {
	if verdict == nil || verdict.Attack == nil {
		return nil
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
	return attack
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
