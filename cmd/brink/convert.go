package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/model"
)

type conversion struct {
	budget int
	gadget bool
}

func newConvertCommand() *cobra.Command {
	var f flags
	var c conversion
	cmd := &cobra.Command{
		Use:   "convert MODEL -o FILE",
		Short: "Write a model in another format",
		Long: `Write a model in the format that the extension of FILE names: .json (Brink), .tra (PRISM's
explicit files, with .sta and .lab beside it), .drn (Storm) or .umb.

--unfold and --gadget first turn the disturbances into moves of Player 2, which gives an
ordinary game that another model checker can solve.`,
		Example: cli.Example("convert", droneModel, "--unfold 3 -o unfolded.umb"),
		Args:    cli.Operands("MODEL"),
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "the `FILE` to write")
	cmd.Flags().IntVar(&c.budget, "unfold", 0, "write the game in which the adversary has a budget of `K`")
	cmd.Flags().BoolVar(&c.gadget, "gadget", false, "write the game in which the adversary may always disturb")
	f.addModelFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error { return j.convert(ctx, c) })
}

func (j *job) convert(ctx context.Context, c conversion) error {
	unfold := j.cmd.Flags().Changed("unfold")
	switch {
	case j.output == "":
		return cli.UsageError(j.cmd, "-o is missing")
	case unfold && c.gadget:
		return cli.UsageError(j.cmd, "give --unfold or --gadget, not both")
	}
	if err := atomicfile.Check(j.args, j.output); err != nil {
		return err
	}
	err := j.loadModel(ctx)
	if err != nil {
		return err
	}
	game := j.model.Game
	j.guard.Working()
	j.status.Progress("writing " + j.output)
	if unfold {
		game, err = algorithms.Unfold(game, c.budget)
	} else if c.gadget {
		game, err = algorithms.Gadget(game)
	}
	if err != nil {
		return err
	}
	if limit := j.load.MaxStates; limit > 0 && game.NumStates() > limit {
		return fmt.Errorf("%w: the result has %d states, over --max-states", model.ErrLimit, game.NumStates())
	}
	if err := formats.Save(j.output, game); err != nil {
		return err
	}
	for _, loss := range formats.Losses(j.output, game) {
		j.status.Notice(loss)
	}
	j.seconds.Solve = j.lap()
	return j.print("Wrote "+report.Printable(j.output)+": "+report.Count(game.NumStates(), "state")+".\n",
		report.Fields{"file": j.output, "states": game.NumStates()})
}
