package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/brink/brink/cmd/brink/internal/exit"
)

// openTerminal returns both ends of a new pseudo-terminal.
func openTerminal(t *testing.T) (screen, device *os.File) {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	if err != nil {
		t.Skipf("skipped: no pseudo-terminal: %v", err)
	}
	t.Cleanup(func() { _ = screen.Close() })
	require.NoError(t, unix.IoctlSetPointerInt(int(screen.Fd()), unix.TIOCSPTLCK, 0))
	number, err := unix.IoctlGetInt(int(screen.Fd()), unix.TIOCGPTN)
	require.NoError(t, err)
	device, err = os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	return screen, device
}

func TestProgressOnATerminalAndCtrlC(t *testing.T) {
	t.Parallel()
	game := filepath.Join(t.TempDir(), "far.json")
	require.NoError(t, os.WriteFile(game, []byte(`{"format": "brink-game/1", "initial": "s", "states": {
		"s": {"disturbances": {"d": {"s": "999999/1000000", "B": "1/1000000"}}}, "B": {"labels": ["bad"]}}}`), 0o600))
	screen, device := openTerminal(t)
	var stdout bytes.Buffer
	cmd := exec.Command("brink", "eval", game, "-p", `P>0.000001 [G !"bad"]`, "--engine", "reference", "--timeout", time.Minute.String())
	cmd.Stdout, cmd.Stderr, cmd.Env = &stdout, device, append(os.Environ(), "TERM=xterm")
	require.NoError(t, cmd.Start())
	require.NoError(t, device.Close())

	shown := ""
	readUntil := func(text string) {
		for buffer := make([]byte, 4096); !strings.Contains(shown, text); {
			n, err := screen.Read(buffer)
			require.NoError(t, err, "the terminal shows %q", shown)
			shown += string(buffer[:n])
		}
	}
	readUntil("LP_")
	require.NoError(t, cmd.Process.Signal(os.Interrupt))
	readUntil("brink: stopped: interrupted")
	require.Equal(t, exit.Limit, statusOf(cmd.Wait()))
	require.Regexp(t, `^Proved so far\n  worst case: at least \d+\n$`, stdout.String())
}
