package main

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/model"
)

// job is one run of a command on a model.
type job struct {
	flags
	cmd    *cobra.Command
	args   []string // the model first
	guard  *guard.Guard
	status *guard.Status

	model        *formats.Model
	given        *model.Strategy // once it has been read
	words        report.Wording
	requirements []gate.Requirement
	ofQuery      bool  // the answer is a value, and not breaking points
	unsaved      error // why the strategy was not written

	started time.Time
	seconds struct {
		Build float64 `json:"build"`
		Solve float64 `json:"solve"`
	}
}

// runs makes work the body of a command, with its limits and the line of progress around it.
func (f *flags) runs(cmd *cobra.Command, work func(context.Context, *job) error) *cobra.Command {
	f.addRunFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if f.load.MaxStates < 0 {
			return cli.UsageError(cmd, "--max-states must not be negative")
		}
		if name := cli.BlankFlag(cmd); name != "" {
			return cli.UsageError(cmd, "--%s has an empty value", name)
		}
		return guard.Run(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr(), f.timeout, f.memory, func(ctx context.Context, g *guard.Guard) error {
			j := &job{flags: *f, cmd: cmd, args: args, guard: g, status: g.Status, started: time.Now()}
			return j.explainStop(ctx, work(ctx, j))
		})
	}
	return cmd
}

// readProperties reads -p, which may name a file, or a property of a JANI model.
func (j *job) readProperties(ctx context.Context) ([]*prism.Property, error) {
	var seen bytes.Buffer
	stdin := j.cmd.InOrStdin()
	own, err := formats.OwnProperties(ctx, j.args[0], io.TeeReader(stdin, &seen), j.property, j.name)
	j.cmd.SetIn(io.MultiReader(&seen, stdin))
	switch {
	case own != nil || err != nil:
		return own, err
	case j.property == "":
		return nil, cli.UsageError(j.cmd, "-p is missing")
	}
	return formats.ReadProperties(j.property, j.name)
}

// readProperty is readProperties for a command that takes one.
func (j *job) readProperty(ctx context.Context) (err error) {
	if j.load.Properties, err = j.readProperties(ctx); err != nil {
		return err
	}
	if len(j.load.Properties) > 1 {
		var names []string
		for _, p := range j.load.Properties {
			names = append(names, p.Name())
		}
		return fmt.Errorf("%s: the file has %d properties; pick one with --name%s",
			cmp.Or(j.property, j.args[0]), len(names), suggest.Among("", "properties", names))
	}
	return j.load.Properties[0].Err()
}

func (j *job) loadModel(ctx context.Context) (err error) {
	if _, axes, _ := sweep.SplitConstants(j.load.Constants, func(string) bool { return false }); axes != nil {
		return cli.UsageError(j.cmd, "--const gives %s a range, and only eval, synth and prob sweep", axes[0].Name)
	}
	j.load.Stdin, j.load.Notice, j.load.Progress = j.cmd.InOrStdin(), j.status.Notice, j.status.Progress
	// A strategy's clock may read any reward structure, and numbers them among all.
	j.load.AllRewards = j.load.AllRewards || j.strategyPath != "" || j.cmd.Flags().Changed("output")
	if j.model, err = formats.Load(ctx, j.args[0], j.load); err != nil {
		return err
	}
	j.seconds.Build = j.lap()
	return nil
}

// lap returns the seconds since it was last called, or since the start.
func (j *job) lap() float64 {
	elapsed := time.Since(j.started)
	j.started = time.Now()
	return float64(elapsed.Microseconds()) / 1e6
}

// print writes the result.
func (j *job) print(text string, parts ...any) error {
	j.status.Close()
	text, err := j.render(text, parts)
	if err != nil {
		return err
	}
	return j.guard.Print(text)
}

// render returns the text or, under --json, one object made of the parts.
func (j *job) render(text string, parts []any) (string, error) {
	if !j.json {
		return text, nil
	}
	var object strings.Builder
	err := report.JSON(&object, j.withCommonKeys(parts)...)
	return object.String(), err
}

// withCommonKeys adds who Player 1 is, in a game where that is settled, and the times.
func (j *job) withCommonKeys(parts []any) []any {
	common := report.Fields{"seconds": j.seconds}
	if j.model != nil && len(j.model.Game.Players()) > 1 && j.model.Game.HasController() {
		common["player1"] = j.model.Game.Controllers()
	}
	return append(parts, common)
}
