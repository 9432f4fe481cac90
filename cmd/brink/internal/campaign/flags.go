package campaign

import (
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/internal/memory"
)

type conformFlags struct {
	suite          conform.Suite
	shard          cli.Shard
	cases          []string
	tolerance      cli.Tolerance
	timeout        cli.Timeout
	memory         memory.Size
	jobs, findings int
	out, emit      string
	json, stdio    bool

	answer string
	solve  algorithms.Options
}

func (f *conformFlags) addFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.SortFlags = false
	set.SetInterspersed(false) // the program's flags are its own, even without --
	f.timeout = cli.Timeout(conform.DefaultTimeout)
	set.Int64Var(&f.suite.Seed, "seed", 1, "the `SEED` of the generated cases")
	set.IntVar(&f.suite.Count, "count", conform.DefaultCount, "generate `N` cases, in all shards together")
	set.IntVar(&f.suite.MaxStates, "max-states", conform.DefaultMaxStates, "keep to games of at most `N` states")
	set.BoolVar(&f.suite.Extended, "extended", false, "add costs, until, P<, and strategies that randomise or remember")
	set.BoolVar(&f.suite.Objectives, "objectives", false, "ask about rewards, deadlines, formulas and budgets instead")
	set.Var(&f.shard, "shard", "take one case in N; I counts from 0 or from 1")
	set.StringArrayVar(&f.cases, "case", nil, "take the case in `FILE`, and no worked or generated ones; repeatable")
	set.Var(&f.tolerance, "tolerance", "accept numbers that are off by `T`, relatively above 1")
	set.Var(&f.timeout, "timeout", "the `TIME` that each case may take")
	cli.AddMemoryFlag(cmd, &f.memory)
	set.IntVar(&f.jobs, "jobs", 0, "run `N` cases at once (default: one for each processor)")
	set.IntVar(&f.findings, "findings", conform.DefaultFindings, "shrink and write at most `N` failures")
	set.StringVar(&f.out, "out", "conform-findings", "write JUnit XML and the findings into `DIR`")
	set.BoolVar(&f.json, "json", false, "print one JSON object")
	set.BoolVar(&f.stdio, "stdio", false, "run no COMMAND: print each case as a line, and read the reply from standard input")
	set.StringVar(&f.emit, "emit", "", "only write the cases, with their answers, into `DIR`")
	set.StringVar(&f.answer, "answer", "", "only print Brink's own answer to the case in `FILE`")
	cli.AddChoice(cmd, "engine", &f.solve.Engine, algorithms.Auto, algorithms.Reference, algorithms.Float)
}

// checkUsage refuses a flag that would have no effect, and a value out of range.
func (f *conformFlags) checkUsage(cmd *cobra.Command, program []string) error {
	mode, idle := "a COMMAND", func(name string) bool { return name == "engine" }
	switch {
	case f.answer != "":
		mode, idle = "--answer", func(name string) bool {
			return !slices.Contains([]string{"answer", "engine", "json", "max-memory"}, name)
		}
	case f.emit != "":
		mode, idle = "--emit", func(name string) bool {
			return slices.Contains([]string{"tolerance", "timeout", "jobs", "findings", "out", "engine", "stdio"}, name)
		}
	case f.stdio:
		mode, idle = "--stdio", func(name string) bool { return name == "engine" || name == "jobs" }
		f.jobs = 1
	case len(program) == 0:
		return cli.UsageError(cmd, "COMMAND is missing; put it after --")
	}
	var err error
	cmd.LocalNonPersistentFlags().VisitAll(func(flag *pflag.Flag) {
		if flag.Changed && idle(flag.Name) {
			err = cli.UsageError(cmd, "--%s does not go with %s", flag.Name, mode)
		} else if flag.Changed && f.cases != nil && slices.Contains([]string{"seed", "count", "max-states", "extended", "objectives"}, flag.Name) {
			err = cli.UsageError(cmd, "--%s does not go with --case", flag.Name)
		}
	})
	switch {
	case len(program) > 0 && (f.answer != "" || f.emit != "" || f.stdio):
		return cli.UsageError(cmd, "%s runs no command, but got %q", mode, program[0])
	case min(f.suite.Count, f.jobs, f.findings) < 0:
		return cli.UsageError(cmd, "--count, --jobs and --findings must not be negative")
	case f.suite.MaxStates < conform.MinStates:
		return cli.UsageError(cmd, "--max-states must be at least %d", conform.MinStates)
	case f.timeout == 0:
		return cli.UsageError(cmd, "--timeout must be positive")
	case f.out == "":
		return cli.UsageError(cmd, "--out needs a folder")
	}
	return err
}

func (f *conformFlags) options() (conform.Options, error) {
	const none = -1 // the package reads zero as its default
	options := conform.Options{
		Suite: f.suite, Tolerance: f.tolerance.Number, Timeout: time.Duration(f.timeout), Jobs: f.jobs, Findings: f.findings,
	}
	options.Shard, options.Shards = f.shard.Index, f.shard.Count
	if f.findings == 0 {
		options.Findings = none
	}
	if f.suite.Count == 0 || f.cases != nil {
		options.Count = none
	}
	for _, path := range f.cases {
		c, err := readCaseFile(path, conform.ReadCase)
		if err != nil {
			return options, err
		}
		options.Given = append(options.Given, c)
	}
	return options, nil
}

func readCaseFile(path string, read func(string, []byte) (conform.Case, error)) (conform.Case, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return conform.Case{}, err
	}
	return read(path, data)
}
