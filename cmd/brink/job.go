package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/report"
)

// job is one run of a command on a model.
type job struct {
	*flags
	cmd    *cobra.Command
	args   []string // the model first
	status *status

	model *formats.Model
	words report.Wording

	started time.Time
	seconds struct {
		Build float64 `json:"build"`
		Solve float64 `json:"solve"`
	}
}

// runs makes work the body of a command, with the timeout and the line of progress around it.
func (f *flags) runs(cmd *cobra.Command, work func(context.Context, *job) error) *cobra.Command {
	f.addRunFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if f.load.MaxStates < 0 {
			return usageError(cmd, "--max-states must not be negative")
		}
		if name := blankFlag(cmd); name != "" {
			return usageError(cmd, "--%s has an empty value", name)
		}
		ctx := cmd.Context()
		if f.timeout > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeoutCause(ctx, time.Duration(f.timeout), stopCause("timed out after "+f.timeout.String()))
			defer cancel()
		}
		j := &job{flags: f, cmd: cmd, args: args, status: newStatus(cmd.ErrOrStderr()), started: time.Now()}
		defer j.status.close()
		defer j.exitIfStuck(ctx)()
		return j.explainStop(ctx, work(ctx, j))
	}
	return cmd
}

// blankFlag names a flag that was given an empty text, as an unset shell variable leaves it.
func blankFlag(cmd *cobra.Command) (name string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if strings.TrimSpace(flag.Value.String()) == "" && flag.Name != "timeout" {
			name = flag.Name
		}
	})
	return name
}

// readProperty turns -p, which may name a file, into the text of a property.
func (j *job) readProperty() (err error) {
	if j.property == "" {
		return usageError(j.cmd, "-p is missing")
	}
	j.load.Property, err = formats.PropertyText(j.property, j.name)
	return err
}

func (j *job) loadModel(ctx context.Context) (err error) {
	j.load.Stdin, j.load.Notice, j.load.Progress = j.cmd.InOrStdin(), j.status.notice, j.status.progress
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

// print writes the result: the text or, under --json, one object made of the parts.
func (j *job) print(text string, parts ...any) error {
	j.status.close()
	var err error
	if j.json {
		err = report.JSON(j.cmd.OutOrStdout(), append(parts, report.Fields{"seconds": j.seconds})...)
	} else {
		_, err = io.WriteString(j.cmd.OutOrStdout(), text)
	}
	if err != nil {
		return fmt.Errorf("cannot print the answer: %w", err)
	}
	return nil
}
