package main

import (
	"context"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/cmd/brink/internal/exit"
	"github.com/brink/brink/internal/gate"
	"github.com/brink/brink/internal/guard"
	"github.com/brink/brink/model"
	"github.com/brink/brink/rational"
)

// stoppedRun is an eval that times out with a worst case of 5, and an expected price between 2 and 3.
func stoppedRun(t *testing.T, requirements []string, flag string) (stdout string, status int) {
	cmd := newEvalCommand()
	cmd.SetContext(t.Context())
	require.NoError(t, cmd.ParseFlags(strings.Fields(flag)))
	var out strings.Builder
	err := guard.Run(t.Context(), &out, io.Discard, time.Nanosecond, 0, func(ctx context.Context, g *guard.Guard) (err error) {
		g.Working()
		j := &job{flags: flags{json: true}, cmd: cmd, guard: g, status: g.Status}
		j.requirements, err = gate.Parse(requirements, gate.Under(model.Both))
		require.NoError(t, err)
		<-ctx.Done()
		return j.explainStop(ctx, &algorithms.StoppedError{
			Cause: context.Cause(ctx), Done: model.Answer{Worst: &model.BreakingPoint{Value: rational.Int(5)}}, Measure: model.Expected,
			AtLeast: model.BreakingPoint{Value: rational.Int(2)}, AtMost: &model.BreakingPoint{Value: rational.Int(3)},
		})
	})
	return out.String(), exit.Status(err)
}

func TestAStoppedRunPrintsItsBounds(t *testing.T) {
	stdout, status := stoppedRun(t, nil, "")
	require.Equal(t, exit.Limit, status)
	answer := decoded(t, stdout)
	require.Equal(t, []any{"5", "expected", "2", "3"},
		[]any{answer.at("worst.transient"), answer.at("at_most.measure"), answer.at("at_least.transient"), answer.at("at_most.transient")})
}

func TestTheBoundsOfAStoppedRunDecideWhatTheyCan(t *testing.T) {
	for _, test := range []struct {
		requirements, flag string
		status             int
	}{
		{"worst>=5 expected>=2", "", exit.Answer},
		{"worst>=5 expected>=2", "--certificate proof.json", exit.Limit},
		{"worst>=5 expected>2", "", exit.Limit},
		{"worst>5 expected>2", "", exit.Refuted},
		{"expected>3", "--certificate proof.json", exit.Refuted},
	} {
		_, status := stoppedRun(t, strings.Fields(test.requirements), test.flag)
		require.Equal(t, test.status, status, test)
	}
}
