package conform_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/conform/internal/aim"
	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// These games are beyond brute force. The checker, the float engine, the replay of attacks and the
// laws stand in for it.
func TestLargeGames(t *testing.T) {
	forLarge(t, []int{20, 24, 30, 40, 50, 60, 80, 100, 150, 300}, func(*rand.Rand, *sketch.Sketch) {})
}

func TestLargeGamesWithRewards(t *testing.T) {
	forLarge(t, []int{20, 24, 30, 40, 60, 100}, aim.Rewarded)
}

func forLarge(t *testing.T, sizes []int, edit func(*rand.Rand, *sketch.Sketch)) {
	t.Helper()
	for n := range scaled(t, len(sizes)) {
		name := fmt.Sprintf("seed%d-%d", seed(t), n)
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			random := chance(conform.Case{Name: name})
			k := aim.Large(random, sizes[n%len(sizes)])
			edit(random, k)
			c, err := examine(t.Context(), name, k)
			if err != nil {
				t.Logf("with %d states: %v", len(k.States), err)
				c, err = examine(t.Context(), name, coarsened(t.Context(), name, k))
			}
			require.NoError(t, err, "%s", c)
			t.Logf("%d states: %s", len(k.States), c.Regime())
		})
	}
}

// examine tries a game at a threshold of its own, as a synthesis and then as the evaluation of a good
// strategy and of a random one. It returns the case that fails, or else the first.
func examine(ctx context.Context, name string, k *sketch.Sketch) (c conform.Case, err error) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	if c, err = conform.QuestionOf(name, k); err != nil {
		return c, err
	}
	random, k := chance(c), k.Clone()
	if k.Threshold, err = threshold(ctx, c, random, algorithms.Options{}); err != nil {
		return c, err
	}
	k.Strict = random.Intn(2) == 0
	c, _ = conform.QuestionOf(name, k)
	if c.Answer, err = crossCheckUnlessDeep(ctx, c); err != nil {
		return c, err
	}
	synthesis, err := algorithms.Synthesize(ctx, c.Game, c.Objective, algorithms.Options{Measure: model.Expected})
	if err != nil {
		return c, err
	}
	first := c
	c.Task, c.Strategy = conform.Eval, synthesis.ExpectedStrategy
	if _, err = crossCheckUnlessDeep(ctx, c); err != nil {
		return c, err
	}
	aim.Strategy(random, k, true)
	c, _ = conform.QuestionOf(name, k)
	if _, err = crossCheckUnlessDeep(ctx, c); err != nil {
		return c, err
	}
	return first, nil
}

// threshold draws one of the values of a few budgets and of no limit, or a number between two of them.
func threshold(ctx context.Context, c conform.Case, random *rand.Rand, options algorithms.Options) (rational.Number, error) {
	var ties []rational.Number
	for _, budget := range []int{0, 1, 2, 3, unlimited} {
		violation, err := violationWithin(ctx, c, budget, options)
		if err != nil {
			return violation, err
		}
		ties = append(ties, violation)
	}
	if ties = oracle.Distinct(ties); len(ties) > 1 && c.Objective.Reward != nil {
		ties = slices.DeleteFunc(ties, rational.Number.IsZero)
	}
	i := max(random.Intn(len(ties)), random.Intn(len(ties)))
	if i == 0 || random.Intn(3) == 0 {
		return ties[i], nil
	}
	eighth := ties[i].Sub(ties[i-1]).Div(rational.Int(8))
	low := ties[i-1].Add(eighth.Mul(rational.Int(1 + random.Int63n(6))))
	return rational.Simplest(low, low.Add(eighth)), nil
}

func crossCheckUnlessDeep(ctx context.Context, c conform.Case) (model.Answer, error) {
	if bound, ok := tooDeep(ctx, c); ok {
		return bound, nil
	}
	return crossCheck(ctx, c)
}

func crossCheck(ctx context.Context, c conform.Case) (model.Answer, error) {
	answer, err := proved(ctx, c)
	if err != nil {
		return answer, err
	}
	_, err = compareFloat(ctx, c, answer)
	err = errors.Join(err, enclosed(ctx, c, answer, anyPrecision(c)))
	if c.Task == conform.Eval {
		_, replayErr := attackAndReplay(ctx, c, algorithms.Options{})
		return answer, errors.Join(err, replayErr)
	}
	if !c.Objective.Plain() { // the laws are those of probabilities
		return answer, errors.Join(err, synthesisIsAttained(ctx, c, answer))
	}
	_, probabilityErr := provedProbability(ctx, c.Game, model.Query{Path: c.Objective.Path})
	for _, l := range laws {
		if broken := l.law(ctx, c, answer); broken != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", l.name, broken))
		}
	}
	return answer, errors.Join(err, probabilityErr)
}

// coarsened cuts a failing game down, for a limited time, by making sinks of states and dropping moves.
func coarsened(ctx context.Context, name string, k *sketch.Sketch) *sketch.Sketch {
	random := chance(conform.Case{Name: name})
	deadline := time.Now().Add(30 * time.Second)
	for misses := 0; misses < 20*len(k.States) && time.Now().Before(deadline); misses++ {
		smaller := k.Clone()
		cut(random, smaller)
		smaller.Prune()
		if _, _, err := smaller.Build(); err != nil || smaller.Size().Cmp(k.Size()) >= 0 {
			continue
		}
		if _, err := examine(ctx, name, smaller); err != nil {
			k, misses = smaller, 0
		}
	}
	return k
}

func cut(random *rand.Rand, k *sketch.Sketch) {
	s := random.Intn(len(k.States))
	moves := k.States[s].Moves
	switch by := sketch.Certain(max(random.Intn(len(k.States)), len(k.States)-1-random.Intn(4))); {
	case len(moves) == 0:
	case random.Intn(8) == 0:
		k.Initial = sketch.Certain(s)
	case random.Intn(2) == 0:
		k.EachDistribution(func(d *sketch.Distribution) { *d = d.Replace(s, by) })
	default:
		m := random.Intn(len(moves))
		k.States[s].Moves = slices.Delete(moves, m, m+1)
	}
}
