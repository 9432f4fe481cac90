package main

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func newSynthCommand() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "synth MODEL -p OBJECTIVE [-o STRATEGY]",
		Short: "Find the most resilient strategy",
		Long: `Compute the greatest breaking points over all strategies, and write a strategy that has one.
The best strategies for the worst case and for the average may differ. The strategy written is the
best undisturbed one, changed in few states where that is not resilient enough.`,
		Example: cli.Example("synth", droneModel, droneObjective+" --measure worst -o resilient.json"),
		Args:    takesProperties,
	}
	f.addObjectiveFlags(cmd)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write the strategy to `FILE`, .json or .csv; needs one --measure")
	f.addModelFlags(cmd)
	f.addMeasureFlag(cmd)
	f.addRequireFlag(cmd, "worst>=3")
	f.addCertificateFlag(cmd)
	f.addEngineFlags(cmd)
	f.addSweepFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error {
		if j.output != "" && j.solve.Measure == model.Both {
			return j.needOneMeasure("-o")
		}
		return j.ask(ctx, gate.Under(j.solve.Measure), (*job).synthesize)
	})
}

func (j *job) synthesize(ctx context.Context) ([]reply, error) {
	objective, _, err := j.objective(ctx)
	if err != nil {
		return nil, err
	}
	j.solve.AnswerOnly = j.output == ""
	result, err := algorithms.Synthesize(ctx, j.model.Game, objective, j.solve)
	if err != nil {
		return nil, err
	}
	j.seconds.Solve = j.lap()
	j.writeStrategy(cmp.Or(result.WorstStrategy, result.ExpectedStrategy))
	text, extra := j.words.Synthesis(j.model.Headline(), result.Answer), report.Fields{}
	if best := result.BestUndisturbed; best != nil || result.BestIsInfinite {
		figure := report.ValueOf(j.words.AsWritten(*cmp.Or(best, new(rational.Number))), result.BestIsInfinite)
		text, extra["best_undisturbed"] = text+j.words.Hopeless(figure), j.words.JSONValue(figure)
	}
	if price := cmp.Or(result.WorstUndisturbed, result.ExpectedUndisturbed); price != nil {
		text, extra["undisturbed"] = text+j.words.Undisturbed(*price), j.words.UndisturbedData(*price)
	} else if j.output != "" {
		j.status.Notice("the deadline is too long to tune the strategy for undisturbed runs; it is some strategy with this breaking point")
	}
	return j.conclude(result.Result, text, extra)
}
