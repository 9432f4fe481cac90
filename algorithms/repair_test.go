package algorithms_test

import (
	"bytes"
	"cmp"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// repairing is a strategy to repair under one measure.
type repairing struct {
	*testing.T
	objective model.Objective
	given     *model.Strategy
	measure   model.Measure
}

func pointOf(answer model.Answer) model.BreakingPoint { return *cmp.Or(answer.Worst, answer.Expected) }

func (r repairing) evaluate(strategy *model.Strategy) model.Answer {
	e, err := algorithms.Evaluate(r.Context(), strategy.Game(), r.objective, strategy, algorithms.Options{Measure: r.measure})
	require.NoError(r, err)
	return e.Answer
}

func (r repairing) to(target *model.BreakingPoint, opts algorithms.Options) (*algorithms.Repaired, error) {
	opts.Measure = r.measure
	return algorithms.Repair(r.Context(), r.given.Game(), r.objective, r.given, algorithms.RepairOptions{Options: opts, To: target})
}

func (r repairing) check(optimum model.BreakingPoint) {
	game, before := r.given.Game(), pointOf(r.evaluate(r.given))
	best, err := r.to(nil, algorithms.Options{Certificate: true})
	require.NoError(r, err)
	require.Equal(r, optimum.String(), pointOf(best.Answer).String())
	requireProved(r.T, best.Certificate, proofs.Subject{Game: game, Objective: &r.objective, Strategy: throughItsFile(r.T, best.Strategy)})
	r.checkChanges(best, optimum)

	same, err := r.to(&before, algorithms.Options{})
	require.NoError(r, err)
	require.Same(r, r.given, same.Strategy)
	if optimum.Regime != model.Unbreakable {
		_, err = r.to(&model.BreakingPoint{Regime: optimum.Regime, Value: optimum.Value.Add(rational.PowerOfTwo(-70))}, algorithms.Options{Precision: rational.New(1, 100)})
		beyond := new(algorithms.TargetError)
		require.ErrorAs(r, err, &beyond)
	}
	if before.Cmp(optimum) == 0 {
		return
	}
	between := model.BreakingPoint{Regime: before.Regime, Value: before.Value.Add(rational.New(1, 8))}
	if before.Regime == optimum.Regime {
		between.Value = before.Value.Add(optimum.Value).Div(rational.Int(2))
	}
	some, err := r.to(&between, algorithms.Options{})
	require.NoError(r, err)
	require.GreaterOrEqual(r, pointOf(some.Answer).Cmp(between), 0)
	r.checkChanges(some, between)
	for _, opts := range []algorithms.Options{{Precision: rational.New(1, 1000)}, {Engine: algorithms.Float}} {
		rough, err := r.to(nil, opts)
		require.NoError(r, err)
		if got := pointOf(r.evaluate(rough.Strategy)); opts.Engine == algorithms.Auto {
			require.GreaterOrEqual(r, got.Cmp(before), 0, "a repair never lowers the breaking point")
			require.GreaterOrEqual(r, got.Cmp(model.BreakingPoint{Regime: optimum.Regime, Value: optimum.Value.Mul(rational.New(999, 1000))}), 0)
		}
	}
}

// checkChanges requires that just the listed states have changed, and that each of them had to.
func (r repairing) checkChanges(got *algorithms.Repaired, target model.BreakingPoint) {
	require.False(r, got.CutShort)
	game, modes := r.given.Game(), got.Strategy.Modes()
	given := func(mode int, s model.State) []model.Period {
		return r.given.Periods(mode*len(r.given.Modes())/len(modes), s)
	}
	for s := range model.State(game.NumStates()) {
		differs := false
		for mode := range modes {
			differs = differs || !slices.EqualFunc(given(mode, s), got.Strategy.Periods(mode, s), func(p, q model.Period) bool {
				return p.From == q.From && slices.EqualFunc(p.Steps, q.Steps, model.Step.Equal)
			})
		}
		require.Equal(r, slices.Contains(got.Changed, s), differs, game.Name(s))
	}
	for _, undone := range got.Changed {
		b := model.NewStrategyBuilder(game, modes...)
		clock, _ := got.Strategy.Clock()
		old, _ := r.given.Clock()
		b.SetClock(cmp.Or(clock, old), 0)
		for _, update := range got.Strategy.Updates() {
			require.NoError(r, b.AddUpdate(update))
		}
		for i := range len(modes) * game.NumStates() {
			mode, s := i/game.NumStates(), model.State(i%game.NumStates())
			periods := got.Strategy.Periods(mode, s)
			if s == undone {
				periods = given(mode, s)
			}
			if periods != nil {
				require.NoError(r, b.Schedule(mode, s, periods))
			}
		}
		without := r.evaluate(b.Build())
		require.Negative(r, cmp.Or(pointOf(without).Cmp(target), -boolInt(without.Attained && !got.Attained)), "%s need not change", game.Name(undone))
	}
	if !hasMemory(r.given) && hasMemory(got.Strategy) {
		r.requireMemory(target)
	}
}

func boolInt(b bool) int { return map[bool]int{true: 1}[b] }

func hasMemory(strategy *model.Strategy) bool {
	return strategy.Horizon() > 0 || len(strategy.Modes()) > 1 || strategy.Timed()
}

// requireMemory tries every pure strategy without memory.
func (r repairing) requireMemory(target model.BreakingPoint) {
	game := r.given.Game()
	for number, more := 0, true; more; number++ {
		b, digits := model.NewStrategyBuilder(game), number
		for s := range model.State(game.NumStates()) {
			var actions []model.Move
			for m, end := game.Moves(s); m < end && game.Controlled(s); m++ {
				if game.Cost(m) == 0 {
					actions = append(actions, m)
				}
			}
			if len(actions) > 1 {
				require.NoError(r, b.Choose(0, s, model.Pure(actions[digits%len(actions)])))
				digits /= len(actions)
			}
		}
		more = digits == 0
		answer := r.evaluate(b.Build())
		if order := pointOf(answer).Cmp(target); order != 0 || !answer.Attained || !target.Value.IsZero() {
			require.Negative(r, order, "memory was not needed")
		}
	}
}

func checkRepairs(t *testing.T, objective model.Objective, given *model.Strategy, optimum model.Answer) {
	repairing{t, objective, given, model.Worst}.check(*optimum.Worst)
	repairing{t, objective, given, model.Expected}.check(*optimum.Expected)
}

// sharedCases runs a check on the worked cases, and on one in so many of the others.
func sharedCases(t *testing.T, every int, check func(*testing.T, cases.Case)) {
	for _, c := range cases.Worked(t) {
		t.Run(c.Name, func(t *testing.T) { check(t, c) })
	}
	for _, name := range []string{"random", "rewards", "monitors"} {
		t.Run(name, func(t *testing.T) {
			for i, c := range cases.Lines(t, name) {
				if i%every == 0 {
					t.Run(c.Name, func(t *testing.T) { check(t, c) })
				}
			}
		})
	}
}

func TestRepairReachesEveryKnownOptimum(t *testing.T) {
	sharedCases(t, 1, func(t *testing.T, c cases.Case) {
		worst, err := repairing{t, c.Objective, c.Strategy, model.Worst}.to(nil, algorithms.Options{})
		require.NoError(t, err)
		expected, err := repairing{t, c.Objective, c.Strategy, model.Expected}.to(nil, algorithms.Options{})
		require.NoError(t, err)
		assertPoints(t, c.Synth, model.Answer{Worst: worst.Worst, Expected: expected.Expected})
	})
}

func TestRepairMakesNoNeedlessChange(t *testing.T) {
	sharedCases(t, 10, func(t *testing.T, c cases.Case) { checkRepairs(t, c.Objective, c.Strategy, c.Synth) })
}

func TestRepairOfStrategiesThatRandomiseRememberOrAreSilent(t *testing.T) {
	for n := range 150 {
		c := conform.Generator{Extended: true, Objectives: n%3 == 0, MaxStates: 6}.Case(16, n)
		if c.Task != conform.Eval || c.Strategy == nil {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			best, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{AnswerOnly: true})
			require.NoError(t, err)
			if far := rational.Int(100); c.Answer.Worst.Value.Cmp(far) < 0 && best.Worst.Value.Cmp(far) < 0 { // a certificate lists every layer
				checkRepairs(t, c.Objective, c.Strategy, best.Answer)
			}
		})
	}
}

// forgetful returns a strategy for the errand that has modes, counts, and reads a clock.
func forgetful(t *testing.T, game *model.Game, random *rand.Rand) *model.Strategy {
	b := model.NewStrategyBuilder(game, "fresh", "shaken")
	clock, err := model.NewClock(game, nil)
	require.NoError(t, err)
	b.SetClock(clock, 0)
	some := func() *model.StateSet {
		return new(model.SetOf(5, func(model.State) bool { return random.IntN(2) == 0 }))
	}
	for _, update := range []model.Update{
		{On: model.AtStart, Entered: some(), To: 1}, {From: model.AnyMode, On: model.Disturbed, To: 1},
		{From: 1, Entered: some(), Guard: &model.Guard{From: 2}},
	} {
		require.NoError(t, b.AddUpdate(update))
	}
	for i := range 8 {
		s := model.State(i / 2)
		action := func() model.Choice { return model.Pure(game.FirstAction(s) + model.Move(random.IntN(2))) }
		if game.Controlled(s) {
			require.NoError(t, b.Schedule(i%2, s, []model.Period{
				{Steps: []model.Step{{Choice: action()}}}, {From: 1, Steps: []model.Step{{Choice: action()}, {From: 1, Choice: action()}}},
			}))
		}
	}
	return b.Build()
}

// At the hub, a strategy must know whether it has been to the post.
const errand = `{"format": "brink-game/1", "initial": "hub", "states": {
  "hub": {"actions": {"out": {"post": "1/2", "hub": "1/2"}, "on": "door"}},
  "post": {"labels": ["post"], "actions": {"back": "hub", "rush": {"hub": "0.9", "ditch": "0.1"}}, "disturbances": {"push": {"post": "3/4", "ditch": "1/4"}}},
  "door": {"actions": {"in": "home", "knock": {"door": "1/2", "home": "1/2"}}, "disturbances": {"push": {"door": "0.9", "ditch": "0.1"}}},
  "home": {"labels": ["home"], "actions": {"sit": "home", "stand": "home"}},
  "ditch": {}}}`

func TestRepairPairsTheMemoryOfAStrategyWithThatOfAFormula(t *testing.T) {
	game, err := native.ReadGame("errand", []byte(errand))
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(16, 1))
	for _, text := range []string{`P>0.5 [F ("post" & (F "home"))]`, `P>0.5 [F<=9 ("post" & (F<=6 "home"))]`, `P>0.6 [(F "post") & (F<=7 "home")]`} {
		property, err := prism.ParseProperty(text)
		require.NoError(t, err)
		objective, err := prism.NewScope(game).Objective(property)
		require.NoError(t, err)
		best, err := algorithms.Synthesize(t.Context(), game, objective, algorithms.Options{Measure: model.Worst, AnswerOnly: true})
		require.NoError(t, err)
		paired := 0
		for range 10 {
			r := repairing{t, objective, forgetful(t, game, random), model.Worst}
			got, err := r.to(nil, algorithms.Options{})
			require.NoError(t, err)
			require.Equal(t, best.Worst.String(), r.evaluate(throughItsFile(t, got.Strategy)).Worst.String())
			r.checkChanges(got, *best.Worst)
			paired += boolInt(len(got.Strategy.Modes()) > 2)
		}
		assert.Positive(t, paired, text)
	}
}

// To undo changes regardless of time leaves loops here that take thousands of steps to slip out of.
func TestABriskRepairOfTheDroneDoesNotDawdle(t *testing.T) {
	examples := filepath.Join(cases.Root(t), "examples")
	loaded, err := formats.Load(t.Context(), filepath.Join(examples, "drone.prism"),
		formats.Options{Constants: []string{"N=14,SKEW=2"}, Disturb: []string{"gust_*"}, Property: `P>0.1 [F "home"]`})
	require.NoError(t, err)
	objective, err := loaded.Objective()
	require.NoError(t, err)
	fence, err := loaded.Strategy(filepath.Join(examples, "along-the-fence.json"))
	require.NoError(t, err)
	target := model.BreakingPoint{Value: rational.Int(4)}
	got, err := algorithms.Repair(t.Context(), loaded.Game, objective, fence,
		algorithms.RepairOptions{Options: algorithms.Options{Measure: model.Worst}, To: &target, Brisk: true})
	require.NoError(t, err)
	assert.GreaterOrEqual(t, got.Worst.Cmp(target), 0)
	assert.Less(t, got.Undisturbed.Own.Steps, 1.5*got.Undisturbed.Best.Steps)
	assert.Less(t, len(got.Changed), 30)
}

func TestSynthesisCertifiesTheVeryStrategyThatItReturns(t *testing.T) {
	sharedCases(t, 10, func(t *testing.T, c cases.Case) {
		for _, measure := range []model.Measure{model.Worst, model.Expected} {
			proved, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{Measure: measure, Certificate: true, AnswerOnly: true})
			require.NoError(t, err)
			requireProved(t, proved.Certificate, proofs.Subject{Game: c.Game, Objective: &c.Objective})
			written, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{Measure: measure})
			require.NoError(t, err)
			strategy, certificate := cmp.Or(written.WorstStrategy, written.ExpectedStrategy), proved.Certificate
			guard := cmp.Or(certificate.Worst, certificate.Expected).Guard
			if guard.Witness != nil {
				guard.Layers = []proofs.Layer{{Policy: guard.Policy}}
			}
			budget, _ := pointOf(written.Answer).Value.Ceil().Int64()
			for s := range model.State(c.Game.NumStates()) {
				if !c.Game.Controlled(s) || c.Game.NumActions(s) == 1 {
					continue
				}
				require.NotNil(t, strategy.Steps(0, s), "it is silent in %s", c.Game.Name(s))
				node := slices.Index(certificate.States, c.Game.Name(s))
				for _, layer := range guard.Layers {
					if node >= 0 && c.Objective.Plain() && !c.Objective.Path.Won.Has(s) && !c.Objective.Path.Lost.Has(s) {
						choice := strategy.AppendChoice(nil, model.Memory{Spent: max(0, budget-1-layer.Budget)}, s)
						assert.Equal(t, "a:"+c.Game.MoveName(s, choice[0].Move), certificate.Moves[layer.Policy[node]-1])
					}
				}
			}
		}
	})
}

func TestTheBestUndisturbedStrategyHasTheBestValue(t *testing.T) {
	sharedCases(t, 5, func(t *testing.T, c cases.Case) {
		calm, err := algorithms.Repair(t.Context(), c.Game, c.Objective, nil,
			algorithms.RepairOptions{Options: algorithms.Options{Measure: model.Worst}, To: &model.BreakingPoint{}})
		require.NoError(t, err)
		best, err := algorithms.Probability(t.Context(), c.Game, c.Objective.Query(), algorithms.Options{})
		require.NoError(t, err)
		own, err := algorithms.Guarantee(t.Context(), c.Game, c.Objective.Query(), calm.Strategy, model.Worst, make([]rational.Number, 1), algorithms.Options{})
		require.NoError(t, err)
		require.Equal(t, valueText(*best), valueText(own[0]))
		if require.Equal(t, best.Infinite, math.IsInf(calm.Undisturbed.Best.Value, 1)); !best.Infinite {
			assert.InDelta(t, best.Value.Float64(), calm.Undisturbed.Best.Value, 1e-9)
		}
		written, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{Measure: model.Worst})
		require.NoError(t, err)
		if calm.Worst.Cmp(*written.Worst) == 0 {
			assert.Equal(t, fileOf(t, calm.Strategy), fileOf(t, written.WorstStrategy))
		}
	})
}

func fileOf(t *testing.T, strategy *model.Strategy) string {
	var file bytes.Buffer
	require.NoError(t, native.WriteStrategy(&file, strategy))
	return file.String()
}
