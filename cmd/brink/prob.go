package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func newProbCommand() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "prob MODEL -p QUERY [-s STRATEGY] [--budget B]",
		Short: "Compute a probability or a reward, undisturbed or within a budget",
		Long: `Compute a probability (Pmax=?, Pmin=?) or an expected reward (Rmax=?, Rmin=?, Tmin=?), for the
best strategy or for the one given by -s. In a game, Player 2 opposes Player 1. P=? and R=? serve
where no choice is left.

Nothing disturbs the run, unless --budget allows it. The answer is then what is guaranteed
against every adversary that keeps to the budget.`,
		Example: cli.Example("prob", droneModel, `-p 'Pmax=? [F "home"]' -o likeliest.json`) + "\n" +
			cli.Example("prob", droneModel, `-p 'Pmax=? [F "home"]' -s likeliest.json --budget 0:6 --plot budgets.svg`),
		Args: takesProperties,
	}
	f.addPropertyFlags(cmd, "the `QUERY`, like 'Pmax=? [F \"home\"]'")
	f.addStrategyFlag(cmd)
	f.addBudgetFlags(cmd)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write a strategy that ensures the value to `FILE`, .json or .csv")
	f.addModelFlags(cmd)
	f.addRequireFlag(cmd, "value>0.9")
	f.addCertificateFlag(cmd)
	f.addEngineFlags(cmd)
	f.addSweepFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error {
		switch j.ofQuery = true; {
		case j.output != "" && j.strategyPath != "":
			return cli.UsageError(cmd, "-o writes the best strategy, and -s asks about a given one; leave out one of them")
		case j.budget.Values == nil && cmd.Flags().Changed("measure"):
			return cli.UsageError(cmd, "--measure says how a budget counts, so it needs --budget")
		case j.budgetMeasure == model.Worst && slices.ContainsFunc(j.budget.Values, func(b rational.Number) bool { return !b.IsInt() }):
			return cli.UsageError(cmd, "--budget %s: a budget for every run is a whole number; for an average, add --measure expected", j.budget.Text)
		}
		return j.ask(ctx, gate.OfValue, (*job).value)
	})
}

// query refuses P=? and R=? where a budget leaves the adversary a choice.
func (j *job) query(underStrategy, disturbed bool) (model.Query, error) {
	if disturbed && !j.model.Property().HasDirection() && j.model.Game.HasDisturbances() {
		return model.Query{}, undirected("the adversary chooses how to spend the budget")
	}
	if underStrategy {
		return j.model.QueryUnderStrategy()
	}
	return j.model.Query()
}

func undirected(reason string) error {
	return fmt.Errorf("%s, so the query must say what Player 1 wants: Pmax=? or Rmax=? for a high value, Pmin=? or Rmin=? for a low one", reason)
}

// value has a reply for each budget.
func (j *job) value(ctx context.Context) (replies []reply, err error) {
	budgets := j.budget.Values
	if budgets == nil {
		budgets = []rational.Number{{}}
	}
	disturbed := !budgets[len(budgets)-1].IsZero()
	query, err := j.query(j.strategyPath != "", disturbed)
	if err != nil {
		return nil, err
	}
	j.noticeEpisode(query)
	if j.noticeDecided(query); disturbed {
		j.noticeUndisturbable()
	}
	strategy, err := j.strategy(ctx)
	if err != nil {
		return nil, err
	}
	j.solve.AnswerOnly = j.output == ""
	optima, err := j.optima(ctx, query, strategy, budgets)
	j.seconds.Solve = j.lap()
	for i, optimum := range optima {
		if silent := optimum.Silent; silent != nil && !j.model.Property().HasDirection() {
			return nil, undirected("the strategy leaves the choice in " + j.model.Game.Name((*silent)[0]) + " to the adversary")
		} else if silent != nil {
			j.noticeSilent(*silent)
		}
		j.writeStrategy(optimum.Strategy)
		if err := j.writeCertificate(optimum.Certificate); err != nil {
			return nil, err
		}
		var budget *rational.Number
		if j.budget.Values != nil {
			budget = &budgets[i]
		}
		replies = append(replies, j.valueReply(optimum, j.words.Condition(strategy != nil, j.budgetMeasure, budget)))
	}
	return replies, err
}

func (j *job) optima(ctx context.Context, query model.Query, strategy *model.Strategy, budgets []rational.Number) ([]algorithms.Optimum, error) {
	if strategy != nil || j.budget.Values != nil {
		return algorithms.Guarantee(ctx, j.model.Game, query, strategy, j.budgetMeasure, budgets, j.solve)
	}
	optimum, err := algorithms.Probability(ctx, j.model.Game, query, j.solve)
	if err != nil {
		return nil, err
	}
	return []algorithms.Optimum{*optimum}, nil
}

func (j *job) valueReply(optimum algorithms.Optimum, condition string) reply {
	figure := report.ValueOf(optimum.Value, optimum.Infinite)
	bounds := cmp.Or(optimum.Bounds, j.refinedBounds(figure.Point))
	if bounds != nil {
		figure = figure.Between(bounds.Lower, bounds.Upper)
	}
	value := struct {
		Value string `json:"value"`
		*model.Bounds
		Approximate bool `json:"approximate,omitempty"`
	}{j.words.JSONValue(figure), bounds, optimum.Approximate}
	if optimum.Bounds != nil {
		value.Value = report.Decimal(optimum.Value)
	}
	return reply{
		j.words.Query(j.model.Headline(), condition, figure),
		[]any{value, j.closeCall(optimum.CloseCall), optimum.Statistics}, []report.Figure{figure},
	}
}
