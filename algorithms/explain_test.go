package algorithms_test

import (
	"cmp"
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func TestExplanationsOfKnownCases(t *testing.T) {
	for name, load := range map[string]func(testing.TB) []cases.Case{"worked": cases.Worked, "random": cases.Random} {
		t.Run(name, func(t *testing.T) {
			for _, c := range load(t) {
				t.Run(c.Name, func(t *testing.T) {
					given := checkExplanation(t, c.Game, c.Objective, c.Strategy)
					require.Equal(t, c.Eval.Worst.String(), given.Subject.Worst.String())
					require.Equal(t, c.Eval.Expected.String(), given.Subject.Expected.String())
					require.Equal(t, c.Synth.Worst.String(), given.Optimum.Worst.String())
					require.Equal(t, c.Synth.Expected.String(), given.Optimum.Expected.String())
					best := checkExplanation(t, c.Game, c.Objective, nil)
					require.Equal(t, c.Synth.Worst.String(), best.Subject.Worst.String())
				})
			}
		})
	}
}

func TestExplanationsOfGeneratedCases(t *testing.T) {
	for n := range 300 {
		c := conform.Generator{MaxStates: 5, Extended: true}.Case(9, n)
		t.Run(c.Name, func(t *testing.T) { checkExplanation(t, c.Game, c.Objective, c.Strategy) })
	}
}

// checkExplanation compares the floats of an explanation with exact answers.
func TestExplanationsOfRewards(t *testing.T) {
	for _, c := range cases.Lines(t, "rewards") {
		t.Run(c.Name, func(t *testing.T) {
			e, err := algorithms.Explain(t.Context(), c.Game, c.Objective, c.Strategy, algorithms.ExplainOptions{})
			require.NoError(t, err)
			checkMargins(t, c.Objective, &e.Subject)
			for _, gain := range e.Gains[:min(3, len(e.Gains))] {
				budgets := []rational.Number{rational.Int(gain.Budget)}
				want, err := algorithms.Guarantee(t.Context(), c.Game, c.Objective.Query(), c.Strategy, model.Worst, budgets, algorithms.Options{})
				require.NoError(t, err)
				require.Equal(t, want[0].Infinite, math.IsInf(gain.Violation, 1))
				require.True(t, want[0].Infinite || math.Abs(want[0].Value.Float64()-gain.Violation) < 1e-9, gain)
			}
			require.Equal(t, e.Subject.Expected.Regime == model.Unbreakable, e.Run == nil)
			if price, spent := e.Subject.Expected.Value.Float64(), 0.0; price > 0 {
				for _, h := range e.Hotspots {
					spent += h.Uses * float64(c.Game.Cost(h.Move))
				}
				require.InEpsilon(t, price, spent, 1e-6)
				require.True(t, slices.IsSortedFunc(e.Prices, func(x, y algorithms.Price) int { return cmp.Compare(float32(x.Price), float32(y.Price)) }), e.Prices)
			}
		})
	}
}

func checkExplanation(t *testing.T, game *model.Game, objective model.Objective, strategy *model.Strategy) *algorithms.Explanation {
	e, err := algorithms.Explain(t.Context(), game, objective, strategy, algorithms.ExplainOptions{})
	require.NoError(t, err)
	for _, p := range []*algorithms.Profile{&e.Subject, e.Rival} {
		if p != nil {
			own, err := algorithms.Evaluate(t.Context(), game, objective, p.Strategy, algorithms.Options{})
			require.NoError(t, err)
			require.Equal(t, own.Worst.String()+own.Expected.String(), p.Worst.String()+p.Expected.String())
			checkMargins(t, objective, p)
		}
	}
	if e.Rival != nil && e.Rival.Worst.Cmp(*e.Subject.Worst) > 0 && len(e.Silent) == 0 && len(strategy.Modes()) == 1 {
		require.NotEmpty(t, e.Differences)
	}

	const noise = 1e-9
	theta := objective.Threshold().Float64()
	if k, _ := e.Subject.Worst.Value.Int64(); e.Subject.Worst.Regime == model.Finite {
		for _, gain := range e.Gains {
			require.True(t, gain.Budget >= k && gain.Violation >= theta-noise || gain.Budget < k && gain.Violation <= theta+noise, gain)
		}
		require.GreaterOrEqual(t, e.Gains[len(e.Gains)-1].Violation, theta-noise)
	}
	if e.Subject.Expected.Regime == model.Unbreakable {
		require.LessOrEqual(t, e.Unlimited, theta+noise)
		require.Nil(t, e.Run)
		return e
	}
	price := e.Subject.Expected.Value.Float64()
	require.Equal(t, e.Subject.Expected.Regime == model.Omega, e.PerStep)
	least, most := priceAt(e.Prices, theta*(1-1e-12)), priceAt(e.Prices, theta*(1+1e-12))
	require.True(t, least <= price*(1+1e-6) && price*(1-1e-6) <= most, "%g is not in [%g, %g]", price, least, most)
	if spent := 0.0; least > 0 {
		for _, h := range e.Hotspots {
			spent += h.Uses * float64(game.Cost(h.Move))
		}
		require.InDelta(t, price, spent, 1e-6*price+most-least)
	}
	if e.Run != nil || theta > 0 {
		checkRun(t, game, objective, e)
	}
	return e
}

func priceAt(prices []algorithms.Price, theta float64) float64 {
	for i, high := range prices[1:] {
		if low := prices[i]; high.Violation >= theta {
			return low.Price + (high.Price-low.Price)*(theta-low.Violation)/(high.Violation-low.Violation)
		}
	}
	return prices[len(prices)-1].Price
}

// checkMargins evaluates the strategy exactly from each state that it visits with a fresh memory.
// A bound with more digits than floats resolve may lie just beside a tie; there the margin must be
// that of some bound within the resolution.
func checkMargins(t *testing.T, objective model.Objective, p *algorithms.Profile) {
	game, easier, harder := p.Strategy.Game(), objective, objective
	if resolution := rational.PowerOfTwo(-39); objective.Bound.Rat().Denom().BitLen() > 39 {
		easier.Bound = slices.MinFunc([]rational.Number{objective.Bound.Add(resolution), rational.One()}, rational.Number.Cmp)
		harder.Bound = slices.MaxFunc([]rational.Number{objective.Bound.Sub(resolution), {}}, rational.Number.Cmp)
	}
	for s, margin := range p.Margins {
		if margin.Kind < algorithms.Within || margin.Memory != (model.Memory{}) {
			continue
		}
		moved := game.StartingAt(model.State(s))
		exactly := func(objective model.Objective) model.BreakingPoint {
			from, err := algorithms.Evaluate(t.Context(), moved, objective, copyFor(t, moved, p.Strategy), algorithms.Options{Measure: model.Worst})
			require.NoError(t, err)
			if from.Worst.Regime == model.Omega {
				return model.BreakingPoint{Regime: model.Omega} // a margin has no frequency
			}
			return *from.Worst
		}
		regime, settled := map[algorithms.MarginKind]model.Regime{
			algorithms.Within: model.Finite, algorithms.Endless: model.Omega, algorithms.Unbreakable: model.Unbreakable,
		}[margin.Kind]
		got, low, high := model.BreakingPoint{Regime: regime, Value: rational.Int(margin.Budget)}, exactly(easier), exactly(harder)
		require.True(t, settled && low.Cmp(got) <= 0 && got.Cmp(high) <= 0, "%v in %s, want %s to %s", margin, game.Name(model.State(s)), low, high)
	}
}

func copyFor(t *testing.T, game *model.Game, strategy *model.Strategy) *model.Strategy {
	builder := model.NewStrategyBuilder(game, strategy.Modes()...)
	for mode := range strategy.Modes() {
		for s := range model.State(game.NumStates()) {
			if steps := strategy.Steps(mode, s); steps != nil {
				require.NoError(t, builder.Count(mode, s, steps))
			}
		}
	}
	for _, update := range strategy.Updates() {
		require.NoError(t, builder.AddUpdate(update))
	}
	return builder.Build()
}

// checkRun demands a path of the game from the start that violates the path property.
func checkRun(t *testing.T, game *model.Game, objective model.Objective, e *algorithms.Explanation) {
	run := e.Run
	require.NotNil(t, run)
	if len(e.Hotspots) > 0 {
		require.True(t, slices.ContainsFunc(run.Steps, func(step algorithms.RunStep) bool {
			return step.Move != model.NoMove && game.Cost(step.Move) > 0
		}), "the attack disturbs, and its run does not")
	}
	at := run.End
	for _, step := range slices.Backward(run.Steps) {
		possible := false
		for m, end := game.Moves(step.State); m < end; m++ {
			for b, end := game.Branches(m); b < end; b++ {
				possible = possible || game.Target(b) == at && (m == step.Move || step.Move == model.NoMove && game.Cost(m) == 0)
			}
		}
		require.True(t, possible, "from %s to %s", game.Name(step.State), game.Name(at))
		at = step.State
		require.False(t, objective.Path.Won.Has(at))
	}
	require.True(t, slices.ContainsFunc(game.Initial(), func(start model.Start) bool { return start.State == at }))
	if run.LoopFrom < 0 {
		require.Equal(t, algorithms.Lost, e.Subject.Margins[run.End].Kind)
	} else {
		require.False(t, objective.Path.EndlessWins)
		require.Equal(t, run.End, run.Steps[run.LoopFrom].State)
	}
}

func TestAStoppedExplanationKeepsTheSubjectsAnswer(t *testing.T) {
	all := cases.Worked(t)
	c := all[slices.IndexFunc(all, func(c cases.Case) bool { return c.Name == "controller-needs-memory" })]
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := algorithms.ExplainOptions{Options: algorithms.Options{Progress: func(stage string) {
		if stage == "finding the cheapest attack" {
			cancel()
		}
	}}}
	_, err := algorithms.Explain(ctx, c.Game, c.Objective, c.Strategy, options)
	var stopped *algorithms.StoppedError
	require.ErrorAs(t, err, &stopped)
	require.Equal(t, c.Eval.Worst.String(), stopped.Done.Worst.String())
}
