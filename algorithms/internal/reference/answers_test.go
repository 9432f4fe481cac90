package reference_test

import (
	"math/rand/v2"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reference"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/internal/solvertest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/smt"
)

func newEngine(t testing.TB, options reference.Options) *reference.Engine {
	options.Hooks.Proved = func(model.BreakingPoint) {}
	if options.Hooks.Stage == nil {
		options.Hooks.Stage = func(string) {}
	}
	e, err := reference.New(options)
	require.NoError(t, err)
	t.Cleanup(e.Close)
	return e
}

func newSynthesiser(t testing.TB) *reference.Engine {
	solvertest.Require(t, "z3")
	return newEngine(t, reference.Options{Synthesis: true})
}

func build(t testing.TB, game *model.Game, path model.Path, strategy *model.Strategy) *arena.Arena {
	a, err := arena.Build(t.Context(), game, path, strategy, 0)
	require.NoError(t, err)
	return a
}

func strategyOf(t *testing.T, a *arena.Arena, phases []engine.Phase) *model.Strategy {
	builder := model.NewStrategyBuilder(a.Game)
	for s, controlled := range a.Controlled {
		if controlled {
			var steps []model.Step
			for _, phase := range phases {
				steps = append(steps, model.Step{From: phase.From, Choice: model.Pure(a.Source[phase.Moves[s]])})
			}
			require.NoError(t, builder.Count(0, a.Origin[s], steps))
		}
	}
	return builder.Build()
}

// check solves both measures, and evaluates the strategies of a synthesis. It returns Attained.
func check(t *testing.T, e *reference.Engine, a *arena.Arena, objective model.Objective, want model.Answer) bool {
	worst, err := e.Worst(t.Context(), a, objective)
	require.NoError(t, err)
	require.Equal(t, want.Worst.String(), worst.Point.String(), "worst case")
	expected, err := e.Expected(t.Context(), a, objective)
	require.NoError(t, err)
	require.Equal(t, want.Expected.String(), expected.Point.String(), "expected")
	if e.Synthesis {
		evaluator := newEngine(t, reference.Options{})
		again, err := evaluator.Worst(t.Context(), build(t, a.Game, objective.Path, strategyOf(t, a, worst.Controller)), objective)
		require.NoError(t, err)
		require.Equal(t, want.Worst.String(), again.Point.String(), "worst case of the strategy")
		again, err = evaluator.Expected(t.Context(), build(t, a.Game, objective.Path, strategyOf(t, a, expected.Controller)), objective)
		require.NoError(t, err)
		require.Equal(t, want.Expected.String(), again.Point.String(), "expected value of the strategy")
		require.Equal(t, expected.Attained, again.Attained)
	}
	return expected.Attained
}

func checkCases(t *testing.T, all []cases.Case) {
	evaluator, synthesiser := newEngine(t, reference.Options{}), newSynthesiser(t)
	for _, c := range all {
		t.Run(c.Name, func(t *testing.T) {
			check(t, evaluator, build(t, c.Game, c.Objective.Path, c.Strategy), c.Objective, c.Eval)
			check(t, synthesiser, build(t, c.Game, c.Objective.Path, nil), c.Objective, c.Synth)
		})
	}
	_, queries, _ := evaluator.Work()
	require.Zero(t, queries, "evaluation needs no SMT solver")
}

// scaled returns how many cases to run: the second number if BRINK_SCALE is set.
func scaled(quick, long int) int {
	if os.Getenv("BRINK_SCALE") != "" {
		return long
	}
	return quick
}

func TestWorkedCases(t *testing.T) { checkCases(t, cases.Worked(t)) }

func TestWorkedCasesOnCVC5(t *testing.T) {
	solvertest.Require(t, "cvc5")
	e := newEngine(t, reference.Options{Synthesis: true, Solver: smt.Options{Command: []string{"cvc5"}}})
	for _, c := range cases.Worked(t) {
		t.Run(c.Name, func(t *testing.T) { check(t, e, build(t, c.Game, c.Objective.Path, nil), c.Objective, c.Synth) })
	}
}

func TestRandomCases(t *testing.T) {
	all := cases.Random(t)
	rand.New(rand.NewPCG(4, 4)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	checkCases(t, all[:scaled(40, len(all))])
}

// Generated cases add costs, until, strategies with memory, and whether an infimum is attained.
func TestGeneratedCases(t *testing.T) {
	evaluator, synthesiser := newEngine(t, reference.Options{}), newSynthesiser(t)
	for n := range scaled(120, 1500) {
		c := conform.Generator{MaxStates: 5, Extended: true}.Case(4, n)
		t.Run(c.Name, func(t *testing.T) {
			e, strategy := evaluator, c.Strategy
			if c.Task == conform.Synth {
				e, strategy = synthesiser, nil
			}
			require.Equal(t, c.Answer.Attained, check(t, e, build(t, c.Game, c.Objective.Path, strategy), c.Objective, c.Answer))
		})
	}
}

func TestUndisturbedAgreesWithBruteForce(t *testing.T) {
	solvertest.Require(t, "z3")
	e := newEngine(t, reference.Options{})
	for n := range scaled(150, 1500) {
		c := conform.Generator{MaxStates: 5, Extended: true}.Case(5, n)
		query := model.Query{Path: c.Objective.Path, Minimize: n%2 == 1}
		want, err := conform.Probability(c.Game, query)
		require.NoError(t, err)
		a := build(t, c.Game, query.Wanted(), nil)
		verdict, err := engine.Value(t.Context(), e, a, query)
		require.NoError(t, err)
		require.Equal(t, want.String(), verdict.Point.Value.String(), c.Name)

		again, err := engine.Value(t.Context(), e, build(t, c.Game, query.Wanted(), strategyOf(t, a, verdict.Controller)), query)
		require.NoError(t, err)
		require.Equal(t, want.String(), again.Point.Value.String(), c.Name)
	}
}

// These games are too large for brute force, and all their states lie on cycles.
func TestLargerGamesAgreeWithAuto(t *testing.T) {
	e := newSynthesiser(t)
	for n := 7; n < scaled(10, 15); n++ {
		a, objective := tangle(t, n)
		want, err := algorithms.Synthesize(t.Context(), a.Game, objective, algorithms.Options{})
		require.NoError(t, err)
		check(t, e, a, objective, want.Answer)
	}
}
