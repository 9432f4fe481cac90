package conform_test

import (
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

// setting returns the integer in an environment variable, or a default.
func setting(t *testing.T, name string, otherwise int) int {
	t.Helper()
	text := os.Getenv(name)
	if text == "" {
		return otherwise
	}
	value, err := strconv.Atoi(text)
	require.NoError(t, err, name)
	return value
}

// scaled multiplies a number of cases or seeds by BRINK_SCALE.
func scaled(t *testing.T, n int) int {
	t.Helper()
	scale := setting(t, "BRINK_SCALE", 1)
	require.Positive(t, scale, "BRINK_SCALE")
	return n * scale
}

// seed returns BRINK_SEED.
func seed(t *testing.T) int64 {
	t.Helper()
	return int64(setting(t, "BRINK_SEED", 1))
}
