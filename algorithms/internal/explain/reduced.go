package explain

import (
	"context"
	"math"

	"github.com/brink/brink/algorithms/internal/reduce"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// describeReduced describes a strategy in its own product, and maps what it finds back to the game.
func (d Subject) describeReduced(ctx context.Context, x *Details) ([]Margin, error) {
	r, margins, err := d.inProduct(ctx, x, false)
	if err != nil {
		return nil, err
	}
	game, reward := d.Strategy.Game(), d.Objective.Reward
	if x != nil {
		d.detailsBack(x, r)
	}
	// A total over k steps would lack what was earned on the way to a state, so its k steps start afresh there.
	if reward != nil && reward.Kind == model.Cumulative {
		d.Answer = model.Answer{}
		_, afresh, err := d.inProduct(ctx, nil, true)
		if err != nil {
			return nil, err
		}
		for s, start := 0, game.Initial(); s < len(margins); s++ {
			if margins[s].Kind != Unreached && (len(start) > 1 || start[0].State != model.State(s)) {
				margins[s] = afresh[s]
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

// inProduct describes a strategy in its product. It returns that, and the margins by state of the game.
func (d Subject) inProduct(ctx context.Context, x *Details, everywhere bool) (*reduce.Reduction, []Margin, error) {
	game := d.Strategy.Game()
	r, err := reduce.Objective(ctx, game, d.Objective, d.Strategy, reduce.Options{MaxStates: d.MaxStates, Everywhere: everywhere})
	if err != nil {
		return nil, nil, err
	}
	d.Objective, d.Strategy = r.Objective, r.Strategy
	copies, err := d.Describe(ctx, x)
	return r, earliest(game, r, copies), err
}

// earliest gives each state the margin of its earliest copy in which the run is still open. It relies
// on the product's being numbered breadth first.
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

// detailsBack turns the details of a product into those of the game.
func (d Subject) detailsBack(x *Details, r *reduce.Reduction) {
	x.convert(func(violation float64) float64 {
		if math.IsInf(violation, 0) {
			return violation
		}
		return r.Outcome(rational.FromFloat(violation)).Float64()
	})
	uses := map[Hotspot]float64{}
	for _, hotspot := range x.Hotspots {
		uses[Hotspot{State: r.State(hotspot.State), Move: r.Move(hotspot.Move)}] += hotspot.Uses
	}
	run, reward := x.Run, d.Objective.Reward
	// With a horizon or a discount every run ends alike, and none breaks a bound on the mean by itself.
	if x.Hotspots, x.Run = ranked(uses), nil; run == nil || reward != nil && reward.Kind != model.UntilGoal {
		return
	}
	x.Run = &Run{End: r.State(run.End), LoopFrom: run.LoopFrom}
	for _, step := range run.Steps {
		at := r.Place(step.State)
		if reward == nil && isSink(d.Strategy.Game(), at.State) {
			x.Run.End, x.Run.LoopFrom = at.State, -1 // all that is left is to wait for the deadline
			break
		}
		x.Run.Steps = append(x.Run.Steps, RunStep{at.State, r.Move(step.Move), at.Memory, step.Probability})
	}
}
