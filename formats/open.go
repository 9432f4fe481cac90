package formats

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/brink/brink/formats/internal/source"
)

const stdinName = "<stdin>"

// ReadText returns a text file as every reader sees it: unpacked, and as UTF-8 with "\n" at the ends
// of lines. The path "-" reads stdin or, if that is nil, [os.Stdin].
func ReadText(path string, stdin io.Reader) ([]byte, error) {
	_, data, err := open(context.Background(), path, stdin)
	return source.Text(data), err
}

// open returns the name of a file for messages, and its unpacked content. Nothing interrupts a read
// from a silent pipe, so once ctx has ended, the read is left to finish alone.
func open(ctx context.Context, path string, stdin io.Reader) (name string, data []byte, err error) {
	if name = path; path == "-" {
		name = stdinName
	}
	if stdin == nil {
		stdin = os.Stdin
	}
	var content []byte
	done := make(chan error, 1)
	go func() {
		var err error
		if path == "-" {
			content, err = source.ReadStream(stdinName, stdin)
		} else {
			content, err = source.ReadFile(path)
		}
		done <- err
	}()
	select {
	case err = <-done:
		return name, content, err
	case <-ctx.Done():
		return name, nil, context.Cause(ctx)
	}
}

func (m *Model) open(ctx context.Context, path string) (name string, data []byte, err error) {
	if path == "-" && m.stdinUsed {
		return "", nil, errors.New("only one file can come from standard input")
	}
	m.stdinUsed = m.stdinUsed || path == "-"
	return open(ctx, path, m.options.Stdin)
}
