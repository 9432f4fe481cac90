package campaign

import (
	"cmp"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/conform"
)

func (c *campaign) addFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.SortFlags = false
	set.SetInterspersed(false) // the program's flags are its own, even without --
	o := &c.options
	o.Timeout = conform.DefaultTimeout
	set.Int64Var(&o.Seed, "seed", 1, "the `SEED` of the generated cases")
	set.IntVar(&o.Count, "count", conform.DefaultCount, "generate `N` cases, in all shards together")
	set.IntVar(&o.MaxStates, "max-states", conform.DefaultMaxStates, "keep to games of at most `N` states")
	set.BoolVar(&o.Extended, "extended", false, "add costs, until, P<, and strategies that randomise or remember")
	set.BoolVar(&o.Objectives, "objectives", false, "ask about rewards, deadlines, formulas and budgets instead")
	set.Var(cli.Value(&c.shard, "I/N", cli.ParseShard), "shard", "take one case in N; I counts from 0 or from 1")
	set.StringArrayVar(&c.cases, "case", nil, "take the case in `FILE`, and no worked or generated ones; repeatable")
	set.Var(cli.Value(&o.Tolerance, "T", cli.ParseTolerance), "tolerance", "accept numbers that are off by `T`, relatively above 1")
	set.Var(cli.Value(&o.Timeout, "TIME", cli.ParseTimeout), "timeout", "the `TIME` that each case may take (default "+o.Timeout.String()+")")
	cli.AddMemoryFlag(cmd, &c.memory)
	set.IntVar(&o.Jobs, "jobs", 0, "run `N` cases at once (default: one for each processor)")
	set.IntVar(&o.Findings, "findings", conform.DefaultFindings, "shrink and write at most `N` failures")
	set.StringVar(&c.out, "out", "conform-findings", "write JUnit XML and the findings into `DIR`")
	set.BoolVar(&c.json, "json", false, "print one JSON object")
	set.BoolVar(&c.stdio, "stdio", false, "run no COMMAND: print each case as a line, and read the reply from standard input")
	set.StringVar(&c.emit, "emit", "", "only write the cases, with their answers, into `DIR`")
	set.StringVar(&c.answer, "answer", "", "only print Brink's own answer to the case in `FILE`")
	cli.AddChoice(cmd, "engine", &c.solve.Engine, algorithms.Auto, algorithms.Reference, algorithms.Float)
}

// checkUsage refuses a flag that would have no effect, and a value out of range.
func (c *campaign) checkUsage() error {
	cmd, program, o := c.cmd, c.program, &c.options
	mode, idle := "a COMMAND", func(name string) bool { return name == "engine" }
	switch {
	case c.answer != "":
		mode, idle = "--answer", func(name string) bool {
			return !slices.Contains([]string{"answer", "engine", "json", "max-memory"}, name)
		}
	case c.emit != "":
		mode, idle = "--emit", func(name string) bool {
			return slices.Contains([]string{"tolerance", "timeout", "jobs", "findings", "out", "engine", "stdio"}, name)
		}
	case c.stdio:
		mode, idle = "--stdio", func(name string) bool { return name == "engine" || name == "jobs" }
		o.Jobs = 1
	case len(program) == 0:
		return cli.UsageError(cmd, "COMMAND is missing; put it after --")
	}
	var err error
	cmd.LocalNonPersistentFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && idle(flag.Name) {
			err = cli.UsageError(cmd, "--%s does not go with %s", flag.Name, mode)
		} else if flag.Changed && c.cases != nil && slices.Contains([]string{"seed", "count", "max-states", "extended", "objectives"}, flag.Name) {
			err = cli.UsageError(cmd, "--%s does not go with --case", flag.Name)
		}
	})
	switch {
	case len(program) > 0 && (c.answer != "" || c.emit != "" || c.stdio):
		return cli.UsageError(cmd, "%s runs no command, but got %q", mode, program[0])
	case min(o.Count, o.Jobs, o.Findings) < 0:
		return cli.UsageError(cmd, "--count, --jobs and --findings must not be negative")
	case o.MaxStates < conform.MinStates:
		return cli.UsageError(cmd, "--max-states must be at least %d", conform.MinStates)
	case o.Timeout == 0:
		return cli.UsageError(cmd, "--timeout must be positive")
	case c.out == "":
		return cli.UsageError(cmd, "--out needs a folder")
	}
	return err
}

// completeOptions turns the values of the flags into what the package means by them.
func (c *campaign) completeOptions() error {
	const none = -1 // the package reads zero as its default
	o := &c.options
	o.Shard, o.Shards, o.Findings, o.Progress = c.shard.Index, c.shard.Count, cmp.Or(o.Findings, none), c.status.Progress
	if o.Count == 0 || c.cases != nil {
		o.Count = none
	}
	for _, path := range c.cases {
		given, err := readCaseFile(path, conform.ReadCase)
		if err != nil {
			return err
		}
		o.Given = append(o.Given, given)
	}
	return nil
}

func readCaseFile(path string, read func(string, []byte) (conform.Case, error)) (conform.Case, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return conform.Case{}, err
	}
	return read(path, data)
}
