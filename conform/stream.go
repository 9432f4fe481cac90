package conform

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// Stream returns the implementation that talks to one running program, a case at a time. It writes each
// case as the line {"case": …}, and reads the reply from one line. The reply {"error": "…"} is a crash.
// A reply that comes too late is dropped, and the next case waits for it.
func Stream(questions io.Writer, replies io.Reader) Implementation {
	turn := make(chan *bufio.Reader, 1) // whoever holds the reader may write, too
	turn <- bufio.NewReader(replies)
	return func(ctx context.Context, c Case) (Reply, error) {
		lines := <-turn
		defer func() { turn <- lines }()
		if err := ctx.Err(); err != nil {
			return Reply{}, err
		}
		var question bytes.Buffer
		if err := c.WriteQuestion(&question); err != nil {
			return Reply{}, err
		}
		if _, err := fmt.Fprintf(questions, "{\"case\":%s}\n", compact(json.RawMessage(question.Bytes()))); err != nil {
			return Reply{}, err
		}
		line, err := lines.ReadBytes('\n')
		if err := ctx.Err(); err != nil {
			return Reply{}, err
		}
		if len(line) == 0 {
			return Reply{}, fmt.Errorf("no reply: %w", err)
		}
		var crash struct{ Error *string }
		if json.Unmarshal(line, &crash) == nil && crash.Error != nil {
			return Reply{}, errors.New(*crash.Error)
		}
		return parseReply(line)
	}
}
