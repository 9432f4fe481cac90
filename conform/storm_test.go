package conform_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
)

func TestStormAgreesWithBruteForce(t *testing.T) {
	python := os.Getenv("STORMPY")
	if python == "" {
		t.Skip("skipped: STORMPY does not name a Python that has stormpy")
	}
	adapter, err := conform.Command(python, filepath.Join("..", "examples", "storm-adapter", "adapter.py"))
	require.NoError(t, err)
	conform.Test(t, adapter, conform.Options{Suite: conform.Suite{Seed: seed(t), Count: scaled(t, 8)}, Timeout: patience})
}
