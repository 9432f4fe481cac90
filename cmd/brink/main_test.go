package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/cases"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"brink": main})
}

// TestScripts runs testdata/script. A script finds the examples in examples/, and has one more
// command: "status N PROGRAM ARGS..." is exec, and demands the exit status N. The condition [race] holds under -race.
func TestScripts(t *testing.T) {
	examples := os.DirFS(filepath.Join(cases.Root(t), "examples"))
	testscript.Run(t, testscript.Params{
		Dir:   filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error { return os.CopyFS(filepath.Join(env.WorkDir, "examples"), examples) },
		Condition: func(name string) (bool, error) {
			if name != "race" {
				return false, errors.New("unknown condition " + name)
			}
			build, _ := debug.ReadBuildInfo()
			return slices.Contains(build.Settings, debug.BuildSetting{Key: "-race", Value: "true"}), nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": func(ts *testscript.TestScript, negated bool, args []string) {
				if negated || len(args) < 2 {
					ts.Fatalf("usage: status N PROGRAM ARGS...")
				}
				if got := strconv.Itoa(statusOf(ts.Exec(args[1], args[2:]...))); got != args[0] {
					ts.Fatalf("exit status %s, want %s", got, args[0])
				}
			},
		},
	})
}

// statusOf returns the exit status of a process, or -1 if it did not run to its end.
func statusOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	if err != nil {
		return -1
	}
	return 0
}

// execute runs a command line in this process, and returns its standard output and its notices.
func execute(t testing.TB, args ...string) (output, notices string, err error) {
	t.Helper()
	var stdout, stderr bytes.Buffer
	root, finish := newRootCommand()
	root.SetArgs(args)
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	err = errors.Join(root.ExecuteContext(t.Context()), finish())
	return stdout.String(), stderr.String(), err
}

// printed is the output of --json.
type printed map[string]any

// answerOf runs a command line that must succeed, with --json.
func answerOf(t testing.TB, args ...string) printed {
	t.Helper()
	stdout, _, err := execute(t, append(args[:len(args):len(args)], "--json")...)
	require.NoError(t, err, "brink %s", strings.Join(args, " "))
	return decoded(t, stdout)
}

func decoded(t testing.TB, stdout string) printed {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(stdout))
	decoder.UseNumber()
	var answer printed
	require.NoError(t, decoder.Decode(&answer))
	require.False(t, decoder.More(), "more than one JSON value")
	return answer
}

// at returns the value at a path such as "worst.transient", or nil.
func (p printed) at(path string) any {
	var value any = map[string]any(p)
	for key := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		value = object[key]
	}
	return value
}

func TestSplitCommand(t *testing.T) {
	require.Equal(t, []string{"z3", "-in"}, splitCommand(" z3 \t-in "))
	require.Equal(t, []string{`C:\My Tools\z3`, "it's", "a=b c"}, splitCommand(`"C:\My Tools\z3" "it's" a='b c'`))
}
