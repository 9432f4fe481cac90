package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/internal/report"
)

func newInfoCommand() *cobra.Command {
	var f flags
	cmd := &cobra.Command{
		Use:   "info MODEL",
		Short: "List a model's sizes, players, labels and actions",
		Long: `List the sizes of a model's reachable part, and its players, labels, actions and disturbances,
each with the number of states that have it.`,
		Example: cli.Example("info", droneModel),
		Args:    cli.Operands("MODEL"),
	}
	f.addModelFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error {
		if err := j.loadModel(ctx); err != nil {
			return err
		}
		info, err := report.Inventory(j.model.Game)
		if err != nil {
			return err
		}
		return j.print(info.String(), info)
	})
}
