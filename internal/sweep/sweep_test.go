package sweep_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/report"
	"github.com/brink/brink/internal/sweep"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func TestRanges(t *testing.T) {
	for text, want := range map[string]string{
		"7:9": "7 8 9", "0.1:0.1:0.3": "0.1 0.2 0.3", "0:0.4:1": "0 0.4 0.8", "1:-1:-1": "1 0 -1", "0:1/3:1": "0 1/3 2/3 1",
		"5": "5", "2 : 2": "2", "1e-9:1e-9:2e-9": "0.000000001 0.000000002",
	} {
		values, err := sweep.ParseRange(text)
		require.NoError(t, err, text)
		var got []string
		for _, value := range values {
			got = append(got, report.Decimal(value))
		}
		require.Equal(t, want, strings.Join(got, " "))
	}
	for _, text := range []string{"", "1:", "9:7", "1:0:2", "1:10:2:3", "a:b", "0:-1:5"} {
		_, err := sweep.ParseRange(text)
		require.Error(t, err, text)
	}
	_, err := sweep.ParseRange("0:1e-30:1")
	require.ErrorIs(t, err, model.ErrLimit)
}

// plan sweeps the constants, of which T is a property's, and then the budgets 0 and 1.
func plan(t *testing.T, constants string, shard, shards int) *sweep.Plan {
	_, axes, err := sweep.SplitConstants([]string{constants}, func(name string) bool { return name == "T" })
	require.NoError(t, err)
	p, err := sweep.NewPlan(append(axes, sweep.Axis{Kind: sweep.Budget, Name: "budget", Values: []rational.Number{{}, rational.One()}}), shard, shards)
	require.NoError(t, err)
	return p
}

func TestSplitConstants(t *testing.T) {
	none := func(string) bool { return false }
	fixed, axes, err := sweep.SplitConstants([]string{"a=max(1,2),N=1:3", "b=true?1:2"}, none)
	require.NoError(t, err)
	require.Equal(t, []string{"a=max(1,2)", "b=true?1:2"}, fixed)
	require.Len(t, axes, 1)
	_, _, err = sweep.SplitConstants([]string{"N=1:3", "N=2"}, none)
	require.ErrorContains(t, err, "also another value")
	_, axes, err = sweep.SplitConstants([]string{"a=1:1000,b=1:1000"}, none)
	require.NoError(t, err)
	_, err = sweep.NewPlan(axes, 1, 1000)
	require.ErrorIs(t, err, model.ErrLimit)
}

// echo has a runner whose models are their constants, and whose values are the budgets.
func echo(results *sweep.Results, builds *atomic.Int32) *sweep.Runner[string] {
	return &sweep.Runner[string]{
		Jobs: 2, Finished: results.Set,
		Build: func(_ context.Context, b sweep.Batch) (string, error) {
			if builds.Add(1); b.ModelConstants[0] == "N=0" {
				return "", errors.New("=no model")
			}
			return b.ModelConstants[0], nil
		},
		Solve: func(_ context.Context, built string, b sweep.Batch) (list []sweep.Result, _ error) {
			if built == "N=9" {
				panic("nine")
			}
			for _, budget := range b.Budgets {
				list = append(list, sweep.Result{
					JSON:    []any{report.Fields{"of": fmt.Sprint(built, b.PropertyConstants, budget)}},
					Figures: []report.Figure{report.Exactly(report.Value, model.BreakingPoint{Value: budget.Div(rational.Int(4))})},
				})
			}
			return list, nil
		},
	}
}

func run(t *testing.T, p *sweep.Plan) (*sweep.Results, int) {
	var builds atomic.Int32
	results := sweep.NewResults(p)
	echo(results, &builds).Run(t.Context(), p)
	return results, int(builds.Load())
}

func TestPointsShareModelsAndKeepTheirOrder(t *testing.T) {
	results, builds := run(t, plan(t, "T=1:3,N=1:2", 0, 0))
	require.Equal(t, 2, builds)
	whole := slices.Collect(strings.Lines(results.NewLines()))
	require.Len(t, whole, 12)
	require.JSONEq(t, `{"budget":"1","const":{"N":"2","T":"1"},"of":"N=2[T=1] 1"}`, whole[3])

	var shards []string
	for shard := range 5 {
		results, _ := run(t, plan(t, "T=1:3,N=1:2", shard, 5))
		shards = slices.AppendSeq(shards, strings.Lines(results.NewLines()))
	}
	require.ElementsMatch(t, whole, shards)
}

func TestAFailureLosesNoOtherPoint(t *testing.T) {
	results, _ := run(t, plan(t, "N=0:4.5:9", 0, 0))
	var table strings.Builder
	require.NoError(t, results.WriteCSV(&table))
	require.Equal(t, "N,budget,value,value_exact,error\n0,0,,,'=no model\n0,1,,,'=no model\n4.5,0,0,0,\n4.5,1,0.25,1/4,\n"+
		"9,0,,,internal error: nine\n9,1,,,internal error: nine\n", table.String())
	err := results.Err(func(err error) int { return len(err.Error()) })
	require.ErrorIs(t, err, sweep.ErrInternal)
	require.ErrorContains(t, err, "4 of 6 points failed\n  N=0, budget=0 and 1 more: =no model\n")
	require.Equal(t, 2, strings.Count(results.Plot([]string{"<b>"}), "<circle"))
}

func TestBatchesThatAreShedTogetherAreTriedAlone(t *testing.T) {
	p := plan(t, "N=1:2", 0, 0)
	var builds atomic.Int32
	results := sweep.NewResults(p)
	runner := echo(results, &builds)
	var both sync.WaitGroup
	both.Add(2)
	var attempts atomic.Int32
	solve, full := runner.Solve, errors.New("full")
	runner.Solve = func(ctx context.Context, built string, b sweep.Batch) ([]sweep.Result, error) {
		if attempts.Add(1) <= 2 {
			both.Done()
			both.Wait()
		} else if built == "N=1" {
			return solve(ctx, built, b)
		}
		runner.Shed(full)
		return nil, ctx.Err()
	}
	runner.Run(t.Context(), p)
	require.Equal(t, "  N  budget  value\n  1  0       0\n  1  1       1/4\n  2  0       -      stopped: full\n  2  1       -      stopped: full\n", results.Table())
}
