package algorithms_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// rewardedGame returns a game of four states and a sink, with the rewards "time", "fuel" and "gain", of which the last may be negative.
func rewardedGame(t *testing.T, random *rand.Rand) *model.Game {
	t.Helper()
	b := model.NewBuilder("us", "them")
	time, fuel, gain := b.AddRewards("time"), b.AddRewards("fuel"), b.AddRewards("gain")
	row := func(targets int) []model.Entry {
		p := rational.New(1+random.Int64N(4), 4)
		return []model.Entry{
			{Target: model.State(random.IntN(targets)), Probability: b.Probability(p)},
			{Target: model.State(random.IntN(targets)), Probability: b.Probability(rational.One().Sub(p))},
		}
	}
	for s := range 5 {
		owner := random.IntN(4) / 3
		b.AddState(owner)
		time.SetState(rational.New(1+random.Int64N(2), 2))
		gain.SetState(rational.Int(random.Int64N(7) - 3))
		for m := 0; s < 4 && m < 3-owner; m++ {
			require.NoError(t, b.AddMove(b.Action(string(rune('a'+m)), int64(m/2*(1+random.IntN(2)))), row(5)))
			time.SetMove(rational.Int(random.Int64N(2)))
			fuel.SetMove(rational.Int(random.Int64N(3)))
			gain.SetMove(rational.New(random.Int64N(5)-2, 3))
		}
	}
	require.NoError(t, b.SetInitial(row(3)))
	game, err := b.Build()
	require.NoError(t, err)
	game, err = game.Configure(model.Options{Players: []string{"us"}})
	require.NoError(t, err)
	return game
}

// prefix is the start of a run, with one more state than moves.
type prefix struct {
	states []model.State
	moves  []model.Move
}

const prefixLength = 4

// question is a query with, if four steps settle it, its number on a prefix.
type question struct {
	model.Query
	of func(prefix) rational.Number
}

func atMost(rewards *model.Rewards, limit int64) model.Bound {
	return model.Bound{Rewards: rewards, Limit: rational.Int(limit), Upper: true}
}

func questions(game *model.Game, random *rand.Rand) []question {
	time, fuel, gain := game.Rewards()[0], game.Rewards()[1], game.Rewards()[2]
	atom := func(name string) *model.Formula {
		return model.NewAtom(name, model.SetOf(5, func(model.State) bool { return random.IntN(5) < 2 }))
	}
	a, b, not := atom("a"), atom("b"), model.Not.Of
	total := func(r *model.Rewards, p prefix, steps int) (sum rational.Number) {
		for i, m := range p.moves[:steps] {
			sum = sum.Add(r.OfState(p.states[i])).Add(r.OfMove(m))
		}
		return sum
	}
	some := func(f *model.Formula, holds func(p prefix, i int) bool) question {
		return question{model.Query{Formula: f}, func(p prefix) rational.Number {
			for i := range p.states {
				if holds(p, i) {
					return rational.One()
				}
			}
			return rational.Number{}
		}}
	}
	finally := model.Eventually.Of
	return []question{
		some(finally(a).Within(atMost(nil, 4)), func(p prefix, i int) bool { return a.States.Has(p.states[i]) }),
		some(model.Until.Of(not(b), a).Within(atMost(nil, 3)), func(p prefix, i int) bool {
			return i <= 3 && a.States.Has(p.states[i]) && !slices.ContainsFunc(p.states[:i], b.States.Has)
		}),
		some(finally(a).Within(atMost(nil, 4), model.Bound{Limit: rational.Int(2)}), func(p prefix, i int) bool { return i >= 2 && a.States.Has(p.states[i]) }),
		some(finally(a).Within(atMost(time, 2), atMost(fuel, 2)), func(p prefix, i int) bool {
			return a.States.Has(p.states[i]) && total(time, p, i).Float64() <= 2 && total(fuel, p, i).Float64() <= 2
		}),
		some(finally(model.And.Of(a, model.Next.Of(b))).Within(atMost(nil, 3)), func(p prefix, i int) bool {
			return i <= 3 && a.States.Has(p.states[i]) && b.States.Has(p.states[i+1])
		}),
		{model.Query{Reward: &model.Reward{Rewards: gain, Kind: model.Instantaneous, Steps: 3}}, func(p prefix) rational.Number { return gain.OfState(p.states[3]) }},
		{model.Query{Reward: &model.Reward{Rewards: gain, Kind: model.Cumulative, Steps: 4}}, func(p prefix) rational.Number { return total(gain, p, 4) }},
		{Query: model.Query{Reward: &model.Reward{Rewards: gain, Kind: model.Discounted, Discount: rational.New(2, 3)}}},
		{Query: model.Query{Formula: model.Always.Of(model.Or.Of(not(a), finally(b).Within(atMost(time, 3))))}},
		{Query: model.Query{Formula: model.And.Of(finally(a).Within(model.Bound{Rewards: fuel, Limit: rational.Int(3)}), finally(b))}},
		{Query: model.Query{Formula: model.And.Of(finally(a), model.Always.Of(not(b)).Within(atMost(nil, 2)))}},
		{Query: model.Query{Formula: model.And.Of(finally(a), model.Always.Of(not(b)))}},
	}
}

// best is backward induction on the tree of prefixes, without disturbances.
func (q question) best(game *model.Game, p prefix) (best rational.Number) {
	if len(p.moves) == prefixLength {
		return q.of(p)
	}
	s, found := p.states[len(p.moves)], false
	for m, end := game.Moves(s); m < end; m++ {
		if game.Cost(m) > 0 {
			continue
		}
		var mean rational.Number
		for b, end := game.Branches(m); b < end; b++ {
			mean = mean.Add(game.Probability(b).Mul(q.best(game, prefix{append(p.states, game.Target(b)), append(p.moves, m)})))
		}
		if !found || mean.Cmp(best) > 0 == (game.Controlled(s) != q.Minimize) {
			best, found = mean, true
		}
	}
	return best
}

// replay follows one plan of an attack, as docs/formats.md says.
func (q question) replay(strategy, monitor *model.Strategy, plan model.Plan, p prefix, memory, progress model.Memory, spent int64) (mean rational.Number) {
	if len(p.moves) == prefixLength {
		return q.of(p)
	}
	game, s := strategy.Game(), p.states[len(p.moves)]
	m := model.NoMove
	for _, d := range plan.Decisions {
		if d.State == s && d.Memory == memory && d.From <= spent && d.Progress.Mode == progress.Mode &&
			(d.Progress.Ticks == progress.Ticks || d.Progress.Ticks == model.AnyTime) {
			m = d.Move
		}
	}
	if choice := strategy.AppendChoice(nil, memory, s); m == model.NoMove && len(choice) > 0 {
		m = choice[0].Move
	} else if m == model.NoMove {
		m, _ = game.Moves(s)
	}
	for b, end := game.Branches(m); b < end; b++ {
		to := game.Target(b)
		mean = mean.Add(game.Probability(b).Mul(q.replay(strategy, monitor, plan, prefix{append(p.states, to), append(p.moves, m)},
			strategy.After(memory, s, m, to), monitor.After(progress, s, m, to), spent+game.Cost(m))))
	}
	return mean
}

func (q question) requireAchieved(t *testing.T, strategy *model.Strategy, attack *model.Attack) {
	t.Helper()
	if attack == nil || q.of == nil {
		return
	}
	var file bytes.Buffer
	game := strategy.Game()
	require.NoError(t, native.WriteAttack(&file, game, strategy, attack))
	attack, err := native.ReadAttack("attack", file.Bytes(), game, strategy)
	require.NoError(t, err)
	if attack.Monitor == nil {
		attack.Monitor = model.NewStrategyBuilder(game).Build()
	}
	var got rational.Number
	for _, plan := range attack.Plans {
		for _, start := range game.Initial() {
			s := start.State
			got = got.Add(plan.Weight.Mul(start.Probability).Mul(
				q.replay(strategy, attack.Monitor, plan, prefix{states: []model.State{s}}, strategy.Start(s), attack.Monitor.Start(s), 0)))
		}
	}
	claimed := rational.One().Sub(attack.Violation)
	if q.Reward != nil {
		claimed = *attack.Reward
	}
	order := got.Cmp(claimed)
	require.True(t, order == 0 || attack.AtLeast && order > 0 == q.Minimize, "replayed %v\n%s", got, &file)
}

func requireProves(t *testing.T, c *proofs.Certificate, subject proofs.Subject, name string) {
	t.Helper()
	_, err := proofs.Check(t.Context(), c, subject)
	require.NoError(t, err, name)
}

func throughItsFile(t *testing.T, strategy *model.Strategy) *model.Strategy {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, native.WriteStrategy(&file, strategy))
	require.Equal(t, strategy.Timed(), bytes.Contains(file.Bytes(), []byte("brink-strategy/2")))
	read, err := native.ReadStrategy("strategy", file.Bytes(), strategy.Game(), nil)
	require.NoError(t, err)
	return read
}

func TestFormulasAndHorizonsOnRandomGames(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(15, 3)), map[string]int{}
	for round := range 40 {
		game := rewardedGame(t, random)
		for i, q := range questions(game, random) {
			name := fmt.Sprint("game ", round, ", question ", i)
			q.Minimize = q.Reward != nil && random.IntN(2) == 0
			optimum, err := algorithms.Probability(t.Context(), game, q.Query, algorithms.Options{Certificate: true})
			if errors.Is(err, algorithms.ErrUnsupported) && i == 11 {
				require.ErrorContains(t, err, "of both kinds")
				continue
			}
			require.NoError(t, err, name)
			requireProves(t, optimum.Certificate, proofs.Subject{Game: game, Query: &q.Query}, name)
			own, err := algorithms.Guarantee(t.Context(), game, q.Query, throughItsFile(t, optimum.Strategy), model.Expected,
				make([]rational.Number, 1), algorithms.Options{Certificate: true})
			require.NoError(t, err, name)
			require.Equal(t, optimum.Value.String(), own[0].Value.String(), name)
			requireProves(t, own[0].Certificate, proofs.Subject{Game: game, Query: &q.Query}, name)
			var want rational.Number
			for _, start := range game.Initial() {
				if q.of != nil {
					want = want.Add(start.Probability.Mul(q.best(game, prefix{states: []model.State{start.State}})))
				}
			}
			require.True(t, q.of == nil || want.Equal(optimum.Value), "%s: %v, not %v", name, optimum.Value, want)

			o := model.Objective{Formula: q.Formula, Reward: q.Reward, Cap: q.Minimize, Strict: random.IntN(2) == 0}
			if o.Bound = optimum.Value.Mul(rational.New(1+random.Int64N(4), 4)); q.Reward != nil {
				o.Bound = optimum.Value.Add(rational.New(random.Int64N(5)-2, 4))
			}
			for _, key := range requireOptimal(t, game, q, o, name) {
				seen[key]++
			}
		}
	}
	for _, key := range []string{"timed", "modes", "counts", "resists"} {
		require.Positive(t, seen[key], key)
	}
}

// requireOptimal checks a synthesis against its own strategies and the attacks on them. It returns what was notable.
func requireOptimal(t *testing.T, game *model.Game, q question, o model.Objective, name string) (notable []string) {
	t.Helper()
	best, err := algorithms.Synthesize(t.Context(), game, o, algorithms.Options{Certificate: true})
	require.NoError(t, err, name)
	requireProves(t, best.Certificate, proofs.Subject{Game: game, Objective: &o}, name)
	for measure, strategy := range map[model.Measure]*model.Strategy{model.Worst: best.WorstStrategy, model.Expected: best.ExpectedStrategy} {
		strategy = throughItsFile(t, strategy)
		e, err := algorithms.Evaluate(t.Context(), game, o, strategy, algorithms.Options{Measure: measure, Attack: true, Certificate: true})
		require.NoError(t, err, name)
		requireProves(t, e.Certificate, proofs.Subject{Game: game, Objective: &o}, name)
		if measure == model.Worst {
			require.Equal(t, best.Worst.String(), e.Worst.String(), name)
			q.requireAchieved(t, strategy, e.WorstAttack)
		} else {
			require.Equal(t, best.Expected.String(), e.Expected.String(), name)
			q.requireAchieved(t, strategy, e.ExpectedAttack)
		}
		for key, holds := range map[string]bool{
			"timed": strategy.Timed(), "modes": len(strategy.Modes()) > 1, "counts": strategy.Horizon() > 0, "resists": best.Worst.Value.Sign() > 0,
		} {
			if holds {
				notable = append(notable, key)
			}
		}
	}
	return notable
}

func TestACertificateProvesNoOtherQuestion(t *testing.T) {
	random, rejected := rand.New(rand.NewPCG(15, 2)), 0
	for range 20 {
		game := rewardedGame(t, random)
		// The second list has the same operators over other sets, so the names of the nodes still fit.
		own, others := questions(game, random), questions(game, random)
		others[5].Reward.Steps++
		others[7].Reward.Discount = rational.New(1, 2)
		for i, q := range own {
			proved, err := algorithms.Probability(t.Context(), game, q.Query, algorithms.Options{Certificate: true})
			other, otherErr := algorithms.Probability(t.Context(), game, others[i].Query, algorithms.Options{})
			if err != nil || otherErr != nil || other.Value.Equal(proved.Value) {
				continue
			}
			_, err = proofs.Check(t.Context(), proved.Certificate, proofs.Subject{Game: game, Query: &others[i].Query})
			require.ErrorAs(t, err, new(*proofs.Rejection))
			rejected++
		}
	}
	require.Greater(t, rejected, 100)
}

func TestBoundsOnTheWayAreAboutTheGameAndNotItsProduct(t *testing.T) {
	reports := 0
	for n := range 200 {
		c := conform.Generator{Objectives: true}.Case(3, 16*n+15) // the aim product-budget
		if c.Task != conform.Prob || c.Query.Reward == nil || c.Value.Infinite {
			continue
		}
		_, err := c.Optimum(t.Context(), algorithms.Options{Precision: rational.New(1, 1000), Proved: func(stop algorithms.StoppedError) {
			if stop.AtMost != nil {
				reports++
				require.LessOrEqual(t, stop.AtLeast.Value.Cmp(c.Value.Number), 0, c.Name)
				require.GreaterOrEqual(t, stop.AtMost.Value.Cmp(c.Value.Number), 0, c.Name)
			}
		}})
		require.NoError(t, err)
	}
	require.Positive(t, reports)
}
