package prices

import (
	"context"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/ladder"
	"github.com/brink/brink/algorithms/internal/problem"
	"github.com/brink/brink/algorithms/internal/solve"
	"github.com/brink/brink/rational"
)

// An expected budget reads the same hull from the other axis: at a cost, for the gain. For the best
// strategy the cover shows that none has a price above the budget, at a threshold that sinks to the
// best gain so far. What was covered at a higher threshold stays so.

// Within returns the value of a query against the adversaries whose mean cost is at most a positive budget.
func Within(ctx context.Context, query *problem.Problem, budget rational.Number) (*problem.Finding, error) {
	setting := *query.Setting
	setting.Budget = &budget
	defer func() { query.CloseCall = setting.CloseCall }()
	p := setting.With(query.Roles)
	controller := p.Completed(arena.Filled(p.Arena.NumStates(), arena.NoMove))
	if p.Arena.Cap() {
		var loops *problem.Target
		if loops, controller = p.FreeLoops(); p.Arena.StartsIn(loops.In) {
			return infinite(controller, problem.Finding{Attack: problem.Half{Witness: p.Infinitely(loops)}}), nil
		}
	} else if p.Arena.Floor() && p.Undisturbed().Boundless() {
		if found, err := goalTooDear(ctx, p); found != nil || err != nil {
			return found, err
		}
	}
	found, err := Expected(ctx, p, problem.Total, controller)
	if err == nil && !p.Choice {
		found.Controller = []engine.Phase{{Moves: controller}}
	}
	return found, err
}

func infinite(controller []arena.Move, found problem.Finding) *problem.Finding {
	found.Infinite, found.Controller = true, []engine.Phase{{Moves: controller}}
	return &found
}

// goalTooDear returns an infinite reward, if Player 1 can make it cost more than the budget to reach the goal.
func goalTooDear(ctx context.Context, p *problem.Problem) (found *problem.Finding, err error) {
	payoff := p.Violation()
	payoff.Charged = true
	game := solve.New(p.Arena, p.Roles, payoff)
	err = p.Deciding(func(precision ladder.Precision) error {
		sol, err := game.Solve(ctx, solve.Terms{}, precision, nil)
		if err != nil {
			return err
		}
		e, err := sol.Enclosure(ctx)
		switch least := p.Budget.Neg(); {
		case err != nil:
			return err
		case e.Upper.Boundless || precision.Compare(e.Upper.Initial, least) < 0:
			found = infinite(e.Upper.Moves, problem.Finding{Guard: problem.Half{Witness: &problem.Witness{Bound: e.Upper, Terms: problem.Total}}})
		case precision.Method != ladder.Estimate && e.Lower.Initial.Cmp(least) < 0:
			return ladder.ErrImprecise
		}
		return nil
	})
	return found, err
}

// findTop sets the threshold to the greatest gain that any mean cost buys, unless that is infinite. A
// vertex that has it ends the search for a higher one.
func (h *hull) findTop(ctx context.Context, precision ladder.Precision) (err error) {
	p, game := h.problem, h.problem.Unlimited()
	if !p.Arena.Floor() {
		game = p.Finite()
	}
	if game.Boundless() {
		return nil
	}
	if h.top, err = game.Value(ctx, precision); err != nil {
		return err
	}
	point, err := h.top.Initial()
	h.seek(point.Gain, precision)
	return err
}

func (h *hull) seek(top rational.Number, precision ladder.Precision) {
	h.threshold = problem.Threshold{Level: top.Sub(slack(h.problem, top, precision)), Strict: true}
}

// ample reports whether the budget buys that gain.
func (h *hull) ample() bool {
	return h.problem.Budget != nil && h.high.Cost.Cmp(*h.problem.Budget) <= 0
}

// slack returns a difference in gain that is too small to matter, in the answer to a query.
func slack(p *problem.Problem, gain rational.Number, precision ladder.Precision) rational.Number {
	if precision.Method == ladder.Exact {
		return rational.Number{}
	}
	return p.Asked(gain).Abs().Mul(rational.FromFloat(max(precision.Gap/8, 4*ladder.Margin)))
}

// aim sets the threshold at which an attack within the budget is to be proved.
func aim(p *problem.Problem, gain rational.Number, precision ladder.Precision) {
	p.Threshold.Level = gain.Sub(slack(p, gain, precision).Mul(rational.Int(2)))
}

// setGainBounds reads the bounds on a query's value from the proof. A payoff v at the multiplier λ
// bounds the gain by (budget + v)/λ.
func setGainBounds(p *problem.Problem, found *problem.Finding) error {
	gain := func(w *problem.Witness) rational.Number {
		if w.Terms != problem.Total {
			return w.Initial
		}
		return p.Budget.Add(w.Initial).Div(w.Price)
	}
	guard := found.Guard.Witness
	if guard.Terms == problem.Total && guard.Price.IsZero() { // rounding has put the cheapest way to the goal above the budget
		return ladder.ErrImprecise
	}
	upper := gain(guard)
	lower := upper
	for _, w := range pricedEnds(found.Attack.Cover) {
		if w.Price.IsZero() && p.Budget.Add(w.Initial).Sign() < 0 {
			return ladder.ErrImprecise
		}
		if !w.Price.IsZero() && gain(w).Cmp(lower) < 0 {
			lower = gain(w)
		}
	}
	if tail := found.Attack.Cover[len(found.Attack.Cover)-1].Right; !tail.Boundless && tail.Initial.Cmp(lower) < 0 {
		lower = tail.Initial
	}
	found.Bounds = p.AskedBetween(lower, upper)
	return nil
}
