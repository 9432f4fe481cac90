package reference_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/arena"
	"github.com/brink/brink/algorithms/internal/engine"
	"github.com/brink/brink/algorithms/internal/reference"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/internal/solvertest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// orchard loads the drone on a grid of n × n.
func orchard(t testing.TB, n int) (*formats.Model, model.Objective) {
	loaded, err := formats.Load(t.Context(), filepath.Join(cases.Root(t), "examples", "drone.prism"), formats.Options{
		Constants: []string{fmt.Sprintf("N=%d,SKEW=0", n)}, Disturb: []string{"gust_*"}, Property: `P>0.1 [F "home"]`,
	})
	require.NoError(t, err)
	objective, err := loaded.Objective()
	require.NoError(t, err)
	return loaded, objective
}

// drone returns the MDP that the strategy along the fence induces.
func drone(t testing.TB, n int) (*arena.Arena, model.Objective) {
	loaded, objective := orchard(t, n)
	strategy, err := loaded.Strategy(filepath.Join(cases.Root(t), "examples", "along-the-fence.json"))
	require.NoError(t, err)
	return build(t, loaded.Game, objective.Path, strategy), objective
}

// tangle returns a seeded game of n states, two of them sinks, whose others form one strongly
// connected component. Every fourth is Player 2's. Each has two actions, and Player 1's have a
// disturbance; a move has three outcomes, in tenths.
func tangle(t testing.TB, n int) (*arena.Arena, model.Objective) {
	random, b := rand.New(rand.NewPCG(1, uint64(n))), model.NewBuilder("1", "2")
	open := n - 2
	goal, bad := model.State(open), model.State(open+1)
	entry := func(s model.State, tenths int64) model.Entry {
		return model.Entry{Target: s, Probability: b.Probability(rational.New(tenths, 10))}
	}
	for s := range open {
		move := func(name string, cost int64, sink model.State, tenths int64) {
			onward := 1 + random.Int64N(9-tenths)
			require.NoError(t, b.AddMove(b.Action(name, cost), []model.Entry{
				entry(sink, tenths), entry(model.State((s+1)%open), onward), entry(model.State(random.IntN(open)), 10-tenths-onward),
			}))
		}
		b.AddState(s % 4 / 3)
		move("a", 0, goal, 1)
		move("b", 0, []model.State{goal, bad}[s%2], 1)
		if s%4 < 3 {
			move("d", 1, bad, 3)
		}
	}
	b.AddState(0)
	b.AddState(0)
	require.NoError(t, b.SetInitial([]model.Entry{entry(0, 10)}))
	game, err := b.Build()
	require.NoError(t, err)
	game, err = game.Configure(model.Options{Players: []string{"1"}})
	require.NoError(t, err)
	path := model.Path{Won: model.SetOf(n, func(s model.State) bool { return s == goal })}
	return build(t, game, path, nil), model.Objective{Path: path, Bound: rational.New(1, 4), Strict: true}
}

// benchmark solves the measures on a new engine each time, and reports the work and the last answer.
func benchmark(b *testing.B, a *arena.Arena, objective model.Objective, measure model.Measure) {
	for b.Loop() {
		e := newEngine(b, reference.Options{})
		if measure.Includes(model.Worst) {
			verdict, err := e.Worst(b.Context(), a, objective)
			require.NoError(b, err)
			b.ReportMetric(verdict.Point.Value.Float64(), "worst")
		}
		if measure.Includes(model.Expected) {
			verdict, err := e.Expected(b.Context(), a, objective)
			require.NoError(b, err)
			b.ReportMetric(verdict.Point.Value.Float64(), "expected")
		}
		pivots, queries, _ := e.Work()
		b.ReportMetric(float64(pivots), "pivots")
		b.ReportMetric(float64(queries), "queries")
		e.Close()
	}
}

func BenchmarkEvaluateDrone(b *testing.B) {
	for _, n := range []int{7, 14, 21, 28}[:scaled(2, 4)] {
		b.Run(fmt.Sprintf("N=%d", n), func(b *testing.B) {
			a, objective := drone(b, n)
			benchmark(b, a, objective, model.Both)
		})
	}
}

// BenchmarkSimplexAgainstQSopt reports the engine's time as a multiple of QSopt_ex's, over all the
// drone's LPs and on the one where it is greatest. An LP is charged with all that the engine does
// until the next one begins, and QSopt_ex with starting and reading its file.
func BenchmarkSimplexAgainstQSopt(b *testing.B) {
	a, objective := drone(b, 14)
	evaluate := func(options reference.Options) {
		e := newEngine(b, options)
		_, err := e.Worst(b.Context(), a, objective)
		require.NoError(b, err)
		_, err = e.Expected(b.Context(), a, objective)
		require.NoError(b, err)
	}
	directory := b.TempDir()
	evaluate(reference.Options{DumpDir: directory})
	paths, err := filepath.Glob(filepath.Join(directory, "*.lp"))
	require.NoError(b, err)
	ours, theirs := make([]float64, len(paths)), make([]float64, len(paths))
	for b.Loop() {
		var starts []time.Time
		evaluate(reference.Options{Hooks: engine.Hooks{Stage: func(string) { starts = append(starts, time.Now()) }}})
		starts = append(starts, time.Now())
		for i, path := range paths {
			ours[i] += starts[i+1].Sub(starts[i]).Seconds()
			start := time.Now()
			requireQSoptAgrees(b, path)
			theirs[i] += time.Since(start).Seconds()
		}
	}
	var ourTotal, theirTotal, greatest float64
	for i := range paths {
		ourTotal, theirTotal, greatest = ourTotal+ours[i], theirTotal+theirs[i], max(greatest, ours[i]/theirs[i])
	}
	b.ReportMetric(ourTotal/theirTotal, "ratio")
	b.ReportMetric(greatest, "greatest-ratio")
}

func BenchmarkSynthesiseTangle(b *testing.B) {
	solvertest.Require(b, "z3")
	for _, measure := range []model.Measure{model.Worst, model.Expected} {
		for _, n := range []int{12, 24, 36}[:scaled(1, 3)] {
			b.Run(fmt.Sprintf("%v/states=%d", measure, n), func(b *testing.B) {
				a, objective := tangle(b, n)
				benchmark(b, a, objective, measure)
			})
		}
	}
}

func BenchmarkSynthesiseDrone(b *testing.B) {
	solvertest.Require(b, "z3")
	for _, n := range []int{3, 4}[:scaled(1, 2)] {
		b.Run(fmt.Sprintf("N=%d", n), func(b *testing.B) {
			loaded, objective := orchard(b, n)
			benchmark(b, build(b, loaded.Game, objective.Path, nil), objective, model.Worst)
		})
	}
}
