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
	var output string
	var to target
	var brisk bool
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
	cmd.Flags().Var(&to, "to", "the least breaking point, a `VALUE` like 3, 5/2, omega, omega,1/4 or unbreakable (default the greatest)")
	cmd.Flags().BoolVar(&brisk, "brisk", false, "keep also the changes that only save time on an undisturbed run")
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the repaired strategy to `FILE`, .json or .csv")
	f.addModelFlags(cmd)
	cli.AddChoice(cmd, "measure", &f.solve.Measure, model.Worst, model.Expected)
	cmd.Flags().Lookup("measure").DefValue = ""
	f.addRequireFlag(cmd, "worst>=3")
	f.addCertificateFlag(cmd)
	f.addEngineFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error {
		if err := j.needOneMeasure("repair", j.args[0]); err != nil {
			return err
		}
		return j.ask(ctx, output, gate.Under(j.solve.Measure), func(ctx context.Context, j *job) ([]reply, error) {
			return j.repair(ctx, algorithms.RepairOptions{Options: j.solve, To: to.point, Brisk: brisk}, output)
		})
	})
}

func (j *job) repair(ctx context.Context, options algorithms.RepairOptions, output string) ([]reply, error) {
	objective, err := j.objective()
	if err != nil {
		return nil, err
	}
	strategy, err := j.strategy(ctx)
	if err != nil {
		return nil, err
	}
	result, err := algorithms.Repair(ctx, j.model.Game, objective, strategy, options)
	if beyond, ok := errors.AsType[*algorithms.TargetError](err); ok {
		return nil, fmt.Errorf("--to %s is above the optimum: the greatest breaking point of any strategy is %s",
			j.cmd.Flag("to").Value, j.words.Figure(report.Figures(beyond.Optimum)[0]))
	} else if err != nil {
		return nil, err
	}
	j.seconds.Solve = j.lap()
	j.noticeSilent(result.Silent)
	j.writeStrategy(output, result.Strategy)
	r := report.Repair{Repaired: result, Words: j.words, Property: j.model.Headline(), Given: strategy != nil, Aimed: options.To != nil, Brisk: options.Brisk}
	return j.conclude(algorithms.Result{
		Answer: result.Answer, CloseCall: result.CloseCall, Certificate: result.Certificate, Statistics: result.Statistics,
	}, r.Text(), r.Data())
}

// target is the value of --to: a transient, or omega with a frequency, which may be written as a pair.
type target struct {
	text  string
	point *model.BreakingPoint
}

var targetSyntax = regexp.MustCompile(`^\s*\(?\s*([^\s,:()]+)(?:[\s,:]+(?:frequency\s+)?([^\s,:()]+))?\s*\)?\s*$`)

func (t *target) Type() string   { return "VALUE" }
func (t *target) String() string { return t.text }

func (t *target) Set(text string) error {
	if parts := targetSyntax.FindStringSubmatch(text); parts != nil {
		transient, frequency := parts[1], parts[2]
		if frequency == "" && transient == "unbreakable" {
			frequency = transient
		} else if frequency == "" {
			frequency = "0"
		}
		if point, err := model.ParseBreakingPoint(transient, frequency); err == nil {
			t.text, t.point = text, &point
			return nil
		}
	}
	return errors.New("want a number that is not negative, like 3 or 2.5; omega; omega with a frequency, like omega,1/4; or unbreakable")
}
