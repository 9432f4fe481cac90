package algorithms_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

var millionth = rational.New(1, 1_000_000)

func requireProved(t *testing.T, c *proofs.Certificate, subject proofs.Subject) {
	t.Helper()
	_, err := proofs.Check(t.Context(), c, subject)
	require.NoError(t, err)
}

func assertEncloses(t *testing.T, bounds *model.Bounds, exact rational.Number) {
	t.Helper()
	require.NotNil(t, bounds)
	assert.True(t, bounds.Lower.Cmp(exact) <= 0 && exact.Cmp(bounds.Upper) <= 0, "%s outside %v", exact, *bounds)
	assert.LessOrEqual(t, bounds.Upper.Sub(bounds.Lower).Cmp(exact.Mul(millionth)), 0)
}

func assertClose(t *testing.T, exact, got rational.Number) {
	t.Helper()
	assert.InDelta(t, exact.Float64(), got.Float64(), 1e-7*(1+exact.Float64()))
}

// provedAnswers returns the exact answers, once their certificates have passed, the strategies have
// them, and bounds and floats agree.
func provedAnswers(t *testing.T, game *model.Game, objective model.Objective, strategy *model.Strategy) (eval, synth model.Answer) {
	t.Helper()
	run := func(opts algorithms.Options) (*algorithms.Evaluation, *algorithms.Synthesis) {
		opts.Attack, opts.Certificate = true, opts.Engine == algorithms.Auto
		evaluation, err := algorithms.Evaluate(t.Context(), game, objective, strategy, opts)
		require.NoError(t, err)
		synthesis, err := algorithms.Synthesize(t.Context(), game, objective, opts)
		require.NoError(t, err)
		if opts.Certificate {
			requireProved(t, evaluation.Certificate, proofs.Subject{Game: game, Objective: &objective})
			requireProved(t, synthesis.Certificate, proofs.Subject{Game: game, Objective: &objective})
		}
		return evaluation, synthesis
	}
	evaluation, synthesis := run(algorithms.Options{})
	worst, err := algorithms.Evaluate(t.Context(), game, objective, synthesis.WorstStrategy, algorithms.Options{Measure: model.Worst})
	require.NoError(t, err)
	expected, err := algorithms.Evaluate(t.Context(), game, objective, synthesis.ExpectedStrategy, algorithms.Options{Measure: model.Expected})
	require.NoError(t, err)
	assertPoints(t, synthesis.Answer, model.Answer{Worst: worst.Worst, Expected: expected.Expected})
	assert.Equal(t, synthesis.Attained, expected.Attained)

	for _, opts := range []algorithms.Options{{Precision: millionth}, {Engine: algorithms.Float}} {
		roughEvaluation, roughSynthesis := run(opts)
		for exact, got := range map[*algorithms.Result]algorithms.Result{&evaluation.Result: roughEvaluation.Result, &synthesis.Result: roughSynthesis.Result} {
			if got.CloseCall {
				continue
			}
			assert.Equal(t, [2]model.Regime{exact.Worst.Regime, exact.Expected.Regime}, [2]model.Regime{got.Worst.Regime, got.Expected.Regime})
			if opts.Engine == algorithms.Float {
				assertClose(t, exact.Worst.Value, got.Worst.Value)
				assertClose(t, exact.Expected.Value, got.Expected.Value)
			} else if exact.Expected.Regime != model.Unbreakable {
				assertEncloses(t, got.WorstBounds, exact.Worst.Value)
				assertEncloses(t, got.ExpectedBounds, exact.Expected.Value)
			}
		}
	}
	return evaluation.Answer, synthesis.Answer
}

func valueText(o algorithms.Optimum) string {
	if o.Infinite {
		return "infinity"
	}
	return o.Value.String()
}

// provedGuarantee does the same for one budget.
func provedGuarantee(t *testing.T, game *model.Game, query model.Query, strategy *model.Strategy, measure model.Measure, budget rational.Number) algorithms.Optimum {
	t.Helper()
	run := func(strategy *model.Strategy, opts algorithms.Options) algorithms.Optimum {
		opts.Certificate = opts.Engine == algorithms.Auto
		optima, err := algorithms.Guarantee(t.Context(), game, query, strategy, measure, []rational.Number{budget}, opts)
		require.NoError(t, err)
		if opts.Certificate {
			requireProved(t, optima[0].Certificate, proofs.Subject{Game: game, Query: &query})
		}
		return optima[0]
	}
	exact, bounded, float := run(strategy, algorithms.Options{}), run(strategy, algorithms.Options{Precision: millionth}), run(strategy, algorithms.Options{Engine: algorithms.Float})
	if strategy == nil {
		assert.Equal(t, valueText(exact), valueText(run(exact.Strategy, algorithms.Options{})), "the strategy")
	}
	if assert.Equal(t, exact.Infinite, bounded.Infinite); !exact.Infinite {
		assertEncloses(t, bounded.Bounds, exact.Value)
	}
	if !float.CloseCall {
		assert.Equal(t, exact.Infinite, float.Infinite)
		assertClose(t, exact.Value, float.Value)
	}
	return exact
}

func TestRewardsMatchKnownAnswers(t *testing.T) {
	for _, c := range cases.Lines(t, "rewards") {
		t.Run(c.Name, func(t *testing.T) {
			eval, synth := provedAnswers(t, c.Game, c.Objective, c.Strategy)
			assertPoints(t, c.Eval, eval)
			assertPoints(t, c.Synth, synth)
		})
	}
}

// readQuery reads a game, a strategy and a query from their texts.
func readQuery(t *testing.T, gameFile, strategyFile []byte, text string) (*model.Game, *model.Strategy, model.Query) {
	t.Helper()
	game, err := native.ReadGame("game", gameFile)
	require.NoError(t, err)
	scope := prism.NewScope(game)
	strategy, err := native.ReadStrategy("strategy", strategyFile, game, scope.States)
	require.NoError(t, err)
	property, err := prism.ParseProperty(text)
	require.NoError(t, err)
	query, err := scope.Query(property)
	require.NoError(t, err)
	return game, strategy, query
}

func TestGuaranteesMatchKnownAnswers(t *testing.T) {
	data, err := os.ReadFile(cases.Shared(t, "cases/budgets.jsonl"))
	require.NoError(t, err)
	for i, line := range slices.Collect(bytes.Lines(data)) {
		t.Run(strconv.Itoa(i+1), func(t *testing.T) {
			var c struct {
				Game, Strategy json.RawMessage
				Query          string
				Budgets        []struct{ Measure, Budget, Given, Best string }
			}
			require.NoError(t, json.Unmarshal(line, &c))
			game, strategy, query := readQuery(t, c.Game, c.Strategy, c.Query)
			for _, row := range c.Budgets {
				measure := map[string]model.Measure{"worst": model.Worst, "expected": model.Expected}[row.Measure]
				budget, err := rational.Parse(row.Budget)
				require.NoError(t, err)
				assert.Equal(t, row.Given, valueText(provedGuarantee(t, game, query, strategy, measure, budget)), row)
				assert.Equal(t, row.Best, valueText(provedGuarantee(t, game, query, nil, measure, budget)), row)
			}
		})
	}
}

// loopyGame returns a game with many loops and many moves that earn nothing, and a strategy. In a large
// one, moves go a few states back or on, and the goal is at the far end.
func loopyGame(random *rand.Rand, n int, exponent string) (game, strategy []byte) {
	type object = map[string]any
	stingy := random.IntN(4)
	name := func(s int) string { return "s" + strconv.Itoa(s) }
	states, choices := object{name(n): object{"labels": []string{"goal"}}}, object{}
	for s := range n {
		player, rewards, costs := 1+random.IntN(5)/4, object{}, object{}
		moves := func(prefix string, count, toGoal int) object {
			list := object{}
			for i := range count {
				x, y, to := random.IntN(n), random.IntN(n), object{}
				if n > 10 {
					x, y = max(0, s-random.IntN(3)), min(n, s+1+random.IntN(3))
				} else if random.IntN(6) < toGoal {
					y = n
				}
				if n > 10 && prefix == "d" && random.IntN(3) == 0 {
					x, y = y, x
				}
				if to[name(y)] = "1"; x != y && random.IntN(2) == 0 {
					to[name(x)], to[name(y)] = "1/3", "2/3"
				}
				if list[prefix+strconv.Itoa(i)] = to; random.IntN(4) >= stingy {
					rewards[prefix+strconv.Itoa(i)] = strconv.Itoa(1+random.IntN(3)) + exponent
				}
				if prefix == "d" && random.IntN(4) == 0 {
					costs[prefix+strconv.Itoa(i)] = 2
				}
			}
			return list
		}
		actions := 1 + random.IntN(3)
		state := object{"player": player, "actions": moves("a", actions, 3), "rewards": object{"r": rewards}}
		if states[name(s)] = state; player == 1 {
			state["costs"] = costs
			state["disturbances"], choices[name(s)] = moves("d", random.IntN(3), 1), "a"+strconv.Itoa(random.IntN(actions))
		}
	}
	game, _ = json.Marshal(object{"format": "brink-game/1", "initial": name(0), "states": states})
	strategy, _ = json.Marshal(object{"format": "brink-strategy/1", "choices": choices})
	return game, strategy
}

// The checker is the judge here. The bounds are values that some budget guarantees, so ties are common.
func TestRewardsInLoopyGamesAreProved(t *testing.T) {
	scale, _ := strconv.Atoi(os.Getenv("BRINK_SCALE"))
	for seed := range uint64(100 * max(1, scale)) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 0))
			gameFile, strategyFile := loopyGame(random, 2+random.IntN(5), "")
			text := []string{`Rmax=? [F "goal"]`, `Rmin=? [F "goal"]`, `Rmin=? [F "goal"]`}[seed%3]
			t.Logf("%s\n%s\n%s", gameFile, strategyFile, text)
			game, strategy, query := readQuery(t, gameFile, strategyFile, text)
			bounds := []rational.Number{rational.New(random.Int64N(16), 2)}
			for _, given := range []*model.Strategy{strategy, nil} {
				worst := provedGuarantee(t, game, query, given, model.Worst, rational.Int(random.Int64N(4)))
				expected := provedGuarantee(t, game, query, given, model.Expected, rational.New(1+random.Int64N(12), 2))
				bounds = append(bounds, worst.Value, expected.Value)
			}
			for _, bound := range bounds {
				objective := model.Objective{Reward: query.Reward, Cap: query.Minimize, Bound: bound, Strict: random.IntN(2) == 0}
				t.Logf("bound %s, strict %t", bound, objective.Strict)
				provedAnswers(t, game, objective, strategy)
			}
		})
	}
}

// Games of this size are swept, and never solved exactly. The gain that a budget buys has that budget as its price.
func TestBoundsOnRewardsInLargeGamesAreProved(t *testing.T) {
	scale, _ := strconv.Atoi(os.Getenv("BRINK_SCALE"))
	for seed := range uint64(2 * max(1, scale)) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) {
			gameFile, strategyFile := loopyGame(rand.New(rand.NewPCG(seed, 1)), 1100, "")
			game, _, query := readQuery(t, gameFile, strategyFile, []string{`Rmax=? [F "goal"]`, `Rmin=? [F "goal"]`}[seed%2])
			opts := algorithms.Options{Measure: model.Expected, Precision: millionth, Certificate: true}
			optima, err := algorithms.Guarantee(t.Context(), game, query, nil, model.Expected, []rational.Number{rational.Int(3)}, opts)
			require.NoError(t, err)
			requireProved(t, optima[0].Certificate, proofs.Subject{Game: game, Query: &query})
			objective := model.Objective{Reward: query.Reward, Cap: query.Minimize, Bound: optima[0].Value}
			best, err := algorithms.Synthesize(t.Context(), game, objective, opts)
			require.NoError(t, err)
			requireProved(t, best.Certificate, proofs.Subject{Game: game, Objective: &objective})
			if optima[0].Value.Sign() > 0 {
				assert.InDelta(t, 3, best.Expected.Value.Float64(), 1e-3)
			}
		})
	}
}

func TestRewardsBeyondFloatsOnlyChangeTheUnit(t *testing.T) {
	scale, _ := strconv.Atoi(os.Getenv("BRINK_SCALE"))
	for seed := range uint64(30 * max(1, scale)) {
		answers := func(exponent string) string {
			random := rand.New(rand.NewPCG(seed, 2))
			gameFile, strategyFile := loopyGame(random, 2+random.IntN(3), exponent)
			game, strategy, query := readQuery(t, gameFile, strategyFile, []string{`Rmax=? [F "goal"]`, `Rmin=? [F "goal"]`}[seed%2])
			bound, err := rational.Parse(strconv.Itoa(1+random.IntN(6)) + exponent)
			require.NoError(t, err)
			objective := model.Objective{Reward: query.Reward, Cap: query.Minimize, Bound: bound}
			own, err := algorithms.Evaluate(t.Context(), game, objective, strategy, algorithms.Options{})
			require.NoError(t, err)
			best, err := algorithms.Synthesize(t.Context(), game, objective, algorithms.Options{})
			require.NoError(t, err)
			return fmt.Sprint(own.Worst, own.Expected, best.Worst, best.Expected)
		}
		want := answers("")
		assert.Equal(t, want, answers("e400"), seed)
		assert.Equal(t, want, answers("e-400"), seed)
	}
}

func TestANegativeRewardIsRefusedWithItsState(t *testing.T) {
	const file = `{"format": "brink-game/1", "initial": "s", "states": {"s": {"actions": {"go": "debt"}},
		"debt": {"actions": {"go": "G"}, "rewards": {"r": -1}}, "G": {"labels": ["goal"]}}}`
	game, err := native.ReadGame("game", []byte(file))
	require.NoError(t, err)
	goal, err := game.Label("goal")
	require.NoError(t, err)
	_, err = algorithms.Probability(t.Context(), game, model.Query{Reward: &model.Reward{Rewards: game.Rewards()[0], Goal: goal}}, algorithms.Options{})
	require.ErrorIs(t, err, algorithms.ErrUnsupported)
	assert.ErrorContains(t, err, "negative reward until a goal, in state debt")
}

// In each game a second strategy has a price within the precision of the best, and only one of the two prices is attained.
func TestBoundsDoNotTakeAttainedFromAStrategyThatIsOnlyNearlyBest(t *testing.T) {
	for property, c := range map[string]struct {
		states   string
		price    int64
		attained bool
	}{
		`R>=10 [F "goal"]`: {`
			"s": {"actions": {"wait": "t", "leak": {"G": "3/100000000", "t": "99999997/100000000"}}, "rewards": {"r": {"leak": 1}}},
			"t": {"actions": {"back": "s"}, "disturbances": {"d": "G"}}`, 1, true},
		`R<2 [F "goal"]`: {`
			"s": {"actions": {"near": "once", "best": "gate"}},
			"once": {"actions": {"go": "G"}, "disturbances": {"d": "G"}, "costs": {"d": 2}, "rewards": {"r": {"d": "2.00000002"}}},
			"gate": {"actions": {"go": "G"}, "disturbances": {"d": "loop"}},
			"loop": {"actions": {"go": "G"}, "disturbances": {"d": "loop"}, "rewards": {"r": {"d": 1}}}`, 2, false},
	} {
		text := `{"format": "brink-game/1", "rewards": ["r"], "initial": "s", "states": {"G": {"labels": ["goal"]},` + c.states + `}}`
		loaded, err := formats.Load(t.Context(), "-", formats.Options{Stdin: strings.NewReader(text), Property: property})
		require.NoError(t, err)
		objective, err := loaded.Objective()
		require.NoError(t, err)
		for _, precision := range []rational.Number{{}, millionth, rational.New(1, 1000)} {
			best, err := algorithms.Synthesize(t.Context(), loaded.Game, objective, algorithms.Options{Measure: model.Expected, Precision: precision})
			require.NoError(t, err)
			assert.Equal(t, c.attained, best.Attained, "%s to %s", property, precision)
			assertClose(t, rational.Int(c.price), best.Expected.Value)
		}
	}
}
