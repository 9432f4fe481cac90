package explain

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// describeReduced describes each strategy in its own product, and maps what it finds back to the game.
func (d describer) describeReduced(ctx context.Context, x *Explanation) error {
	r, inner, plain, err := d.reduced(ctx, &x.Subject, false)
	if err != nil {
		return err
	}
	y := Explanation{Subject: inner}
	if err := plain.describeSubject(ctx, &y); err != nil {
		return err
	}
	if x.Subject.Margins, err = d.marginsBack(ctx, &x.Subject, r, y.Subject.Margins); err != nil {
		return err
	}
	d.attackBack(x, &y, r)
	if x.Rival == nil {
		return nil
	}
	if r, inner, plain, err = d.reduced(ctx, x.Rival, false); err == nil {
		_, err = plain.profile(ctx, &inner)
	}
	if err == nil {
		x.Rival.Margins, err = d.marginsBack(ctx, x.Rival, r, inner.Margins)
	}
	return err
}

// reduced returns the product of a profile, and the profile and the describer for that product.
func (d describer) reduced(ctx context.Context, p *Profile, everywhere bool) (*reduce.Reduction, Profile, describer, error) {
	r, err := reduce.Objective(ctx, p.Strategy.Game(), d.objective, p.Strategy, reduce.Options{MaxStates: d.maxStates, Everywhere: everywhere})
	if err != nil {
		return nil, Profile{}, d, err
	}
	d.objective = r.Objective
	return r, Profile{Answer: p.Answer, Strategy: r.Strategy}, d, nil
}

// marginsBack gives each state the margin of its earliest copy in which the run is still open. A total
// over k steps would lack what was earned on the way there, so its k steps start afresh in each state.
func (d describer) marginsBack(ctx context.Context, p *Profile, r *reduce.Reduction, copies []Margin) ([]Margin, error) {
	game, reward := p.Strategy.Game(), d.objective.Reward
	margins := earliest(game, r, copies)
	if reward != nil && reward.Kind == model.Cumulative {
		r, inner, plain, err := d.reduced(ctx, &Profile{Strategy: p.Strategy}, true)
		if err == nil {
			_, err = plain.profile(ctx, &inner)
		}
		if err != nil {
			return nil, err
		}
		for s, fresh := range earliest(game, r, inner.Margins) {
			if start := game.Initial(); margins[s].Kind != Unreached && (len(start) > 1 || start[0].State != model.State(s)) {
				margins[s] = fresh
			}
		}
	}
	for s, m := range margins {
		if sink := reward == nil && isSink(game, model.State(s)); sink && m.Kind == Unbreakable {
			margins[s] = Margin{Kind: Won}
		} else if sink && m.Kind == Within {
			margins[s] = Margin{Kind: Lost}
		}
	}
	return margins, nil
}

// earliest relies on the product's being numbered breadth first.
func earliest(game *model.Game, r *reduce.Reduction, copies []Margin) []Margin {
	margins, open := make([]Margin, game.NumStates()), make([]bool, game.NumStates())
	for s, m := range copies {
		at := r.Place(model.State(s))
		if at.State == reduce.NoState || m.Kind == Unreached || open[at.State] {
			continue
		}
		if open[at.State] = at.Progress.Mode >= 0; open[at.State] || margins[at.State].Kind == Unreached {
			margins[at.State] = m
			margins[at.State].Memory = at.Memory
		}
	}
	return margins
}

// attackBack completes x by the attack that y describes in the product.
func (d describer) attackBack(x, y *Explanation, r *reduce.Reduction) {
	number := func(violation float64) float64 {
		if math.IsInf(violation, 0) {
			return violation
		}
		return r.Outcome(rational.FromFloat(violation)).Float64()
	}
	x.Gains, x.Prices, x.Unlimited, x.PerStep = y.Gains, y.Prices, number(y.Unlimited), y.PerStep
	for i, gain := range x.Gains {
		x.Gains[i].Violation = number(gain.Violation)
	}
	for i, price := range x.Prices {
		x.Prices[i].Violation = number(price.Violation)
	}
	uses := map[Hotspot]float64{}
	for _, hotspot := range y.Hotspots {
		uses[Hotspot{State: r.Place(hotspot.State).State, Move: r.Move(hotspot.Move)}] += hotspot.Uses
	}
	// With a horizon or a discount every run ends alike, and none breaks a bound on the mean by itself.
	if x.Hotspots = ranked(uses); y.Run == nil || d.objective.Reward != nil && d.objective.Reward.Kind != model.UntilGoal {
		return
	}
	x.Run = &Run{End: r.Place(y.Run.End).State, LoopFrom: y.Run.LoopFrom}
	for _, step := range y.Run.Steps {
		at := r.Place(step.State)
		if d.objective.Reward == nil && isSink(x.Subject.Strategy.Game(), at.State) {
			x.Run.End, x.Run.LoopFrom = at.State, -1 // all that is left is to wait for the deadline
			break
		}
		x.Run.Steps = append(x.Run.Steps, RunStep{at.State, r.Move(step.Move), at.Memory, step.Probability})
	}
}
