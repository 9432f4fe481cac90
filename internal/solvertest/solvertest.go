// Package solvertest gives tests the solvers that are installed apart from Brink.
package solvertest

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/rational"
)

// Require skips the test if a program is missing, or fails it if the variable CI is set.
func Require(t testing.TB, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		if os.Getenv("CI") != "" {
			t.Fatalf("CI must have %s: %v", program, err)
		}
		t.Skipf("%s is not installed", program)
	}
}

var (
	statusLine = regexp.MustCompile(`(?m)^status = (\w+)`)
	valueLine  = regexp.MustCompile(`(?m)^\s*Value = (\S+)`)
)

// QSopt solves an LP file with QSopt_ex. It returns "OPTIMAL" and the optimum, or another status.
func QSopt(t testing.TB, path string) (status string, optimum rational.Number) {
	t.Helper()
	Require(t, "esolver")
	solution := filepath.Join(t.TempDir(), "lp.sol")
	command := exec.CommandContext(t.Context(), "esolver", "-L", "-O", solution, path)
	command.Dir = filepath.Dir(solution) // it leaves files behind when it is in doubt
	log, err := command.CombinedOutput()
	require.NoError(t, err, "%s", log)
	text, err := os.ReadFile(solution)
	require.NoError(t, err, "%s", log)
	match := statusLine.FindSubmatch(text)
	require.NotNil(t, match, "%s", text)
	if value := valueLine.FindSubmatch(text); value != nil {
		require.NoError(t, optimum.UnmarshalText(value[1]))
	}
	return string(match[1]), optimum
}
