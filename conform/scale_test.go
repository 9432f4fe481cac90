package conform_test

import (
	"hash/crc32"
	"math/rand"
	"os"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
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

// patience is the time after which an engine is taken to hang on a tiny game.
const patience = time.Minute

// forAll puts the worked cases and so many generated ones, half of them extended, to a property.
// The property fails by an error, or by a reply that differs from brute force.
func forAll(t *testing.T, count int, property conform.Implementation) {
	t.Helper()
	forSuite(t, conform.Suite{Count: scaled(t, count/2)}, property)
}

// forObjectives is forAll for the cases about rewards, formulas and budgets.
func forObjectives(t *testing.T, count int, property conform.Implementation) {
	t.Helper()
	forSuite(t, conform.Suite{Generator: conform.Generator{Objectives: true}, Count: scaled(t, count/2)}, property)
}

func forSuite(t *testing.T, suite conform.Suite, property conform.Implementation) {
	t.Helper()
	suite.Seed = seed(t)
	options := conform.Options{Suite: suite, Timeout: patience}
	for _, kind := range []string{"plain", "extended"} {
		options.Extended = kind == "extended"
		t.Run(kind, func(t *testing.T) { conform.Test(t, property, options) })
	}
}

// chance returns a source of randomness that depends on nothing but the name of the case.
func chance(c conform.Case) *rand.Rand {
	return rand.New(rand.NewSource(int64(crc32.ChecksumIEEE([]byte(c.Name)))))
}
