package memory_test

import (
	"context"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/memory"
)

var kept [][]byte

// TestMain is also a program that asks for a terabyte at once.
func TestMain(m *testing.M) {
	if os.Getenv("MEMORY_TEST_GLUTTON") == "" {
		os.Exit(m.Run())
	}
	if status, done := memory.Supervise(3); done {
		os.Exit(status)
	}
	memory.Bequeath("outdated", "")
	memory.Bequeath("proved\nso far\n", "no memory\n")
	kept = append(kept, make([]byte, 1<<40))
}

func TestOneHugeAllocationLeavesTheWill(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("skipped: only Linux enforces the limit")
	}
	var stdout, stderr strings.Builder
	glutton := exec.CommandContext(t.Context(), "bash", "-c", `ulimit -v 4000000; MEMORY_TEST_GLUTTON=1 exec "$0"`, os.Args[0])
	glutton.Stdout, glutton.Stderr = &stdout, &stderr
	require.EqualError(t, glutton.Run(), "exit status 3")
	require.Equal(t, []string{"proved\nso far\n", "no memory\n"}, []string{stdout.String(), stderr.String()})
}

func TestWatchWarnsOfWhatIsKeptAndNotOfGarbage(t *testing.T) {
	const limit, piece = 256 << 20, 1 << 20
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	near, done := make(chan struct{}), make(chan struct{})
	go func() { memory.Watch(ctx, limit, func() { close(near) }, func() { close(done) }) }()
	for range 4 * limit / piece {
		kept = [][]byte{make([]byte, piece)}
	}
	select {
	case <-near:
		t.Fatal("garbage was taken for need")
	default:
	}
	for range limit / piece {
		kept = append(kept, make([]byte, piece))
	}
	<-near
	<-done
	kept = nil
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]string{"500M": "500 MiB", "4gb": "4 GiB", "1.5 GiB": "1.5 GiB", "65536k": "64 MiB", "33554432": "32 MiB"} {
		var size memory.Size
		require.NoError(t, size.Set(text))
		require.Equal(t, want, size.String())
	}
	for _, text := range []string{"", "4000", "-1G", "4 gigs", "1,5G", "0"} {
		require.Error(t, new(memory.Size).Set(text), text)
	}
	require.Equal(t, memory.Limit{Size: 32 << 20, Source: "--max-memory"}, memory.Allowed(32<<20))
}
