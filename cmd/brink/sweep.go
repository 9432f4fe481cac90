package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/cmd/brink/internal/exit"
	"github.com/brink/brink/formats/prism"
	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/sweep"
)

func (f *flags) addSweepFlags(cmd *cobra.Command) {
	set := cmd.Flags()
	set.Lookup("const").Usage += "; a range like N=7:14 or p=0.1:0.1:0.9 makes a sweep"
	set.Lookup("name").Usage += " (default: all of them)"
	if budget := set.Lookup("budget"); budget != nil {
		budget.Usage += "; a range like 0:6 makes a sweep"
	}
	set.StringVar(&f.csv, "csv", "", "write the results of a sweep to `FILE`, as a table")
	set.StringVar(&f.plot, "plot", "", "draw the results of a sweep in `FILE.svg`")
	set.IntVar(&f.jobs, "jobs", 0, "solve `N` points of a sweep at once (default: one for each processor)")
	set.Var(cli.Value(&f.shard, "I/N", cli.ParseShard), "shard", "take one point of a sweep in N; I counts from 0 or from 1")
}

// plan reads the properties, and returns the sweep that the flags ask for; nil for a single question.
func (j *job) plan(ctx context.Context) (plan *sweep.Plan, err error) {
	properties, err := j.readProperties(ctx)
	if err != nil {
		return nil, err
	}
	fixed, axes, err := sweep.SplitConstants(j.load.Constants, func(name string) bool {
		return slices.ContainsFunc(properties, func(p *prism.Property) bool { return slices.Contains(p.OpenConstants(), name) })
	})
	if err != nil {
		return nil, err
	}
	if len(properties) > 1 {
		axis := sweep.Axis{Kind: sweep.Property, Name: "name"}
		for _, p := range properties {
			axis.Names = append(axis.Names, p.Name())
		}
		axes = append(axes, axis)
	} else if err := properties[0].Err(); err != nil {
		return nil, err
	}
	if j.load.Properties = properties; len(axes) == 0 && j.csv+j.plot == "" && j.shard.Count == 0 && !sweep.IsRange(j.budget.Text) {
		return nil, nil
	}
	if j.budget.Values != nil {
		axes = append(axes, sweep.Axis{Kind: sweep.Budget, Name: "budget", Values: j.budget.Values})
	}
	j.load.Constants = fixed
	if plan, err = sweep.NewPlan(axes, j.shard.Index, j.shard.Count); err != nil {
		return nil, err
	}
	return plan, j.checkSweep(plan)
}

// singleAnswerFlag names a flag that asks for a file about one finished answer, if one was given.
func (j *job) singleAnswerFlag() string {
	for _, flag := range []string{"output", "attack", "certificate", "dump"} {
		if j.cmd.Flags().Changed(flag) {
			return flag
		}
	}
	return ""
}

// checkSweep refuses what makes sense for one question only.
func (j *job) checkSweep(plan *sweep.Plan) error {
	switch flag := j.singleAnswerFlag(); {
	case flag != "":
		return cli.UsageError(j.cmd, "--%s is for one answer, and this is a sweep; give single values, and pick one property with --name", flag)
	case j.jobs < 0:
		return cli.UsageError(j.cmd, "--jobs must not be negative")
	case j.plot != "" && !strings.HasSuffix(strings.ToLower(j.plot), ".svg"):
		return cli.UsageError(j.cmd, "--plot %s: the name must end in .svg", j.plot)
	case j.plot != "" && plan.CheckPlot() != nil:
		return plan.CheckPlot()
	}
	batches := plan.Batches()
	severalModels := slices.ContainsFunc(batches, func(b sweep.Batch) bool { return !slices.Equal(b.ModelConstants, batches[0].ModelConstants) })
	for i, path := range []string{j.args[0], j.strategyPath} {
		info, err := os.Stat(path)
		switch readAgain := severalModels || i == 1 && len(batches) > 1; {
		case readAgain && (path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()):
			return cli.UsageError(j.cmd, "this sweep reads %s more than once, so it must be a file and not a pipe", path)
		case readAgain && path != "" && err != nil:
			return fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
		}
	}
	return nil
}

// sweep asks the question at every point of the plan.
func (j *job) sweep(ctx context.Context, plan *sweep.Plan, q question) error {
	results, heading, finished := sweep.NewResults(plan), j.heading(), 0
	rest := func() string {
		if j.json {
			return results.WaitingLines()
		}
		return heading + results.Table()
	}
	var printed error
	var nextKeep time.Time
	runner := &sweep.Runner[*job]{
		Jobs: cmp.Or(j.jobs, runtime.GOMAXPROCS(0)), Build: j.build,
		Solve: func(ctx context.Context, built *job, b sweep.Batch) ([]sweep.Result, error) {
			return built.solveBatch(ctx, b, q)
		},
		Finished: func(n int, result sweep.Result) {
			results.Set(n, result)
			finished++
			j.status.Progress(fmt.Sprintf("%d of %d points done", finished, results.Len()))
			if j.json {
				printed = cmp.Or(printed, j.guard.Print(results.NewLines()))
			}
			if now := time.Now(); now.After(nextKeep) { // so that laying out takes a small share of the time
				text := rest()
				j.guard.Keep(func(error) string { return text })
				nextKeep = now.Add(10 * time.Since(now))
			}
		},
	}
	j.status.Progress(fmt.Sprintf("0 of %d points done", results.Len()))
	j.guard.Working()
	j.guard.Relieve(runner.Shed)
	runner.Run(ctx, plan)
	j.status.Close()
	return errors.Join(printed, j.guard.Print(rest()), j.saveSweep(results), results.Err(exit.Status))
}

// titles returns the properties as they were written.
func (j *job) titles() (titles []string) {
	for _, p := range j.load.Properties {
		title := p.String()
		if len(j.load.Properties) > 1 {
			title = p.Name() + ": " + title
		}
		titles = append(titles, title)
	}
	return titles
}

func (j *job) heading() (text string) {
	for _, title := range j.titles() {
		text += report.Printable(title) + "\n"
	}
	return text
}

func (j *job) saveSweep(results *sweep.Results) (err error) {
	if j.csv != "" {
		err = atomicfile.Write(j.csv, results.WriteCSV)
	}
	if j.plot != "" {
		err = errors.Join(err, writeText(j.plot, results.Plot(j.titles())))
	}
	return err
}

func writeText(path, text string) error {
	return atomicfile.Write(path, func(w io.Writer) error { _, err := io.WriteString(w, text); return err })
}

// build returns a copy of the job that has read the model of a batch.
func (j *job) build(ctx context.Context, b sweep.Batch) (*job, error) {
	built := *j
	built.load.Constants = slices.Concat(j.load.Constants, b.ModelConstants, b.PropertyConstants)
	built.status, built.started = j.status.At(strings.Join(b.ModelConstants, ", ")), time.Now()
	return &built, built.loadModel(ctx)
}

// solveBatch works on a copy of the job, since batches share it.
func (j *job) solveBatch(ctx context.Context, b sweep.Batch, q question) (results []sweep.Result, err error) {
	point, property := *j, j.load.Properties[b.Property]
	point.status, point.started, point.budget.Values = j.status.At(b.Label), time.Now(), b.Budgets
	own := slices.DeleteFunc(slices.Clone(b.PropertyConstants), func(definition string) bool {
		name, _, _ := strings.Cut(definition, "=")
		return !slices.Contains(property.OpenConstants(), name)
	})
	if point.model, err = j.model.Ask(property, own...); err != nil {
		return nil, err
	}
	replies, err := point.answer(ctx, q)
	for _, r := range replies {
		results = append(results, sweep.Result{
			Figures: r.figures, Words: point.words, JSON: point.withCommonKeys(r.parts),
			Unmet: gate.Check(j.requirements, r.figures, point.words),
		})
	}
	if r, proved := point.provedBefore(ctx, err); proved && len(results) < max(1, len(b.Budgets)) {
		results = append(results, sweep.Result{JSON: point.withCommonKeys(r.parts), Err: guard.Stopped(context.Cause(ctx))})
	}
	return results, err
}
