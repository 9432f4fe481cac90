package algorithms_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// requireAgrees holds an answer under some options against the exact one.
func requireAgrees(t *testing.T, want model.Answer, got algorithms.Result, opts algorithms.Options, name string) {
	t.Helper()
	for i, point := range []*model.BreakingPoint{got.Worst, got.Expected} {
		if exact := []*model.BreakingPoint{want.Worst, want.Expected}[i]; point != nil && !got.CloseCall {
			require.Equal(t, exact.Regime, point.Regime, name)
			requireNumber(t, exact.Value, point.Value, []*model.Bounds{got.WorstBounds, got.ExpectedBounds}[i], opts, name)
		}
	}
}

func requireNumber(t *testing.T, want, got rational.Number, bounds *model.Bounds, opts algorithms.Options, name string) {
	t.Helper()
	switch {
	case opts.Engine == algorithms.Float:
		require.InDelta(t, want.Float64(), got.Float64(), 1e-6*want.Abs().Float64(), name)
	case bounds == nil:
		require.Equal(t, want.String(), got.String(), name)
	default:
		require.True(t, bounds.Lower.Cmp(want) <= 0 && want.Cmp(bounds.Upper) <= 0, "%s: %v is not in %v", name, want, bounds)
		require.LessOrEqual(t, bounds.Upper.Sub(bounds.Lower).Cmp(opts.Precision.Mul(want.Abs())), 0, name)
	}
}

// routes are the ways to an answer. A certificate and the reference engine make a deadline take the product,
// and so does a strategy for the expected measure.
var routes = []algorithms.Options{
	{AnswerOnly: true}, {Certificate: true}, {Measure: model.Worst}, {Engine: algorithms.Float, AnswerOnly: true},
	{Precision: rational.New(1, 1_000_000), AnswerOnly: true},
	{Precision: rational.New(1, 1000), Certificate: true},
}

func TestFormulasHorizonsAndDiscountsMatchKnownAnswers(t *testing.T) {
	for i, c := range cases.Lines(t, "monitors") {
		// Every case is solved exactly, with and without a certificate, and in one of the other ways.
		subject, all := proofs.Subject{Game: c.Game, Objective: &c.Objective}, []algorithms.Options{routes[0], routes[1], routes[2+i%4]}
		if i%15 == 0 {
			all = append(all, algorithms.Options{Engine: algorithms.Reference})
		}
		for _, opts := range all {
			name := fmt.Sprintf("%s, %s, %+v", c.Name, c.ObjectiveText, opts)
			e, err := algorithms.Evaluate(t.Context(), c.Game, c.Objective, c.Strategy, opts)
			require.NoError(t, err, name)
			requireAgrees(t, c.Eval, e.Result, opts, name)
			if _, err := exec.LookPath("z3"); err != nil && opts.Engine == algorithms.Reference {
				continue
			}
			best, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, opts)
			require.NoError(t, err, name)
			requireAgrees(t, c.Synth, best.Result, opts, name)
			if opts.Certificate {
				requireProves(t, e.Certificate, subject, name)
				requireProves(t, best.Certificate, subject, name)
			}
		}
		x, err := algorithms.Explain(t.Context(), c.Game, c.Objective, c.Strategy, algorithms.ExplainOptions{})
		require.NoError(t, err, c.Name)
		requireExplains(t, c, x)
	}
}

// requireExplains checks that an explanation is about the game and the number that were asked for.
func requireExplains(t *testing.T, c cases.Case, x *algorithms.Explanation) {
	t.Helper()
	require.Len(t, x.Subject.Margins, c.Game.NumStates())
	require.Len(t, x.Rival.Margins, c.Game.NumStates())
	for _, gain := range x.Gains {
		beyond := gain.Violation - c.Objective.Threshold().Float64()
		if c.Objective.Reward != nil && c.Objective.Cap {
			beyond = gain.Violation - c.Objective.Bound.Float64()
		} else if c.Objective.Reward != nil {
			beyond = c.Objective.Bound.Float64() - gain.Violation
		}
		breaks := model.BreakingPoint{Value: rational.Int(gain.Budget)}.Cmp(*c.Eval.Worst) >= 0
		require.True(t, breaks && beyond > -1e-9 || !breaks && beyond < 1e-9, "%s: %v", c.Name, gain)
	}
	for _, hotspot := range x.Hotspots {
		first, end := c.Game.Moves(hotspot.State)
		require.True(t, first <= hotspot.Move && hotspot.Move < end && c.Game.Cost(hotspot.Move) > 0, c.Name)
	}
}

func TestSteppingBackAgreesWithTheProduct(t *testing.T) {
	random, resisted := rand.New(rand.NewPCG(15, 3)), 0
	for round := range 270 {
		game, steps := rewardedGame(t, random), random.Int64N(25)
		atom := func(odds int) *model.Formula {
			return model.NewAtom("a", model.SetOf(5, func(s model.State) bool { return s > 1 && random.IntN(odds) == 0 }))
		}
		query := []model.Query{
			{Formula: model.Eventually.Of(atom(2)).Within(atMost(nil, steps))},
			{Formula: model.Always.Of(model.Not.Of(atom(2))).Within(atMost(nil, steps))},
			{Formula: model.Not.Of(model.Until.Of(model.Not.Of(atom(3)), atom(2)).Within(atMost(nil, steps)))},
			{Formula: model.WeakUntil.Of(model.Not.Of(atom(2)), atom(3)).Within(atMost(nil, steps))},
			{Reward: &model.Reward{Rewards: game.Rewards()[2], Kind: model.Instantaneous, Steps: steps}, Minimize: random.IntN(2) == 0},
			{Reward: &model.Reward{Rewards: game.Rewards()[2], Kind: model.Cumulative, Steps: steps}, Minimize: random.IntN(2) == 0},
			{Formula: model.Eventually.Of(atom(2)).Within(atMost(game.Rewards()[0], steps/2))},
			{Formula: model.Eventually.Of(atom(2)).Within(atMost(game.Rewards()[1], steps/2))},
			{Formula: model.Always.Of(model.Not.Of(atom(2))).Within(atMost(game.Rewards()[1], steps/2))},
		}[round%9]
		name, budgets := fmt.Sprint("round ", round), []rational.Number{{}, rational.Int(1 + random.Int64N(5)), rational.Int(100)}
		values, err := algorithms.Guarantee(t.Context(), game, query, nil, model.Worst, budgets, algorithms.Options{})
		require.NoError(t, err, name)
		for _, opts := range routes {
			opts.AnswerOnly = true
			got, err := algorithms.Guarantee(t.Context(), game, query, nil, model.Worst, budgets, opts)
			require.NoError(t, err, name)
			for i, v := range got {
				if opts.Certificate {
					requireProves(t, v.Certificate, proofs.Subject{Game: game, Query: &query}, name)
				}
				if !v.CloseCall {
					requireNumber(t, values[i].Value, v.Value, v.Bounds, opts, name)
				}
			}
		}
		// A bound that some budget attains makes a tie.
		o := model.Objective{Formula: query.Formula, Reward: query.Reward, Cap: query.Minimize, Strict: random.IntN(2) == 0, Bound: values[1].Value}
		if random.IntN(2) == 0 {
			o.Bound = o.Bound.Add(values[2].Value).Div(rational.Int(2))
		}
		resisted += requireSameRoutes(t, game, o, name)
		if round%4 == 0 {
			requireSameMeans(t, game, o.Query(), nil, name)
		}
	}
	require.Greater(t, resisted, 20)
}

func TestADeadlineTakesTheProductOnlyForWhatIsWritten(t *testing.T) {
	game := rewardedGame(t, rand.New(rand.NewPCG(15, 4)))
	o := model.Objective{Reward: &model.Reward{Rewards: game.Rewards()[2], Kind: model.Cumulative, Steps: 60}}
	opts, budgets := algorithms.Options{AnswerOnly: true, MaxStates: 20}, []rational.Number{rational.New(1, 2)}
	kept, err := algorithms.Guarantee(t.Context(), game, o.Query(), nil, model.Expected, budgets, opts)
	require.NoError(t, err)
	o.Bound = kept[0].Value
	_, err = algorithms.Synthesize(t.Context(), game, o, opts)
	require.NoError(t, err)

	opts.AnswerOnly = false
	_, err = algorithms.Synthesize(t.Context(), game, o, opts)
	require.ErrorIs(t, err, model.ErrLimit)
	opts.Measure, opts.Progress = model.Worst, func(stage string) { t.Errorf("work began: %s", stage) }
	_, err = algorithms.Explain(t.Context(), game, o, nil, algorithms.ExplainOptions{Options: opts})
	require.ErrorIs(t, err, model.ErrLimit)
}

// requireSameRoutes returns 1 if the best strategy has a positive and finite breaking point.
func requireSameRoutes(t *testing.T, game *model.Game, o model.Objective, name string) int {
	t.Helper()
	best, err := algorithms.Synthesize(t.Context(), game, o, algorithms.Options{Measure: model.Worst})
	require.NoError(t, err, name)
	want, err := algorithms.Synthesize(t.Context(), game, o, algorithms.Options{})
	require.NoError(t, err, name)
	for _, opts := range steppingRoutes {
		got, err := algorithms.Synthesize(t.Context(), game, o, opts)
		require.NoError(t, err, name)
		requireAgrees(t, want.Answer, got.Result, opts, name)
		require.True(t, got.CloseCall || got.Attained == want.Attained, name)
	}
	require.Equal(t, want.Worst.String(), best.Worst.String(), name)
	require.Equal(t, want.Worst.String(), requireSameEvaluation(t, o, throughItsFile(t, best.WorstStrategy), name).Worst.String(), name)

	b := model.NewStrategyBuilder(game)
	for s := range model.State(4) {
		if steps := best.WorstStrategy.Steps(0, s); steps != nil && s > 0 {
			first, _ := game.Moves(s)
			mixed := model.Choice{{Move: first, Probability: rational.New(1, 3)}, {Move: first + 1, Probability: rational.New(2, 3)}}
			if o.Formula != nil && len(o.Formula.Bounds) > 0 && o.Formula.Bounds[0].Rewards != nil {
				mixed = model.Pure(first) // a mixture of moves that earn differently would take the product
			}
			require.NoError(t, b.Count(0, s, []model.Step{steps[0], {From: 2, Choice: mixed}}))
		}
	}
	given := b.Build()
	if requireSameEvaluation(t, o, given, name); best.Worst.Value.Sign() > 0 {
		requireSameMeans(t, game, o.Query(), given, name)
	}
	return best.Worst.Value.Sign()
}

var steppingRoutes = []algorithms.Options{routes[0], routes[3], routes[4], {Precision: rational.New(1, 20), AnswerOnly: true}}

func requireSameMeans(t *testing.T, game *model.Game, query model.Query, given *model.Strategy, name string) {
	t.Helper()
	budgets := []rational.Number{{}, rational.New(1, 3), rational.New(5, 2), rational.Int(1000)}
	want, err := algorithms.Guarantee(t.Context(), game, query, given, model.Expected, budgets, routes[1])
	require.NoError(t, err, name)
	for _, opts := range steppingRoutes {
		got, err := algorithms.Guarantee(t.Context(), game, query, given, model.Expected, budgets, opts)
		require.NoError(t, err, name)
		for i, v := range got {
			if !v.CloseCall {
				requireNumber(t, want[i].Value, v.Value, v.Bounds, opts, name)
			}
		}
	}
}

func requireSameEvaluation(t *testing.T, o model.Objective, given *model.Strategy, name string) model.Answer {
	t.Helper()
	game := given.Game()
	product, err := algorithms.Evaluate(t.Context(), game, o, given, algorithms.Options{Certificate: true})
	require.NoError(t, err, name)
	for _, opts := range routes {
		got, err := algorithms.Evaluate(t.Context(), game, o, given, opts)
		require.NoError(t, err, name)
		requireAgrees(t, product.Answer, got.Result, opts, name)
		require.True(t, got.CloseCall || got.Expected == nil || got.Attained == product.Attained, name)
		require.Subset(t, got.Silent, product.Silent, name)
	}
	return product.Answer
}
