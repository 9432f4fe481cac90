package conform_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func TestWrittenAttacksAchieveTheirClaims(t *testing.T) {
	forAll(t, 600, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		if c.Task != conform.Eval {
			return conform.Reply{}, nil
		}
		evaluation, err := attackAndReplay(ctx, c, algorithms.Options{})
		if err != nil {
			return conform.Reply{}, err
		}
		return conform.ReplyOf(evaluation.Answer), nil
	})
}

func TestAttacksOnTheDroneAchieveTheirClaims(t *testing.T) {
	examples := filepath.Join(cases.Root(t), "examples")
	drone, err := formats.Load(t.Context(), filepath.Join(examples, "drone.prism"), formats.Options{
		Constants: []string{"N=7,SKEW=0"}, Disturb: []string{"gust_*"}, Property: `P>0.1 [F "home"]`,
	})
	require.NoError(t, err)
	c := conform.Case{Task: conform.Eval, Game: drone.Game}
	c.Objective, err = drone.Objective()
	require.NoError(t, err)
	c.Strategy, err = drone.Strategy(filepath.Join(examples, "along-the-fence.json"))
	require.NoError(t, err)
	evaluation, err := attackAndReplay(t.Context(), c, algorithms.Options{})
	require.NoError(t, err)
	assert.Positive(t, evaluation.Worst.Value.Sign())
}

func TestReplayRefutesASpoiltAttack(t *testing.T) {
	known := cases.Worked(t)
	w := known[slices.IndexFunc(known, func(c cases.Case) bool { return c.Name == "worst-vs-expected" })]
	c := conform.Case{Task: conform.Eval, Game: w.Game, Objective: w.Objective, Strategy: w.Strategy}
	evaluation, err := attackAndReplay(t.Context(), c, algorithms.Options{})
	require.NoError(t, err)
	for name, spoil := range map[string]func(*model.Attack){
		"a higher price":      func(a *model.Attack) { a.Point.Value = a.Point.Value.Add(rational.One()) },
		"a lower price":       func(a *model.Attack) { a.Point.Value = a.Point.Value.Sub(rational.One()) },
		"another probability": func(a *model.Attack) { a.Violation = rational.One() },
		"no decisions":        func(a *model.Attack) { a.Plans = []model.Plan{{Weight: rational.One()}} },
	} {
		for _, attack := range []model.Attack{*evaluation.WorstAttack, *evaluation.ExpectedAttack} {
			spoil(&attack)
			assert.Error(t, verifyAttack(c, &attack, nil), "%s, %s", attack.Measure, name)
		}
	}
}

// attackAndReplay evaluates a case, writes both attacks, reads them back and replays them,
// unless their chains are too large.
func attackAndReplay(ctx context.Context, c conform.Case, options algorithms.Options) (*algorithms.Evaluation, error) {
	options.Attack = true
	evaluation, err := algorithms.Evaluate(ctx, c.Game, c.Objective, c.Strategy, options)
	if err != nil {
		return nil, err
	}
	const replayable = 1000 // states times budget
	if (evaluation.Worst.Value.Float64()+1)*float64(c.Game.NumStates()) > replayable {
		return evaluation, nil
	}
	if err := replayWritten(c, evaluation.WorstAttack, *evaluation.Worst, evaluation.WorstBounds); err != nil {
		return nil, fmt.Errorf("the worst-case attack: %w", err)
	}
	if err := replayWritten(c, evaluation.ExpectedAttack, *evaluation.Expected, evaluation.ExpectedBounds); err != nil {
		return nil, fmt.Errorf("the expected attack: %w", err)
	}
	// A stay in an earning loop is always written as a limit, even if a finite stay would do.
	if attack := evaluation.ExpectedAttack; attack != nil && attack.Attained != evaluation.Attained && (attack.Attained || !c.Objective.Cap) {
		return nil, errors.New("the attack and the answer differ on whether the price is attained")
	}
	return evaluation, nil
}

func replayWritten(c conform.Case, attack *model.Attack, point model.BreakingPoint, bounds *model.Bounds) error {
	if (attack == nil) != (point.Regime == model.Unbreakable) {
		return fmt.Errorf("the answer is %s, and the attack %v", point, attack)
	}
	if attack == nil {
		return nil
	}
	var file bytes.Buffer
	if err := native.WriteAttack(&file, c.Game, c.Strategy, attack); err != nil {
		return err
	}
	read, err := native.ReadAttack("the attack", file.Bytes(), c.Game, c.Strategy)
	if err != nil {
		return err
	}
	if read.Point.Cmp(point) != 0 {
		return fmt.Errorf("it claims %s, and the answer is %s", read.Point, point)
	}
	return verifyAttack(c, read, bounds)
}

// verifyAttack returns an error unless the plans do the harm and have the price that are claimed.
// With bounds, any price between them will do.
func verifyAttack(c conform.Case, attack *model.Attack, bounds *model.Bounds) error {
	var whole, last effect
	for _, plan := range attack.Plans {
		var err error
		if last, err = replay(c, attack, plan); err != nil {
			return err
		}
		whole = whole.mixedWith(last, plan.Weight)
	}
	goal := oracle.Goal(c.Objective)
	if !attack.Attained && last.harm.Infinite > 0 && last.rates != nil { // ever rarer and longer stays in a loop make up the rest
		if short := goal.Threshold().Sub(whole.harm.Number); short.Sign() > 0 {
			whole.cost = whole.cost.Add(short.Mul(slices.MinFunc(last.rates, rational.Number.Cmp)))
		}
	} else if !attack.Attained { // the attacks that tend to it all use the last plan, which may disturb for ever
		whole.peak = whole.mixedWith(last, rational.One()).peak
	}
	claimed := oracle.Harm{Number: attack.Violation}
	switch {
	case (attack.Reward == nil) != (c.Objective.Reward == nil):
		return errors.New("it mistakes a probability and a reward for each other")
	case attack.Infinite:
		claimed = oracle.Harm{Infinite: oracle.Convert(c.Objective.Query(), rational.One()).Sign()}
	case attack.Reward != nil:
		claimed.Number = oracle.Convert(c.Objective.Query(), *attack.Reward)
	}
	if order := whole.harm.Cmp(claimed); order < 0 || order > 0 && !attack.AtLeast {
		return fmt.Errorf("it does the harm %.40v, not %.40v", whole.harm, claimed)
	}
	if price := whole.price(attack.Measure); price.Regime != attack.Point.Regime || !between(boundsOf(bounds, attack.Point.Value), price.Value) {
		return fmt.Errorf("its price is %s, not %s in %v", price, attack.Point, bounds)
	}
	switch {
	case attack.Attained && !claimed.Breaks(goal):
		return fmt.Errorf("a harm of %.40v does not break", claimed)
	case !attack.Attained && (last.harm.Infinite <= 0 && claimed.Cmp(oracle.Harm{Number: goal.Threshold()}) != 0 || !last.harm.Breaks(goal)):
		return errors.New("it is not the limit of attacks that break")
	}
	return nil
}

func (e effect) mixedWith(plan effect, weight rational.Number) effect {
	if weight.IsZero() {
		return e
	}
	return effect{
		harm: e.harm.Plus(weight, plan.harm),
		cost: e.cost.Add(weight.Mul(plan.cost)),
		most: max(e.most, plan.most),
		mean: e.mean.Add(weight.Mul(plan.mean)),
		peak: slices.MaxFunc([]rational.Number{e.peak, plan.peak}, rational.Number.Cmp),
	}
}

func (e effect) price(measure model.Measure) model.BreakingPoint {
	switch {
	case measure == model.Worst && e.most < endless:
		return *point(model.Finite, rational.Int(e.most))
	case measure == model.Worst:
		return *point(model.Omega, e.peak)
	case e.peak.IsZero():
		return *point(model.Finite, e.cost)
	}
	return *point(model.Omega, e.mean)
}
