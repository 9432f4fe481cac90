// Package campaign is the command conform, which shares no flag with those that read a model.
package campaign

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/cmd/brink/internal/exit"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/internal/memory"
	"github.com/brink/brink/internal/report"
)

// NewCommand returns the command.
func NewCommand() *cobra.Command {
	var c campaign
	cmd := &cobra.Command{
		Use:   "conform [flags] -- COMMAND...",
		Short: "Test another implementation against brute force",
		Long: `Run COMMAND CASEFILE on the worked cases and then on generated ones, and compare what it
prints, in the shape of brink eval --json, with the right answer. A key that it leaves out
counts as not attempted. A wrong answer, a crash, a hang or unreadable output is shrunk to a
minimal case, which is written with its answer, a certificate and a command to replay it.`,
		Example: cli.Example("conform", "--tolerance 1e-6 --out results -- python3 examples/storm-adapter/adapter.py") + "\n" +
			cli.Example("conform", "-- brink conform --engine reference --answer") + "\n" +
			cli.Example("conform", "--count 1000 --emit suite"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return guard.Run(cmd.Context(), cmd.OutOrStdout(), cmd.ErrOrStderr(), 0, c.memory, func(ctx context.Context, g *guard.Guard) error {
				c.cmd, c.program, c.status = cmd, args, g.Status
				g.Working()
				err := c.run(ctx)
				if cause := context.Cause(ctx); err != nil && cause != nil {
					return guard.Stopped(cause)
				}
				return err
			})
		},
	}
	c.addFlags(cmd)
	return cmd
}

// campaign is one run of conform.
type campaign struct {
	cmd     *cobra.Command
	program []string
	status  *guard.Status

	options     conform.Options
	shard       cli.Shard
	cases       []string
	memory      memory.Size
	out, emit   string
	json, stdio bool

	answer string
	solve  algorithms.Options
}

func (c *campaign) run(ctx context.Context) error {
	if err := c.checkUsage(); err != nil {
		return err
	}
	if c.answer != "" {
		return c.answerCase(ctx)
	}
	err := c.completeOptions()
	if err != nil {
		return err
	}
	if c.emit != "" {
		return c.emitSuite(ctx)
	}
	implementation := conform.Stream(c.cmd.OutOrStdout(), c.cmd.InOrStdin())
	if !c.stdio {
		if implementation, err = conform.Command(c.program[0], c.program[1:]...); err != nil {
			return err
		}
	}
	if c.cmd.Flags().Changed("out") {
		if err := c.prepareOut(); err != nil {
			return err
		}
	}
	outcome, err := conform.Run(ctx, implementation, c.options)
	if err != nil {
		return err
	}
	return c.conclude(ctx, outcome)
}

func (c *campaign) answerCase(ctx context.Context) error {
	question, err := readCaseFile(c.answer, conform.ReadQuestion)
	if err != nil {
		return err
	}
	if question.Task == conform.Prob {
		return c.answerQuery(ctx, question)
	}
	result, err := question.Solve(ctx, c.solve)
	if err != nil {
		return err
	}
	c.status.Close()
	return report.JSON(c.cmd.OutOrStdout(), result.Answer, struct {
		CloseCall bool `json:"close_call,omitempty"`
	}{result.CloseCall})
}

func (c *campaign) answerQuery(ctx context.Context, question conform.Case) error {
	optimum, err := question.Optimum(ctx, c.solve)
	if err != nil {
		return err
	}
	value := conform.Value{Infinite: true}.String()
	if !optimum.Infinite {
		value = report.Wording{Approximate: optimum.Approximate}.JSONNumber(optimum.Value)
	}
	c.status.Close()
	return report.JSON(c.cmd.OutOrStdout(), struct {
		Value       string `json:"value"`
		Approximate bool   `json:"approximate,omitempty"`
		CloseCall   bool   `json:"close_call,omitempty"`
	}{value, optimum.Approximate, optimum.CloseCall})
}

func (c *campaign) emitSuite(ctx context.Context) error {
	c.status.Progress("writing the cases")
	regimes, err := c.options.Emit(ctx, c.emit)
	if err != nil {
		return err
	}
	return c.print(fmt.Sprintf("Cases in %s, by regime:\n%s", c.emit, regimes), report.Fields{"regimes": regimes})
}

// junitPath differs from shard to shard, so that they can share a folder.
func (c *campaign) junitPath() string {
	if c.shard.Count > 0 {
		return filepath.Join(c.out, fmt.Sprintf("junit-%d-of-%d.xml", c.shard.Index, c.shard.Count))
	}
	return filepath.Join(c.out, "junit.xml")
}

func (c *campaign) prepareOut() error {
	if err := os.MkdirAll(c.out, 0o777); err != nil {
		return fmt.Errorf("cannot write into %s: %w", c.out, errors.Unwrap(err))
	}
	return atomicfile.Check(nil, c.junitPath())
}

// conclude writes the files and prints the report. A run without --out leaves files only if it has
// found something.
func (c *campaign) conclude(ctx context.Context, outcome *conform.Report) error {
	var saved error
	replay := c.replay
	if c.stdio {
		replay = nil // there is no command to run again
	}
	if c.cmd.Flags().Changed("out") || len(outcome.Findings) > 0 {
		if saved = c.prepareOut(); saved == nil {
			saved = errors.Join(outcome.Save(ctx, c.out, replay), atomicfile.Write(c.junitPath(), outcome.WriteJUnit))
		}
	}
	verdict := outcome.Err()
	printed := c.print(outcome.String(), report.Fields{
		"passed": verdict == nil, "cases": len(outcome.Results), "regimes": outcome.Regimes(), "verdicts": outcome.Verdicts(),
		"findings": append([]conform.Finding{}, outcome.Findings...), "results": outcome.Results, "summary": outcome.String(),
	})
	if verdict != nil {
		verdict = exit.Refutation{Err: verdict}
	}
	return errors.Join(verdict, saved, printed)
}

// replay returns the command that puts one case file to the program as this run did.
func (c *campaign) replay(caseFile string) []string {
	words := []string{os.Args[0], "conform", "--case", caseFile, "--findings", "0"}
	if !c.options.Tolerance.IsZero() {
		words = append(words, "--tolerance", c.options.Tolerance.String())
	}
	if c.options.Timeout != conform.DefaultTimeout {
		words = append(words, "--timeout", c.options.Timeout.String())
	}
	return append(append(words, "--"), c.program...)
}

func (c *campaign) print(text string, fields report.Fields) error {
	c.status.Close()
	if c.json {
		return report.JSON(c.cmd.OutOrStdout(), fields)
	}
	_, err := io.WriteString(c.cmd.OutOrStdout(), report.PrintableLines(text))
	return err
}
