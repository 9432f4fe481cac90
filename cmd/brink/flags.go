package main

import (
	"time"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/memory"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// flags holds the values of the flags that commands share.
type flags struct {
	load    formats.Options
	timeout time.Duration
	memory  memory.Size
	json    bool
	episode int64

	property, name, strategyPath string
	output                       string // the path of -o or --attack

	solve       algorithms.Options
	smt         string
	certificate string
	require     []string

	budget        cli.Budgets
	budgetMeasure model.Measure
	precision     rational.Number // zero for exact answers

	csv, plot string
	jobs      int
	shard     cli.Shard
}

// addRunFlags adds what every command that reads a model has.
func (f *flags) addRunFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.BoolVar(&f.json, "json", false, "print the answer as JSON, one object a line")
	set.Var(cli.Value(&f.timeout, "TIME", cli.ParseTimeout), "timeout", "stop after this `TIME`, like 90, 90s or 5m")
	cli.AddMemoryFlag(cmd, &f.memory)
	set.IntVar(&f.load.MaxStates, "max-states", 0, "refuse a model with more than `N` states")
	set.Int64Var(&f.episode, "episode", 0, "give a notice if the property looks beyond `N` steps")
	set.Lookup("episode").Hidden = true // it serves the Python package, which parses no property
}

// addModelFlags adds the flags that say which game a file stands for.
func (f *flags) addModelFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.SortFlags = false
	set.StringArrayVar(&f.load.Constants, "const", nil, "`VALUES` of a PRISM model's constants, like N=14,SKEW=0")
	set.StringArrayVar(&f.load.Disturb, "disturb", nil, "actions that match `PATTERN` are disturbances; 'gust_*=2' sets a cost; repeatable")
	set.BoolVar(&f.load.Tremble, "tremble", false, "a disturbance can force any action of Player 1")
	set.StringSliceVar(&f.load.Players, "player", nil, "the `NAME` of Player 1 in a game, or its number from 0 if it has none; repeatable")
	set.StringVar(&f.load.Initial, "initial", "", "start in the state that satisfies `EXPR`")
	set.BoolVar(&f.load.NoRecovery, "no-recovery", false, "take rounded numbers such as 0.333333 as written, and not for 1/3")
}

func (f *flags) addPropertyFlags(cmd *cobra.Command, usage string) {
	cmd.Flags().StringVarP(&f.property, "property", "p", "", usage+", or a properties file")
	cmd.Flags().StringVar(&f.name, "name", "", "the `NAME` of the property to take from that file, or from a JANI model")
}

func (f *flags) addObjectiveFlags(cmd *cobra.Command) {
	f.addPropertyFlags(cmd, "the `OBJECTIVE`, like 'P>0.9 [F \"home\"]'")
}

func (f *flags) addStrategyFlag(cmd *cobra.Command) {
	cmd.Flags().StringVarP(&f.strategyPath, "strategy", "s", "", "the strategy, a `FILE` of Brink, PRISM or Storm, or a CSV table")
}

// takesProperties lets a properties file follow the model, the way PRISM is called.
func takesProperties(cmd *cobra.Command, args []string) error {
	if len(args) == 2 && !cmd.Flags().Changed("property") {
		return cmd.Flags().Set("property", args[1])
	}
	return cli.Operands("MODEL")(cmd, args)
}

func (f *flags) addEngineFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.Var(cli.Value(&f.precision, "EPS", cli.ParsePrecision), "precision", "give proved bounds this far apart, relatively, like 1e-6; on a large model far faster than exact")
	cli.AddChoice(cmd, "engine", &f.solve.Engine, algorithms.Auto, algorithms.Reference, algorithms.Float)
	set.StringVar(&f.smt, "smt", "", "the reference engine's SMT solver, a `COMMAND` (default \"z3 -in\")")
	set.StringVar(&f.solve.DumpDir, "dump", "", "write the reference engine's LPs and SMT scripts into `DIR`")
}

func (f *flags) addCertificateFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.certificate, "certificate", "", "write a proof of the answer to `FILE`, for brink check")
}

func (f *flags) addMeasureFlag(cmd *cobra.Command) {
	cli.AddChoice(cmd, "measure", &f.solve.Measure, model.Worst, model.Expected, model.Both)
}

func (f *flags) addBudgetFlags(cmd *cobra.Command) {
	f.budgetMeasure = model.Worst
	cmd.Flags().Var(cli.Value(&f.budget, "B", cli.ParseBudgets), "budget", "the adversary may disturb this often, or at this total cost")
	cli.AddChoice(cmd, "measure", &f.budgetMeasure, model.Worst, model.Expected)
	cmd.Flags().Lookup("measure").Usage = "the budget holds for every run (worst), or on average (expected)"
}

func (f *flags) addRequireFlag(cmd *cobra.Command, example string) {
	cmd.Flags().StringArrayVar(&f.require, "require", nil, "exit 1 unless `CONDITION` holds, like '"+example+"'; repeatable")
}
