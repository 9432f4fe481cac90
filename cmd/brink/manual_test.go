package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/cases"
)

// shownCommand is a command in a console block, and the output that the page shows for it.
type shownCommand struct{ command, output string }

func shownCommands(page string) []shownCommand {
	var commands []shownCommand
	inside, continued := false, false
	for line := range strings.Lines(page) {
		last := len(commands) - 1
		switch {
		case strings.HasPrefix(line, "```"):
			inside = strings.TrimSpace(line) == "```console"
		case !inside:
		case continued:
			commands[last].command += line
		case strings.HasPrefix(line, "$ "):
			commands = append(commands, shownCommand{command: line[len("$ "):]})
		default:
			commands[last].output += line
		}
		continued = inside && strings.HasSuffix(line, "\\\n")
	}
	return commands
}

// varying matches what differs from run to run: times, and the go command fetching modules.
var varying = regexp.MustCompile(`"seconds":\{[^}]*\}|(?m)^go: downloading .*\n`)

// TestManual runs the console blocks of each page in order, in a folder that has the examples.
// Commands of the go tool run in the checkout. A command may fail only before `echo $?`.
func TestManual(t *testing.T) {
	root := cases.Root(t)
	for _, page := range []string{"README.md", "docs/tutorial.md", "docs/commands.md", "docs/objectives.md"} {
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(filepath.Join(root, page))
			require.NoError(t, err)
			commands := shownCommands(string(text))
			require.NotEmpty(t, commands)
			scratch := t.TempDir()
			require.NoError(t, os.CopyFS(filepath.Join(scratch, "examples"), os.DirFS(filepath.Join(root, "examples"))))
			status := 0
			for _, shown := range commands {
				require.True(t, status == 0 || shown.command == "echo $?\n", "exit status %d before: %s", status, shown.command)
				shell := exec.Command("bash", "-c", fmt.Sprintf("(exit %d); %s", status, shown.command))
				shell.Dir, shell.Env = scratch, append(os.Environ(), "GOBIN="+scratch)
				if strings.HasPrefix(shown.command, "go ") {
					shell.Dir = root
				}
				output, err := shell.CombinedOutput()
				require.Equal(t, varying.ReplaceAllString(shown.output, ""), varying.ReplaceAllString(string(output), ""), shown.command)
				status = statusOf(err)
			}
			require.Zero(t, status)
		})
	}
}
