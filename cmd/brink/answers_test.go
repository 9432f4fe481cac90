package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/cmd/brink/internal/exit"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

func TestSharedModels(t *testing.T) { checkRows(t, cases.Rows(t, "models")) }
func TestSharedInputs(t *testing.T) { checkRows(t, cases.Rows(t, "inputs")) }

func TestSharedObjectives(t *testing.T) { checkRows(t, cases.Rows(t, "objectives")) }

func TestFormerFaults(t *testing.T) { checkRows(t, ownRows(t, "faults")) }

func ownRows(t *testing.T, folder string) []cases.Row {
	return cases.RowsIn(t, filepath.Join(cases.Root(t), "testdata", folder, "answers.json"))
}

func checkRows(t *testing.T, rows []cases.Row) {
	for i, row := range rows {
		t.Run(fmt.Sprintf("%s/%d-%s-%s", cmp.Or(row.Size, "small"), i+1, row.Args[0], filepath.Base(row.Args[1])), func(t *testing.T) {
			if row.Size != "" && row.Size != "small" && os.Getenv("BRINK_SCALE") == "" {
				t.Skip("skipped: set BRINK_SCALE=1 to run the rows that are not small")
			}
			t.Chdir(row.Dir)
			checkRow(t, row)
		})
	}
}

func checkRow(t *testing.T, row cases.Row) {
	require.NotZero(t, len(row.Exact)+len(row.Near)+len(row.Error)+len(row.Notice)+len(row.Status))
	stdout, notices, err := execute(t, append(slices.Clone(row.Args), "--json")...)
	switch {
	case len(row.Status) > 0:
		require.Contains(t, row.Status, exit.Status(err), "%v", err)
	case len(row.Error) > 0:
		require.Equal(t, exit.BadInput, exit.Status(err), "%v", err)
	default:
		require.NoError(t, err)
	}
	for _, word := range row.Error {
		require.ErrorContains(t, err, word)
	}
	for _, word := range row.Notice {
		require.Contains(t, notices, word)
	}
	if len(row.Exact)+len(row.Near) == 0 {
		return
	}
	answer := decoded(t, stdout)
	for path, want := range row.Exact {
		require.Equal(t, fmt.Sprint(want), fmt.Sprint(answer.at(path)), path)
	}
	for path, want := range row.Near {
		require.InDelta(t, want, numberAt(t, answer, path).Float64(), row.Tolerance, path)
	}
}

func numberAt(t *testing.T, answer printed, path string) rational.Number {
	t.Helper()
	number, err := rational.Parse(fmt.Sprint(answer.at(path)))
	require.NoError(t, err, path)
	return number
}

func pointAt(answer printed, measure string) string {
	return fmt.Sprintf("(%v, %v)", answer.at(measure+".transient"), answer.at(measure+".frequency"))
}

func TestWrittenStrategiesHaveTheClaimedValue(t *testing.T) {
	for name, load := range map[string]func(testing.TB) []cases.Case{"worked": cases.Worked, "random": cases.Random} {
		t.Run(name, func(t *testing.T) {
			all := load(t)
			t.Chdir(t.TempDir())
			for _, c := range all {
				require.NoError(t, os.WriteFile("game.json", c.GameFile, 0o600))
				for measure, want := range map[string]*model.BreakingPoint{"worst": c.Synth.Worst, "expected": c.Synth.Expected} {
					question := []string{"game.json", "-p", c.ObjectiveText, "--measure", measure}
					claimed := answerOf(t, slices.Concat([]string{"synth", "-o", "best.json"}, question)...)
					found := answerOf(t, slices.Concat([]string{"eval", "-s", "best.json"}, question)...)
					require.Equal(t, want.String(), pointAt(claimed, measure), "synth, %s, %s", c.Name, measure)
					require.Equal(t, want.String(), pointAt(found, measure), "eval, %s, %s", c.Name, measure)
				}
			}
		})
	}
}

func TestTheLikeliestDroneIsNotTheMostResilient(t *testing.T) {
	t.Chdir(t.TempDir())
	drone := []string{filepath.Join(cases.Root(t), "examples", "battery-drone.prism"), "--disturb", "gust_*"}
	brink := func(command, property, more string) printed {
		return answerOf(t, slices.Concat([]string{command, "-p", property}, drone, strings.Fields(more))...)
	}
	const objective = `P>0.5 [F "home"]`

	// Ten steps through the gap, in each of which the battery holds with probability 199/200.
	calm := rational.One()
	for range 10 {
		calm = calm.Mul(rational.New(199, 200))
	}
	require.Equal(t, calm.String(), brink("prob", `Pmax=? [F "home"]`, "-o likeliest.json").at("value"))
	require.Equal(t, "(1, 0)", pointAt(brink("eval", objective, "-s likeliest.json"), "worst"))

	best := brink("synth", objective, "--measure worst -o resilient.json")
	require.Equal(t, "(6, 0)", pointAt(best, "worst"))
	require.Equal(t, "(6, 0)", pointAt(brink("eval", objective, "-s resilient.json"), "worst"))
}

func TestTheHandshakeBreaksAtAFrequency(t *testing.T) {
	answer := answerOf(t, "synth", filepath.Join(cases.Root(t), "examples", "handshake.prism"),
		"--disturb", "reset", "-p", `P>0.5 [F "connected"]`)
	// The client gets to sent=2 in 2 steps on average, and threatens to finish from there. So one
	// step in 3 must be a reset, in at least half of the runs.
	require.Equal(t, "(omega, 1/3)", pointAt(answer, "worst"))
	require.Equal(t, "(omega, 1/6)", pointAt(answer, "expected"))
}
