package smt

import (
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// greeting answers the two questions of Start, and then waits for the next one.
const greeting = `next() { while read -r line; do case $line in *check-sat*) return;; esac; done; }
next; echo sat; next; echo unsat; next; `

// fakeSolver returns a command that runs a shell script, and a check that the script has run and that
// no process of it is left. They all inherit one end of a pipe, which closes with the last of them.
func fakeSolver(t *testing.T, script string) (command []string, requireGone func()) {
	path := filepath.Join(t.TempDir(), "pipe")
	require.NoError(t, syscall.Mkfifo(path, 0o600))
	pipe, err := os.OpenFile(path, os.O_RDONLY|syscall.O_NONBLOCK, 0)
	require.NoError(t, err)
	file := filepath.Join(t.TempDir(), "solver.sh")
	require.NoError(t, os.WriteFile(file, []byte(`exec 3>"$1"; echo started >&3; `+script), 0o600))
	return []string{"sh", file, path}, func() {
		require.NoError(t, pipe.SetReadDeadline(time.Now().Add(20*time.Second)))
		text, err := io.ReadAll(pipe)
		require.NoError(t, err, "a process is left")
		require.Equal(t, "started\n", string(text))
		require.NoError(t, pipe.Close())
	}
}

func TestAFailingSolverIsReportedAndEnded(t *testing.T) {
	for _, c := range []struct{ name, script, message string }{
		{"ends", "exit 0", "ended without an answer"},
		{"dies", "echo out of memory >&2; exit 7", `(exit status 7), saying "out of memory"`},
		{"is killed", "kill -KILL $$", "signal: killed"},
		{"closes its output", "exec >&-; sleep 60", "ended without an answer"},
		{"hangs", "sleep 60", "gave no answer within 2s"},
		{"leaves a child that hangs", "sleep 60 &", "gave no answer within 2s"},
		{"prints blank lines", "while sleep 0.1; do echo; done", "gave no answer within 2s"},
		{"gives up", "echo unknown; sleep 60", "answered unknown"},
		{"reports an error", `echo '(error "no")'; sleep 60`, `printed "(error \"no\")" instead of sat or unsat`},
		{"prints one endless line", `while :; do printf saturday; done`, `printed "saturdaysaturday`},
		{"prints control codes", `printf '\033[2J\n'; sleep 60`, `printed "\x1b[2J"`},
	} {
		t.Run(c.name+" at once", func(t *testing.T) {
			t.Parallel()
			command, requireGone := fakeSolver(t, c.script)
			_, err := Start(t.Context(), Options{Command: command, Patience: 2 * time.Second})
			require.ErrorIs(t, err, ErrSolver)
			require.ErrorContains(t, err, c.message)
			requireGone()
		})
		t.Run(c.name+" later", func(t *testing.T) {
			t.Parallel()
			command, requireGone := fakeSolver(t, greeting+c.script)
			s, err := Start(t.Context(), Options{Command: command, Patience: 2 * time.Second})
			require.NoError(t, err)
			_, err = s.Extract(t.Context(), make([]Variable, 5000), 0, 0) // more than a pipe holds
			require.ErrorIs(t, err, ErrSolver)
			require.ErrorContains(t, err, c.message)
			requireGone()
			_, again := s.Satisfiable(t.Context(), And())
			require.Equal(t, err, again)
		})
	}
}

func TestASolverThatAgreesToAnythingIsRejected(t *testing.T) {
	command, requireGone := fakeSolver(t, "yes sat")
	_, err := Start(t.Context(), Options{Command: command})
	require.ErrorIs(t, err, ErrSolver)
	require.ErrorContains(t, err, "cannot tell true from false")
	requireGone()
}

func TestTheContextEndsASolver(t *testing.T) {
	command, requireGone := fakeSolver(t, greeting+"sleep 60")
	s, err := Start(t.Context(), Options{Command: command})
	require.NoError(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err = s.Satisfiable(ctx, And())
	require.ErrorIs(t, err, context.DeadlineExceeded)
	require.NotErrorIs(t, err, ErrSolver)
	requireGone()
}

func TestCloseEndsASolverAndItsChildren(t *testing.T) {
	command, requireGone := fakeSolver(t, "sleep 60 & "+greeting)
	s, err := Start(t.Context(), Options{Command: command})
	require.NoError(t, err)
	s.Close()
	requireGone()
}

// The test runs itself as the owner, which exits without closing its solver.
func TestASolverDiesWithItsOwner(t *testing.T) {
	const variable = "BRINK_TEST_SOLVER"
	if command := os.Getenv(variable); command != "" {
		_, err := Start(t.Context(), Options{Command: []string{"sh", "-c", command}})
		require.NoError(t, err)
		return
	}
	command, requireGone := fakeSolver(t, "echo sat; echo unsat; exec sleep 60")
	owner := exec.CommandContext(t.Context(), os.Args[0], "-test.run", t.Name())
	owner.Env = append(os.Environ(), variable+`=exec sh "$SCRIPT" "$PIPE"`, "SCRIPT="+command[1], "PIPE="+command[2])
	output, err := owner.CombinedOutput()
	require.NoError(t, err, "%s", output)
	requireGone()
}
