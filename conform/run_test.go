package conform_test

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/rational"
)

var faultless = fault{plant: func(*victim) {}}

// workedCase returns the evaluation in a worked file.
func workedCase(t *testing.T, name string) conform.Case {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("..", "testdata", "worked", name+".json"))
	require.NoError(t, err)
	c, err := conform.ReadCase(name, bytes.Replace(data, []byte("{"), []byte(`{"task": "eval",`), 1))
	require.NoError(t, err)
	return c
}

func only(c conform.Case) conform.Options {
	return conform.Options{Suite: conform.Suite{Given: []conform.Case{c}, Count: -1}, Findings: -1}
}

func run(t *testing.T, implementation conform.Implementation, options conform.Options) *conform.Report {
	t.Helper()
	report, err := conform.Run(t.Context(), implementation, options)
	require.NoError(t, err)
	return report
}

func TestVerdictsOnAProgramsOutput(t *testing.T) {
	for _, row := range []struct {
		worked, script, tolerance string
		want                      conform.Verdict
	}{
		{"worst-vs-expected", `echo '{"worst": {"transient": "2", "frequency": "0"}}'`, "0", conform.Agreed},
		{"worst-vs-expected", `echo '{"expected": {"transient": 1.2}, "more": 1}'`, "0", conform.Agreed},
		{"worst-vs-expected", `printf 'a log\r\n{"expected": {"transient": "12/10"}}\r\n'`, "0", conform.Agreed},
		{"worst-vs-expected", `printf '\357\273\277{"worst": {"transient": 2}}'`, "0", conform.Agreed},
		{"worst-vs-expected", `printf '\377\376{\000}\000'`, "0", conform.NotAttempted},
		{"worst-vs-expected", `grep -q answers "$1" || echo '{"worst": {"transient": 2}}'`, "0", conform.Agreed},
		{"worst-vs-expected", `echo '{"expected": {"transient": 1.2000001}}'`, "0", conform.Wrong},
		{"worst-vs-expected", `echo '{"expected": {"transient": 1.2000001}}'`, "1e-6", conform.Agreed},
		{"worst-vs-expected", `echo '{"expected": {"transient": 1.20001}}'`, "1e-6", conform.Wrong},
		{"worst-vs-expected", `echo '{"expected": {"transient": "6/5", "attained": false}}'`, "0", conform.Wrong},
		{"worst-vs-expected", `echo '{"worst": {"transient": "omega"}}'`, "1e-6", conform.Wrong},
		{"worst-vs-expected", `echo '{"worst": null}'`, "0", conform.NotAttempted},
		{"worst-vs-expected", `echo '{"worst": {"transient": "NaN"}}'`, "0", conform.Unreadable},
		{"worst-vs-expected", `echo '{"worst": {"transient": ""}}'`, "0", conform.Unreadable},
		{"worst-vs-expected", `echo '{"worst": 2}'`, "0", conform.Unreadable},
		{"worst-vs-expected", `echo null`, "0", conform.Unreadable},
		{"worst-vs-expected", `true`, "0", conform.Unreadable},
		{"worst-vs-expected", `echo '{"worst": {"transient": 2}}'; exit 1`, "0", conform.Crashed},
		{"tie-holds", `echo '{"worst": {"transient": 2}}'`, "0", conform.Wrong},
		{"tie-holds", `echo '{"worst": {"transient": 2}}'`, "1e-9", conform.CloseCall},
		{"tie-holds", `echo '{"worst": {"transient": 1}}'`, "1e-9", conform.Wrong},
	} {
		program, err := conform.Command("sh", "-c", row.script, "sh")
		require.NoError(t, err)
		options := only(workedCase(t, row.worked))
		options.Tolerance, err = rational.Parse(row.tolerance)
		require.NoError(t, err)
		report := run(t, program, options)
		assert.Equal(t, row.want, report.Results[0].Verdict, "%s: %s", row.script, report.Results[0].Detail)
		assert.Equal(t, row.want == conform.Agreed || row.want == conform.CloseCall, report.Err() == nil, row.script)
	}
}

func TestAProgramThatHangsIsEnded(t *testing.T) {
	program, err := conform.Command("sh", "-c", "sleep 600; true")
	require.NoError(t, err)
	options := only(workedCase(t, "frequency"))
	options.Timeout = 50 * time.Millisecond
	assert.Equal(t, conform.TimedOut, run(t, program, options).Results[0].Verdict)
}

func TestEachKindOfFailureIsShrunkAndReported(t *testing.T) {
	report := run(t, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		switch {
		case c.Task == conform.Eval && c.Objective.Strict:
			panic("<out of \x1b range>")
		case c.Task == conform.Eval:
			return conform.Reply{Worst: conform.Pair{Transient: "many"}}, nil
		case c.Objective.Strict:
			return conform.Reply{Worst: conform.Pair{Transient: "1000"}}, nil
		}
		return faultless.answer(ctx, c)
	}, conform.Options{Suite: conform.Suite{Count: 20}})
	var shrunk []conform.Verdict
	for _, f := range report.Findings {
		shrunk = append(shrunk, f.Verdict)
		assert.True(t, f.Minimal)
		assert.LessOrEqual(t, f.Case.Game.NumStates(), 2)
	}
	assert.ElementsMatch(t, []conform.Verdict{conform.Crashed, conform.Unreadable, conform.Wrong}, shrunk)
	assert.NotContains(t, report.String(), "\x1b")

	var file bytes.Buffer
	require.NoError(t, report.WriteJUnit(&file))
	var junit struct {
		Cases []struct{} `xml:"testsuite>testcase"`
	}
	require.NoError(t, xml.Unmarshal(file.Bytes(), &junit))
	verdicts := report.Verdicts()
	assert.Positive(t, verdicts[conform.Agreed])
	assert.Len(t, junit.Cases, len(report.Results))
	assert.Equal(t, verdicts[conform.Wrong], strings.Count(file.String(), "<failure "))
	assert.Equal(t, verdicts[conform.Crashed]+verdicts[conform.Unreadable], strings.Count(file.String(), "<error "))
}

func TestShardsSplitASuite(t *testing.T) {
	names := func(shard, shards int) (names []string) {
		suite := conform.Suite{Seed: 5, Count: 11, Shard: shard, Shards: shards}
		for _, result := range run(t, faultless.answer, conform.Options{Suite: suite}).Results {
			names = append(names, result.Name)
		}
		return names
	}
	whole := names(0, 0)
	assert.ElementsMatch(t, whole, slices.Concat(names(1, 3), names(2, 3), names(3, 3)))
	assert.ElementsMatch(t, whole, slices.Concat(names(0, 3), names(1, 3), names(2, 3)))
}

func TestACancelledRunIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := conform.Run(ctx, func(context.Context, conform.Case) (conform.Reply, error) {
		cancel()
		return conform.Reply{}, errors.New("interrupted")
	}, conform.Options{})
	assert.ErrorIs(t, err, context.Canceled)
}
