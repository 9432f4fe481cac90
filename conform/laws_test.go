package conform_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/conform/internal/aim"
	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/conform/internal/sketch"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// law is something that holds of a case and the auto engine's answer to it. No law needs the oracle,
// so each serves games of any size.
type law func(context.Context, conform.Case, model.Answer) error

var laws = []struct {
	name string
	law  law
}{
	{"a measure alone has the same answer", measuresAreIndependent},
	{"expected is at most worst", expectedIsAtMostWorst},
	{"a higher bound is no harder to break", monotoneInTheBound},
	{"names and order do not matter", invariantUnderRenaming},
	{"one more disturbance never helps", disturbancesNeverHelp},
	{"a synthesised strategy has its claim", synthesisIsAttained},
	{"no random strategy beats synthesis", synthesisIsNotBeaten},
	{"the layers are the unfolded game", layersAreTheUnfoldedGame},
}

func TestLaws(t *testing.T) {
	for _, l := range laws {
		t.Run(l.name, func(t *testing.T) { forAll(t, 128, holds(l.law)) })
	}
}

func holds(l law) conform.Implementation {
	return func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		result, err := c.Solve(ctx, algorithms.Options{})
		if err != nil {
			return conform.Reply{}, err
		}
		return conform.ReplyOf(result.Answer), l(ctx, c, result.Answer)
	}
}

// tooDeep reports whether the worst case takes too many layers for a test, as a tiny probability can
// make it. In the answer that it returns, the expected price stands in as a lower bound.
func tooDeep(ctx context.Context, c conform.Case) (model.Answer, bool) {
	const manyLayers = 1000
	result, err := c.Solve(ctx, algorithms.Options{Measure: model.Expected})
	result.Worst = result.Expected
	return result.Answer, err == nil && result.Expected.Regime == model.Finite && result.Expected.Value.Float64() > manyLayers
}

// edited returns a changed copy of a case.
func edited(c conform.Case, edit func(*sketch.Sketch)) (conform.Case, error) {
	k := conform.SketchOf(c)
	edit(k)
	return conform.QuestionOf(c.Name, k)
}

// atMost returns an error if the changed case is more resilient than the original.
func atMost(ctx context.Context, c conform.Case, answer model.Answer, edit func(*sketch.Sketch)) error {
	changed, err := edited(c, edit)
	if err != nil {
		return err
	}
	other, deep := tooDeep(ctx, changed)
	if !deep {
		result, err := changed.Solve(ctx, algorithms.Options{})
		if err != nil {
			return fmt.Errorf("after an edit: %w", err)
		}
		other = result.Answer
	}
	if other.Worst.Cmp(*answer.Worst) > 0 || other.Expected.Cmp(*answer.Expected) > 0 {
		return fmt.Errorf("%s rises to %s", describe(answer), describe(other))
	}
	return nil
}

func measuresAreIndependent(ctx context.Context, c conform.Case, answer model.Answer) error {
	worst, err := c.Solve(ctx, algorithms.Options{Measure: model.Worst})
	if err != nil {
		return err
	}
	expected, err := c.Solve(ctx, algorithms.Options{Measure: model.Expected})
	if err != nil {
		return err
	}
	if worst.Expected != nil || expected.Worst != nil {
		return errors.New("a measure is answered that was not asked for")
	}
	if expected.Worst = worst.Worst; !same(expected.Answer, answer) {
		return fmt.Errorf("%s together, and %s apart", describe(answer), describe(expected.Answer))
	}
	return nil
}

func expectedIsAtMostWorst(_ context.Context, _ conform.Case, answer model.Answer) error {
	if answer.Expected.Cmp(*answer.Worst) > 0 {
		return errors.New(describe(answer))
	}
	return nil
}

func monotoneInTheBound(ctx context.Context, c conform.Case, answer model.Answer) error {
	random := chance(c)
	return errors.Join(
		atMost(ctx, c, answer, func(k *sketch.Sketch) { k.Strict = true }),
		atMost(ctx, c, answer, func(k *sketch.Sketch) { k.Threshold = k.Threshold.Mul(rational.New(random.Int63n(16), 16)) }),
	)
}

func invariantUnderRenaming(ctx context.Context, c conform.Case, answer model.Answer) error {
	random := chance(c)
	renamed, err := edited(c, func(k *sketch.Sketch) {
		k.Arrange(random.Perm(len(k.States)))
		for i := range k.States {
			s := &k.States[i]
			s.Name = fmt.Sprintf("ü %d", len(k.States)-i)
			s.Arrange(random.Perm(len(s.Moves)))
			for m := range s.Moves {
				s.Moves[m].Name = fmt.Sprint("move", len(s.Moves)-m)
			}
		}
		k.EachDistribution(func(d *sketch.Distribution) { slices.Reverse(*d) })
	})
	if err != nil {
		return err
	}
	other, err := renamed.Solve(ctx, algorithms.Options{})
	if err == nil && !same(other.Answer, answer) {
		return fmt.Errorf("%s becomes %s", describe(answer), describe(other.Answer))
	}
	return err
}

func disturbancesNeverHelp(ctx context.Context, c conform.Case, answer model.Answer) error {
	random := chance(c)
	return atMost(ctx, c, answer, func(k *sketch.Sketch) {
		n := len(k.States)
		for _, i := range random.Perm(n) {
			if s := &k.States[i]; !s.Opponent && s.Moves != nil {
				to := sketch.Coin(rational.New(1, 3), random.Intn(n), random.Intn(n))
				s.Moves = append(s.Moves, sketch.Move{Name: "extra", Cost: 1 + random.Int63n(2), To: to})
				return
			}
		}
	})
}

func synthesisIsAttained(ctx context.Context, c conform.Case, _ model.Answer) error {
	synthesis, err := algorithms.Synthesize(ctx, c.Game, c.Objective, algorithms.Options{})
	if err != nil {
		return err
	}
	has, err := evaluateBoth(ctx, c, synthesis)
	if err == nil && !same(has, synthesis.Answer) {
		return fmt.Errorf("synthesis claims %s, and its strategies have %s", describe(synthesis.Answer), describe(has))
	}
	return err
}

// evaluateBoth evaluates each strategy of a synthesis in its own measure.
func evaluateBoth(ctx context.Context, c conform.Case, synthesis *algorithms.Synthesis) (model.Answer, error) {
	worst, err := evaluateWritten(ctx, c, synthesis.WorstStrategy, model.Worst)
	if err != nil {
		return worst, err
	}
	both, err := evaluateWritten(ctx, c, synthesis.ExpectedStrategy, model.Expected)
	both.Worst = worst.Worst
	return both, err
}

// evaluateWritten evaluates a strategy as it comes back from a file.
func evaluateWritten(ctx context.Context, c conform.Case, strategy *model.Strategy, measure model.Measure) (model.Answer, error) {
	read, err := written(c.Game, strategy)
	if err != nil {
		return model.Answer{}, err
	}
	c.Task, c.Strategy = conform.Eval, read
	result, err := c.Solve(ctx, algorithms.Options{Measure: measure})
	return result.Answer, err
}

func written(game *model.Game, strategy *model.Strategy) (*model.Strategy, error) {
	var file bytes.Buffer
	if err := native.WriteStrategy(&file, strategy); err != nil {
		return nil, err
	}
	return native.ReadStrategy("the strategy", file.Bytes(), game, prism.NewScope(game).States)
}

func synthesisIsNotBeaten(ctx context.Context, c conform.Case, answer model.Answer) error {
	if c.Task != conform.Synth {
		return nil
	}
	random := chance(c)
	play := func(k *sketch.Sketch) { aim.Strategy(random, k, true) }
	return errors.Join(atMost(ctx, c, answer, play), atMost(ctx, c, answer, play), atMost(ctx, c, answer, play))
}

// layersAreTheUnfoldedGame holds a finite worst case k against the unfolded games of k − 1 and k, and
// an infinite one against one of them and the gadget game.
func layersAreTheUnfoldedGame(ctx context.Context, c conform.Case, answer model.Answer) error {
	if c.Task != conform.Synth {
		return nil
	}
	const deepest = 8
	budgets, least := []int{unlimited, 2}, endless
	if k, _ := answer.Worst.Value.Int64(); answer.Worst.Regime == model.Finite {
		least = int(k)
		budgets = []int{min(least, deepest), min(max(least-1, 0), deepest)}
	}
	for _, budget := range budgets {
		violation, err := violationWithin(ctx, c, budget, algorithms.Options{})
		if err != nil {
			return err
		}
		if c.Objective.BrokenBy(violation) != (budget >= least && answer.Worst.Regime != model.Unbreakable) {
			return fmt.Errorf("the worst case is %s, and a budget of %d violates with %s", answer.Worst, budget, violation.Short())
		}
	}
	return nil
}

const unlimited = endless

// violationWithin returns the probability of violation in the unfolded game or the gadget game. For a
// reward it returns the harm within a small budget.
func violationWithin(ctx context.Context, c conform.Case, budget int, options algorithms.Options) (rational.Number, error) {
	if query := c.Objective.Query(); query.Reward != nil { // 0 stands in for an infinite reward
		optima, err := algorithms.Guarantee(ctx, c.Game, query, nil, model.Worst, []rational.Number{rational.Int(int64(min(budget, 6)))}, options)
		if err != nil || optima[0].Infinite {
			return rational.Number{}, err
		}
		return oracle.Convert(query, optima[0].Value), nil
	}
	game, err := algorithms.Gadget(c.Game)
	if budget != unlimited {
		game, err = algorithms.Unfold(c.Game, budget)
	}
	if err != nil {
		return rational.Number{}, err
	}
	path := model.Path{EndlessWins: c.Objective.Path.EndlessWins}
	if c.Objective.Path.Won.Len() > 0 {
		path.Won, _ = game.Label("goal")
	}
	if c.Objective.Path.Lost.Len() > 0 {
		path.Lost, _ = game.Label("bad")
	}
	optimum, err := algorithms.Probability(ctx, game, model.Query{Path: path}, options)
	if err != nil {
		return rational.Number{}, fmt.Errorf("unfolded for %d: %w", budget, err)
	}
	return rational.One().Sub(optimum.Value), nil
}
