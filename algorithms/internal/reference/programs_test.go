package reference_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms/internal/reference"
	"github.com/brink/brink/formats/native"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/internal/solvertest"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
	"github.com/brink/brink/smt"
)

func readText(t testing.TB, path string) string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(text)
}

// dumpedFiles returns the paths that match a pattern, less those that repeat an earlier one's text.
func dumpedFiles(t testing.TB, directory, pattern string) []string {
	paths, err := filepath.Glob(filepath.Join(directory, pattern))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	seen := map[string]bool{}
	return slices.DeleteFunc(paths, func(path string) bool {
		text := readText(t, path)
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

var heading = regexp.MustCompile(`^\\ (\S+): (\w+) ?(\S*)\n`)

// requireQSoptAgrees solves a dumped LP, compares with its first line, and returns its name.
func requireQSoptAgrees(t testing.TB, path string) string {
	claim := heading.FindStringSubmatch(readText(t, path))
	require.NotNil(t, claim, path)
	status, optimum := solvertest.QSopt(t, path)
	require.Equal(t, claim[2], strings.ToLower(status), path)
	if claim[2] == "optimal" {
		require.Equal(t, claim[3], optimum.String(), path)
	}
	return claim[1]
}

func requireZ3Agrees(t *testing.T, path string) {
	var recorded []string
	for line := range strings.Lines(readText(t, path)) {
		if answer, ok := strings.CutPrefix(line, "; "); ok {
			recorded = append(recorded, strings.TrimSpace(answer))
		}
	}
	output, err := exec.CommandContext(t.Context(), "z3", path).CombinedOutput()
	require.NoError(t, err, "%s: %s", path, output)
	require.Equal(t, strings.Join(recorded, " "), strings.Join(strings.Fields(string(output)), " "), path)
}

func TestDumpedProgramsRunElsewhere(t *testing.T) {
	solvertest.Require(t, "z3")
	directory := t.TempDir()
	evaluator := newEngine(t, reference.Options{DumpDir: filepath.Join(directory, "eval")})
	synthesiser := newEngine(t, reference.Options{DumpDir: filepath.Join(directory, "synth"), Synthesis: true})
	for _, c := range cases.Worked(t) {
		check(t, evaluator, build(t, c.Game, c.Objective.Path, c.Strategy), c.Objective, c.Eval)
		check(t, synthesiser, build(t, c.Game, c.Objective.Path, nil), c.Objective, c.Synth)
	}
	t.Run("LPs", func(t *testing.T) {
		var names []string
		for _, path := range dumpedFiles(t, directory, "*/*.lp") {
			names = append(names, requireQSoptAgrees(t, path))
		}
		require.Subset(t, names, []string{
			"reachability-B", "reachability-B-or-R", "reachability-Z", "LP_0", "LP_1", "LP_2",
			"flow", "mean-payoff", "flow-quotient", "best-response", "cover",
		})
	})
	t.Run("SMT scripts", func(t *testing.T) {
		for _, path := range dumpedFiles(t, directory, "*/*.smt2") {
			requireZ3Agrees(t, path)
		}
	})
}

func TestQSoptAgreesOnTheDrone(t *testing.T) {
	directory := t.TempDir()
	a, objective := drone(t, 7)
	e := newEngine(t, reference.Options{DumpDir: directory})
	worst, err := e.Worst(t.Context(), a, objective)
	require.NoError(t, err)
	require.Equal(t, "(6, 0)", worst.Point.String())
	expected, err := e.Expected(t.Context(), a, objective)
	require.NoError(t, err)
	require.InDelta(t, 3.581304779, expected.Point.Value.Float64(), 1e-8)
	for _, path := range dumpedFiles(t, directory, "*.lp") {
		requireQSoptAgrees(t, path)
	}
}

// oddNames is a game in which every name is SMT-LIB or LP syntax. One disturbance breaks it.
func oddNames(t *testing.T) (*model.Game, model.Objective) {
	game, err := native.ReadGame("game", []byte(`{"format": "brink-game/1", "initial": "|) (exit)", "states": {
		"|) (exit)": {"actions": {"(get-model)": {"End": "2/3", "\nBounds": "1/3"}, "; a": "\nBounds"}, "disturbances": {"(assert false)": "\nBounds"}},
		"End": {"labels": ["goal"]}, "\nBounds": {}}}`))
	require.NoError(t, err)
	goal, err := game.Label("goal")
	require.NoError(t, err)
	return game, model.Objective{Path: model.Path{Won: goal}, Bound: rational.New(1, 2), Strict: true}
}

func TestTheSolverHearsNoNamesAndIsAskedForNoValues(t *testing.T) {
	solvertest.Require(t, "z3")
	solvertest.Require(t, "sh")
	const listen = `while read -r line; do printf '%s\n' "$line" >>"$0"; printf '%s\n' "$line"; done | z3 -in`
	heard := filepath.Join(t.TempDir(), "heard")
	e := newEngine(t, reference.Options{Solver: smt.Options{Command: []string{"sh", "-c", listen, heard}}})
	game, objective := oddNames(t)
	verdict, err := e.Worst(t.Context(), build(t, game, objective.Path, nil), objective)
	require.NoError(t, err)
	require.Equal(t, "(1, 0)", verdict.Point.String())

	text := readText(t, heard)
	words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("() \n0123456789", r) })
	_, queries, bits := e.Work()
	require.Positive(t, bits)
	require.EqualValues(t, 2+queries, strings.Count(text, "(check-sat)"), "two questions greet the solver")
	require.Subset(t, strings.Fields(`set-option :print-success set-logic QF_LRA push pop declare-const v Real
		assert check-sat true false or = >= + * /`), slices.Compact(slices.Sorted(slices.Values(words))))
}

func TestWrongAnswersOfTheSolverAreCaught(t *testing.T) {
	solvertest.Require(t, "sh")
	game, objective := oddNames(t)
	for lie, message := range map[string]string{"sat": "do not spell the solution of QP_0", "unsat": "contradict each other"} {
		liar := `echo sat; echo unsat; yes "$0" & cat >/dev/null`
		e := newEngine(t, reference.Options{Solver: smt.Options{Command: []string{"sh", "-c", liar, lie}}})
		_, err := e.Worst(t.Context(), build(t, game, objective.Path, nil), objective)
		require.ErrorIs(t, err, smt.ErrSolver)
		require.ErrorContains(t, err, message)
	}
}

func TestAnUnusableDumpDirectoryIsAnError(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	require.NoError(t, os.WriteFile(file, nil, 0o600))
	_, err := reference.New(reference.Options{DumpDir: file})
	require.ErrorContains(t, err, "cannot make the directory for --dump")
}
