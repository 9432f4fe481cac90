package conform

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/brink/brink/internal/atomicfile"
	"github.com/brink/brink/internal/procgroup"
)

// How much is kept of the end of a program's output, and of its error messages.
const (
	keptOutput = 1 << 20
	keptErrors = 1000
)

// Command returns the implementation that runs a program, without a shell, with the path of a case
// file as its last argument, and reads the reply from its standard output. Any exit status but 0
// is a crash. The error says that there is no such program.
func Command(program string, args ...string) (Implementation, error) {
	if _, err := exec.LookPath(program); err != nil {
		return nil, fmt.Errorf("cannot run %q: %w", program, errors.Unwrap(err))
	}
	return func(ctx context.Context, c Case) (Reply, error) {
		dir, err := os.MkdirTemp("", "brink-conform-")
		if err != nil {
			return Reply{}, err
		}
		defer func() { _ = os.RemoveAll(dir) }()
		file := filepath.Join(dir, "case.json")
		if err := atomicfile.Write(file, c.WriteQuestion); err != nil {
			return Reply{}, err
		}
		return execute(exec.CommandContext(ctx, program, append(slices.Clone(args), file)...))
	}, nil
}

func execute(cmd *exec.Cmd) (Reply, error) {
	stdout, stderr := &tail{limit: keptOutput}, &tail{limit: keptErrors}
	cmd.Stdout, cmd.Stderr = stdout, stderr
	cmd.WaitDelay = time.Second // for a child that outlives the program and holds its output open
	cmd.Cancel = func() error { return procgroup.Kill(cmd) }
	procgroup.Isolate(cmd)
	err := cmd.Run()
	if errors.Is(err, exec.ErrWaitDelay) {
		_ = cmd.Cancel() // the program itself has succeeded
	} else if err != nil {
		if said := strings.TrimSpace(string(stderr.bytes())); said != "" {
			err = fmt.Errorf("%w: %s", err, strings.ToValidUTF8(said, "?"))
		}
		return Reply{}, err
	}
	return parseReply(stdout.bytes())
}

// tail keeps the last bytes that are written to it.
type tail struct {
	limit int
	data  []byte
}

func (t *tail) Write(p []byte) (int, error) {
	if t.data = append(t.data, p...); len(t.data) > 2*t.limit {
		t.data = append(t.data[:0], t.bytes()...)
	}
	return len(p), nil
}

func (t *tail) bytes() []byte { return t.data[max(0, len(t.data)-t.limit):] }
