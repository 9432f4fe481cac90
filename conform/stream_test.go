package conform_test

import (
	"bytes"
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
)

func TestStreamHasALineForEachCase(t *testing.T) {
	var questions bytes.Buffer
	stream := conform.Stream(&questions, strings.NewReader(`{"worst": {"transient": 2}}
{"worst": {"transient": 3}}
{"error": "no memory"}
two
`))
	options := only(workedCase(t, "worst-vs-expected"))
	for _, want := range []conform.Verdict{conform.Agreed, conform.Wrong, conform.Crashed, conform.Unreadable, conform.Crashed} {
		questions.Reset()
		require.Equal(t, want, run(t, stream, options).Results[0].Verdict)
		require.Regexp(t, `^\{"case":\{"task":"eval",.*\}\}\n$`, questions.String())
	}
}

func TestStreamDropsALateReply(t *testing.T) {
	replies, program := io.Pipe()
	stream, c := conform.Stream(io.Discard, replies), workedCase(t, "worst-vs-expected")
	ctx, expire := context.WithCancel(t.Context())
	go func() {
		_, _ = io.WriteString(program, `{"value": `)
		expire()
		_, _ = io.WriteString(program, "1}\n{\"value\": 2}\n")
	}()
	_, err := stream(ctx, c)
	require.ErrorIs(t, err, context.Canceled)
	reply, err := stream(t.Context(), c)
	require.NoError(t, err)
	require.Equal(t, "2", reply.Value)
}
