package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/memory"
	"github.com/brink/brink/internal/suggest"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// flags holds the values of the flags that commands share.
type flags struct {
	load    formats.Options
	timeout timeout
	memory  memory.Size
	json    bool
	episode int64

	property, name, strategyPath string

	solve       algorithms.Options
	smt         string
	certificate string
	require     []string

	budget        budgets
	budgetMeasure model.Measure
	precision     precision

	sweepFlags
}

// addRunFlags adds what every command that reads a model has.
func (f *flags) addRunFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.BoolVar(&f.json, "json", false, "print the answer as JSON, one object a line")
	set.Var(&f.timeout, "timeout", "stop after this `TIME`, like 90, 90s or 5m")
	addMemoryFlag(cmd, &f.memory)
	set.IntVar(&f.load.MaxStates, "max-states", 0, "refuse a model with more than `N` states")
	set.Int64Var(&f.episode, "episode", 0, "give a notice if the property looks beyond `N` steps")
	set.Lookup("episode").Hidden = true // it serves the Python package, which parses no property
}

func addMemoryFlag(cmd *cobra.Command, size *memory.Size) {
	cmd.Flags().Var(size, "max-memory", "stop before using more than `SIZE`, like 4G (default: all that this process may use)")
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
	return operands("MODEL")(cmd, args)
}

func (f *flags) addEngineFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.Var(&f.precision, "precision", "give proved bounds this far apart, relatively, like 1e-6; on a large model far faster than exact")
	addChoice(cmd, "engine", &f.solve.Engine, algorithms.Auto, algorithms.Reference, algorithms.Float)
	set.StringVar(&f.smt, "smt", "", "the reference engine's SMT solver, a `COMMAND` (default \"z3 -in\")")
	set.StringVar(&f.solve.DumpDir, "dump", "", "write the reference engine's LPs and SMT scripts into `DIR`")
}

func (f *flags) addCertificateFlag(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.certificate, "certificate", "", "write a proof of the answer to `FILE`, for brink check")
}

func (f *flags) addMeasureFlag(cmd *cobra.Command) {
	addChoice(cmd, "measure", &f.solve.Measure, model.Worst, model.Expected, model.Both)
}

func (f *flags) addBudgetFlags(cmd *cobra.Command) {
	f.budgetMeasure = model.Worst
	cmd.Flags().Var(&f.budget, "budget", "the adversary may disturb this often, or at this total cost")
	addChoice(cmd, "measure", &f.budgetMeasure, model.Worst, model.Expected)
	cmd.Flags().Lookup("measure").Usage = "the budget holds for every run (worst), or on average (expected)"
}

func (f *flags) addRequireFlag(cmd *cobra.Command, example string) {
	cmd.Flags().StringArrayVar(&f.require, "require", nil, "exit 1 unless `CONDITION` holds, like '"+example+"'; repeatable")
}

// choice is a flag whose value is one of a few names.
type choice[T fmt.Stringer] struct {
	value  *T
	values []T
	names  []string
}

func addChoice[T fmt.Stringer](cmd *cobra.Command, name string, value *T, values ...T) {
	c := &choice[T]{value: value, values: values}
	for _, v := range values {
		c.names = append(c.names, v.String())
	}
	cmd.Flags().Var(c, name, "one of "+strings.Join(c.names, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.names, cobra.ShellCompDirectiveNoFileComp)))
}

func (c *choice[T]) String() string { return (*c.value).String() }
func (c *choice[T]) Type() string   { return "NAME" }

func (c *choice[T]) Set(text string) error {
	for i, name := range c.names {
		if name == text {
			*c.value = c.values[i]
			return nil
		}
	}
	return fmt.Errorf("no such choice%s", suggest.Among(text, "choices", c.names))
}

// precision is a flag that holds a positive number up to 1, or zero for exact answers.
type precision struct {
	rational.Number
	text string
}

func (p *precision) Type() string   { return "EPS" }
func (p *precision) String() string { return p.text }

func (p *precision) Set(text string) error {
	value, err := rational.Parse(text)
	if err != nil || value.Sign() <= 0 || value.Cmp(rational.One()) > 0 {
		return errors.New("want a number above 0 and at most 1, like 1e-6")
	}
	*p = precision{value, text}
	return nil
}

// budgets is a flag that holds one budget or a range of them.
type budgets struct {
	values []rational.Number
	text   string
}

func (b *budgets) Type() string   { return "B" }
func (b *budgets) String() string { return b.text }

func (b *budgets) Set(text string) error {
	values, err := sweep.ParseRange(text)
	if err == nil && (values[0].Sign() < 0 || !slices.IsSortedFunc(values, rational.Number.Cmp)) {
		err = errors.New("budgets must not be negative, and a range of them must ascend")
	}
	*b = budgets{values, text}
	return err
}

// timeout is a duration whose unit defaults to seconds. Zero means none.
type timeout time.Duration

func (t *timeout) Type() string { return "TIME" }

func (t *timeout) String() string {
	if *t == 0 {
		return ""
	}
	return time.Duration(*t).String()
}

func (t *timeout) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return errors.New("want a time like 90, 90s or 5m")
	}
	*t = timeout(duration)
	return nil
}
