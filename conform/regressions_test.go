package conform_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
)

// Each file is a shrunk case on which an engine once failed.
func TestRegressions(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join("testdata", "regressions", "*.json"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	suite := conform.Suite{Count: -1}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		c, err := conform.ReadCase(path, data)
		require.NoError(t, err)
		suite.Given = append(suite.Given, c)
	}
	conform.Test(t, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		if c.Task == conform.Prob {
			return holdsOfValue(ctx, c, func(exact conform.Value) error {
				return errors.Join(compareFloatValue(ctx, c, exact), valueIsEnclosed(ctx, c, exact, algorithms.Options{Precision: anyPrecision(c)}))
			})
		}
		answer, err := crossCheck(ctx, c)
		return conform.ReplyOf(answer), err
	}, conform.Options{Suite: suite, Timeout: patience, Findings: -1})
}
