// Package engine is the contract between the public functions and the engines behind them.
package engine

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Engine solves an arena. If no state is Controlled it evaluates; otherwise it also synthesises.
// It reads only the bound and strictness of an objective, whose path or reward is already in the arena.
type Engine interface {
	Worst(ctx context.Context, a *arena.Arena, objective model.Objective) (*Verdict, error)
	Expected(ctx context.Context, a *arena.Arena, objective model.Objective) (*Verdict, error)
	// Guarantee answers a query against the adversaries within each of some budgets, which ascend from 0
	// or more. The measure is model.Worst, with whole budgets below 2⁶², or model.Expected. With an error
	// it returns the verdicts that it had finished.
	//
	// The arena holds the path that Player 1 wants, so a verdict's value is the probability of violation
	// if she minimises, and otherwise 1 minus that. For a reward it is that reward.
	Guarantee(ctx context.Context, a *arena.Arena, query model.Query, measure model.Measure, budgets []rational.Number) ([]*Verdict, error)
}

// Value answers a query without disturbances.
func Value(ctx context.Context, e Engine, a *arena.Arena, query model.Query) (*Verdict, error) {
	verdicts, err := e.Guarantee(ctx, a, query, model.Worst, []rational.Number{{}})
	if err != nil {
		return nil, err
	}
	return verdicts[0], nil
}

// Hooks let an engine report while it runs. All functions are set.
type Hooks struct {
	// Stage names the work under way, for people.
	Stage func(description string)
	// Proved reports that the breaking point being sought is at least low.
	Proved func(low model.BreakingPoint)
	// Capped reports that it is at most high.
	Capped func(high model.BreakingPoint)
}

// Silent returns hooks that do nothing.
func Silent() Hooks {
	return Hooks{func(string) {}, func(model.BreakingPoint) {}, func(model.BreakingPoint) {}}
}

// Phase gives one side's moves, by state, from when the disturbances have cost From until the next
// phase. Player 1's matter only in Controlled states. The adversary passes there by arena.NoMove.
type Phase struct {
	From  int64
	Moves []arena.Move
}

// AppendSteps appends what Player 1 plays in s, wherever that changes from one phase to the next. A move that
// the game lacks stands for the choice of the offered strategy; see [arena.Whole].
func AppendSteps(steps []model.Step, a *arena.Arena, s arena.State, phases []Phase, offered *model.Strategy) []model.Step {
	for i, phase := range phases {
		if m := phase.Moves[s]; a.Source[m] == model.NoMove {
			steps = append(steps, model.Step{From: phase.From, Choice: offered.AppendChoice(nil, model.Memory{}, a.Origin[s])})
		} else if i == 0 || m != phases[i-1].Moves[s] {
			steps = append(steps, model.Step{From: phase.From, Choice: model.Pure(a.Source[m])})
		}
	}
	return steps
}

// Plan is a deterministic adversary, and its share in an attack.
type Plan struct {
	Weight rational.Number
	Phases []Phase
}

// Attack is model.Attack in the terms of an arena.
type Attack struct {
	Plans     []Plan
	Violation rational.Number // or the reward, unless that is Infinite
	AtLeast   bool
	Infinite  bool
	Infimum   bool // the plans only approach the price, even if some other adversary attains it
}

// Verdict is one breaking point of an arena, or the value of a query as a finite one.
type Verdict struct {
	Point model.BreakingPoint
	// Infinite says that the value of a query is, and Point means nothing.
	Infinite bool
	// Bounds, unless nil, says that the number in Point is only an estimate between these.
	Bounds *model.Bounds
	// Attained is false only if nothing breaks, or for an expected price that is a mere infimum.
	// For a probability under >= that is every price, unless the objective fails undisturbed.
	Attained bool
	// Controller has Point as its breaking point, or at least the lower bound. It starts from 0 and
	// ascends; it may be nil if no state is Controlled.
	Controller []Phase
	// Attack is set on request, if no state is Controlled and something breaks.
	Attack *Attack
	// CloseCall says that floating point could not prove the verdict.
	CloseCall bool
}
