package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/cli"
	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/report/visual"
)

type explainFlags struct {
	grid      string
	noCompare bool
}

func newExplainCommand() *cobra.Command {
	var f flags
	var x explainFlags
	cmd := &cobra.Command{
		Use:   "explain MODEL -p OBJECTIVE [-s STRATEGY] [-o REPORT.html]",
		Short: "Show where and how a strategy breaks",
		Long: `Show where a strategy is brittle, how the cheapest attack breaks it, and what the most resilient
strategy does instead. Without -s, explain the most resilient strategy. Without -o, print a
short version.`,
		Example: cli.Example("explain", droneModel, droneObjective+" -s examples/along-the-fence.json -o report.html"),
		Args:    takesProperties,
	}
	f.addObjectiveFlags(cmd)
	f.addStrategyFlag(cmd)
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write `FILE`: a page (.html), the map (.svg) or the graph (.dot)")
	cmd.Flags().StringVar(&x.grid, "grid", "", "draw a map over two `VARIABLES`, like x,y; guessed if there are just two")
	cmd.Flags().BoolVar(&x.noCompare, "no-compare", false, "do not look for a strategy more resilient than the given one")
	f.addModelFlags(cmd)
	f.addMeasureFlag(cmd)
	f.addEngineFlags(cmd)
	return f.runs(cmd, func(ctx context.Context, j *job) error { return j.explain(ctx, x) })
}

// reportForms gives the form of a report by the extension of its file. A name without one, such as
// that of a pipe, gets the page.
var reportForms = map[string]func(*visual.Explanation) (string, error){
	"": (*visual.Explanation).HTML, ".html": (*visual.Explanation).HTML, ".htm": (*visual.Explanation).HTML,
	".svg": (*visual.Explanation).SVG, ".dot": (*visual.Explanation).DOT, ".gv": (*visual.Explanation).DOT,
}

func (j *job) explain(ctx context.Context, x explainFlags) error {
	form := reportForms[strings.ToLower(filepath.Ext(j.output))]
	if form == nil {
		return cli.UsageError(j.cmd, "-o %s: the name must end in .html, .svg or .dot; --json prints the data", j.output)
	}
	err := j.prepare()
	if err == nil {
		err = j.readProperty(ctx)
	}
	if err == nil {
		err = j.loadModel(ctx)
	}
	if err == nil {
		err = j.begin()
	}
	if err != nil {
		return err
	}
	e, err := j.explanation(ctx, x)
	if err != nil {
		return err
	}
	j.noticeSilent(e.Silent)
	text := e.Summary()
	if j.output != "" {
		content, err := form(e)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", j.output, err)
		}
		if err := writeText(j.output, content); err != nil {
			return err
		}
		text = e.Headline() + "Wrote " + report.Printable(j.output) + ".\n"
	}
	j.seconds.Solve = j.lap()
	return j.print(text, e.Subject.Answer, e.Data())
}

func (j *job) explanation(ctx context.Context, x explainFlags) (e *visual.Explanation, err error) {
	e = &visual.Explanation{Game: j.model.Game, ModelName: filepath.Base(j.args[0]), Property: j.model.Headline()}
	if e.Grid, err = visual.NewGrid(e.Game, x.grid); err != nil {
		return nil, fmt.Errorf("--grid: %w", err)
	}
	objective, strategy, err := j.objective(ctx)
	if err != nil {
		return nil, err
	}
	if e.Objective, e.Words = objective, j.words; strategy != nil {
		e.StrategyName = filepath.Base(j.strategyPath)
	}
	e.Explanation, err = algorithms.Explain(ctx, e.Game, e.Objective, strategy, algorithms.ExplainOptions{Options: j.solve, NoRival: x.noCompare})
	return e, err
}
