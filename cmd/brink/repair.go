package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

func newRepairCommand() *cobra.Command {
	var f flags
	var options algorithms.RepairOptions
	cmd := &cobra.Command{
		Use:   "repair MODEL -p OBJECTIVE -s STRATEGY --measure M [--to VALUE] -o FILE",
		Short: "Make a strategy more resilient, by changing it in few states",
		Long: `Change a strategy in few states, until its breaking point is the greatest there is, or at least
that of --to. A strategy that is good enough comes back unchanged. Without -s, start from the
strategy that is best when nothing disturbs it.`,
		Example: cli.Example("repair", droneModel, droneObjective+" -s examples/along-the-fence.json --measure worst -o repaired.json"),
		Args:    takesProperties,
	}
	f.addObjectiveFlags(cmd)
	f.addStrategyFlag(cmd)
	cmd.Flags().Var(cli.Value(&options.To, "VALUE", parseTarget), "to", "the least breaking point, a `VALUE` like 3, 5/2, omega, omega,1/4 or unbreakable (default the greatest)")
	cmd.Flags().BoolVar(&options.Brisk, "brisk", false, "keep also the changes that only save time on an undisturbed run")
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the repaired strategy to `FILE`, .json or .csv")
	f.addModelFlags(cmd)
	cli.AddChoice(cmd, "measure", &f.solve.Measure, model.Worst, model.Expected)
	cmd.Flags().Lookup("measure").DefValue = ""
	f.addRequireFlag(cmd, "worst>=3")
	f.addCertificateFlag(cmd)
	f.addEngineFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error {
		if j.solve.Measure == model.Both {
			return j.needOneMeasure("repair")
		}
		return j.ask(ctx, gate.Under(j.solve.Measure), func(j *job, ctx context.Context) ([]reply, error) { return j.repair(ctx, options) })
	})
}

func (j *job) repair(ctx context.Context, options algorithms.RepairOptions) ([]reply, error) {
	objective, strategy, err := j.objective(ctx)
	if err != nil {
		return nil, err
	}
	options.Options = j.solve
	result, err := algorithms.Repair(ctx, j.model.Game, objective, strategy, options)
	if beyond, ok := errors.AsType[*algorithms.TargetError](err); ok {
		return nil, fmt.Errorf("--to %s is above the optimum: the greatest breaking point of any strategy is %s",
			j.cmd.Flag("to").Value, j.words.Figure(report.Figures(beyond.Optimum)[0]))
	} else if err != nil {
		return nil, err
	}
	j.seconds.Solve = j.lap()
	j.noticeSilent(result.Silent)
	j.writeStrategy(result.Strategy)
	evaluated := algorithms.Result{Answer: result.Answer, CloseCall: result.CloseCall, Certificate: result.Certificate, Statistics: result.Statistics}
	return j.conclude(evaluated, j.words.Repair(j.model.Headline(), result, strategy != nil, options), j.words.RepairData(result))
}

var targetSyntax = regexp.MustCompile(`^\s*\(?\s*([^\s,:()]+)(?:[\s,:]+(?:frequency\s+)?([^\s,:()]+))?\s*\)?\s*$`)

// parseTarget reads --to: a transient, or omega with a frequency, which may be written as a pair.
func parseTarget(text string) (*model.BreakingPoint, error) {
	if parts := targetSyntax.FindStringSubmatch(text); parts != nil {
		transient, frequency := parts[1], parts[2]
		if frequency == "" && transient == "unbreakable" {
			frequency = transient
		} else if frequency == "" {
			frequency = "0"
		}
		if point, err := model.ParseBreakingPoint(transient, frequency); err == nil {
			return &point, nil
		}
	}
	return nil, errors.New("want a number that is not negative, like 3 or 2.5; omega; omega with a frequency, like omega,1/4; or unbreakable")
}
