package horizon

import (
	"context"
	"fmt"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// Engine is an engine.Engine for the arena of one game, and for questions about the number that the game was made for.
type Engine struct {
	*Game
	problem.Options
	// Controllers holds the strategy of each verdict, if the options ask for one. The verdicts have none.
	Controllers map[*engine.Verdict]*model.Strategy

	closeCall bool
}

// NewEngine returns the engine for a game.
func NewEngine(g *Game, options problem.Options) *Engine {
	return &Engine{Game: g, Options: options, Controllers: map[*engine.Verdict]*model.Strategy{}}
}

// pass steps through the game once, and returns the numbers asked for, for the budgets from 0 to
// top or for the unlimited one. If it records Player 1's choices, they ensure her end of each interval.
func (g *Game) pass(ctx context.Context, precision ladder.Precision, s sweep) (values []interval, err error) {
	if values, _, err = g.run(ctx, precision, s); err != nil {
		return nil, err
	}
	for i, v := range values {
		values[i] = g.asked(v)
	}
	return values, nil
}

// asked returns the number asked for, given a value.
func (g *Game) asked(v interval) interval {
	for _, x := range []*rational.Number{&v.middle, &v.high} {
		if g.probability && x.Cmp(rational.One()) > 0 {
			*x = rational.One()
		}
	}
	if g.negated {
		v = v.negated()
	}
	return v.plus(g.offset)
}

// climb tries floats, and then fractions or, in the float engine, the guess of the same floats.
func (e *Engine) climb(attempt func(ladder.Precision) error) error {
	return ladder.Ladder{{Method: ladder.Enclose}, e.Accuracy.Finest()}.Climb(attempt)
}

func (e *Engine) conclude(v *engine.Verdict) *engine.Verdict {
	if v.CloseCall = e.closeCall; e.Accuracy.Epsilon.Sign() > 0 && v.Point.Regime != model.Unbreakable {
		problem.Shorten(v, e.Accuracy.Epsilon)
	} else {
		v.Bounds = nil
	}
	return v
}

// Guarantee returns the numbers that Player 1 can ensure within budgets. One sweep serves all
// worst-case ones that are limited, unless each needs its strategy.
func (e *Engine) Guarantee(ctx context.Context, _ *arena.Arena, query model.Query, measure model.Measure, budgets []rational.Number) (verdicts []*engine.Verdict, err error) {
	if e.Hooks.Stage("stepping back from the deadline"); measure == model.Expected {
		return e.withinMeans(ctx, query, budgets)
	}
	var tops []int
	for _, budget := range budgets {
		if cost, _ := budget.Int64(); cost < e.steps*e.maxCost {
			tops = append(tops, int(min(cost/e.unit, mostValues)))
		} else {
			tops = append(tops, unlimited)
		}
	}
	for err == nil && len(verdicts) < len(tops) {
		rest, count := tops[len(verdicts):], 1
		for !e.Strategy && count < len(rest) && (rest[count] == unlimited) == (rest[0] == unlimited) {
			count++
		}
		err = e.climb(func(precision ladder.Precision) error {
			found, err := e.values(ctx, precision, rest[:count])
			verdicts = append(verdicts, found...)
			return err
		})
	}
	return verdicts, err
}

func (e *Engine) values(ctx context.Context, precision ladder.Precision, tops []int) (verdicts []*engine.Verdict, err error) {
	if precision.Method == ladder.Enclose && e.Accuracy.Epsilon.IsZero() && !e.Accuracy.FloatsOnly {
		return nil, ladder.ErrImprecise
	}
	s := e.newSweep(tops[len(tops)-1], e.Strategy)
	values, err := e.pass(ctx, precision, s)
	if err != nil {
		return nil, err
	}
	for _, top := range tops {
		v := values[max(top, 0)]
		if e.closeCall = precision.Method != ladder.Exact && !e.Accuracy.Accepts(v.low, v.high); e.closeCall && precision.Method == ladder.Enclose {
			return nil, ladder.ErrImprecise
		}
		verdict := &engine.Verdict{Point: model.BreakingPoint{Value: v.middle}, Bounds: &model.Bounds{Lower: v.low, Upper: v.high}}
		verdicts = append(verdicts, e.conclude(verdict))
		if e.Controllers[verdict], err = e.strategy(s); err != nil {
			return nil, err
		}
	}
	return verdicts, nil
}

// Worst returns the worst-case breaking point. No run has more disturbances than steps, so it is
// finite or unbreakable, and doubling the budgets ends.
func (e *Engine) Worst(ctx context.Context, _ *arena.Arena, objective model.Objective) (*engine.Verdict, error) {
	verdict, holds := &engine.Verdict{Point: model.BreakingPoint{Regime: model.Unbreakable}}, unlimited
	const fewest = 3
	for top := fewest; ; top = 2*top + 1 {
		e.Hooks.Stage(fmt.Sprintf("stepping back from the deadline, with budgets up to %d", int64(top)*e.unit))
		held, err := e.holding(ctx, objective, top, nil)
		if err != nil {
			return nil, err
		}
		point := model.BreakingPoint{Value: rational.Int(int64(len(held)) * e.unit)}
		if len(held) <= top {
			verdict.Point, verdict.Attained, holds = point, true, max(len(held)-1, 0)
			break
		}
		if e.Hooks.Proved(point); top > fewest {
			continue
		}
		if held, err = e.holding(ctx, objective, unlimited, nil); err != nil {
			return nil, err
		} else if len(held) > 0 {
			break
		}
	}
	if e.Strategy {
		if _, err := e.holding(ctx, objective, holds, verdict); err != nil {
			return nil, err
		}
	}
	return e.conclude(verdict), nil
}

// holding returns the numbers for the budgets of a pass, up to the first that breaks. Unless the verdict
// is nil, it gives that a strategy that withstands as many.
func (e *Engine) holding(ctx context.Context, objective model.Objective, top int, verdict *engine.Verdict) (values []interval, err error) {
	breaks := func(x rational.Number) bool {
		order := x.Cmp(objective.Bound)
		return order == 0 && objective.Strict || order != 0 && order > 0 == objective.Cap
	}
	err = e.climb(func(precision ladder.Precision) error {
		s := e.newSweep(top, verdict != nil)
		if values, err = e.pass(ctx, precision, s); err != nil {
			return err
		}
		for i, v := range values {
			if breaks(v.low) != breaks(v.high) {
				if precision.Method == ladder.Enclose {
					return ladder.ErrImprecise
				}
				e.closeCall, v.middle = true, objective.Bound
			}
			if breaks(v.middle) {
				values = values[:i]
				break
			}
		}
		if verdict != nil {
			e.Controllers[verdict], err = e.strategy(s)
		}
		return err
	})
	return values, err
}
