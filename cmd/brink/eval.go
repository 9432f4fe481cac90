package main

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/model"
)

func newEvalCommand() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "eval MODEL -p OBJECTIVE [-s STRATEGY]",
		Short: "Compute the breaking points of a strategy",
		Long: `Compute how many disturbances it takes to break a strategy: in the worst case, and on average.
The adversary makes every choice that the strategy leaves open, and without -s all of them.`,
		Example: cli.Example("eval", droneModel, droneObjective+" -s examples/along-the-fence.json --require 'worst>=3'"),
		Args:    takesProperties,
	}
	f.addObjectiveFlags(cmd)
	f.addStrategyFlag(cmd)
	f.addModelFlags(cmd)
	f.addMeasureFlag(cmd)
	f.addRequireFlag(cmd, "worst>=3")
	cmd.Flags().StringVar(&f.output, "attack", "", "write an adversary that achieves the answer to `FILE`; needs one --measure")
	f.addCertificateFlag(cmd)
	f.addEngineFlags(cmd)
	f.addSweepFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error {
		if j.output != "" && j.solve.Measure == model.Both {
			return j.needOneMeasure("--attack")
		}
		return j.ask(ctx, gate.Under(j.solve.Measure), (*job).evaluate)
	})
}

func (j *job) evaluate(ctx context.Context) ([]reply, error) {
	objective, strategy, err := j.objective(ctx)
	if err != nil {
		return nil, err
	}
	j.solve.Attack = j.output != ""
	result, err := algorithms.Evaluate(ctx, j.model.Game, objective, strategy, j.solve)
	if err != nil {
		return nil, err
	}
	j.seconds.Solve = j.lap()
	if strategy == nil {
		j.status.Notice("no strategy was given with -s, so any choice of Player 1 is left to the adversary; brink synth finds the best strategy")
	}
	j.noticeSilent(result.Silent)
	if attack := cmp.Or(result.WorstAttack, result.ExpectedAttack); attack != nil {
		err = atomicfile.Write(j.output, func(w io.Writer) error { return native.WriteAttack(w, j.model.Game, strategy, attack) })
	} else if j.solve.Attack {
		j.status.Notice("nothing breaks the strategy, so " + j.output + " was not written")
	}
	if err != nil {
		return nil, err
	}
	return j.conclude(result.Result, j.words.Evaluation(j.model.Headline(), result.Answer), nil)
}
