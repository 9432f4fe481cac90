package conform_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
)

func points(a model.Answer) string { return a.Worst.String() + " " + a.Expected.String() }

func TestOracleMatchesKnownAnswers(t *testing.T) {
	for name, load := range map[string]func(testing.TB) []cases.Case{"worked": cases.Worked, "random": cases.Random} {
		t.Run(name, func(t *testing.T) {
			known := load(t)
			require.NotEmpty(t, known)
			for _, c := range known {
				eval, err := conform.Evaluate(c.Game, c.Objective, c.Strategy)
				require.NoError(t, err, c.Name)
				assert.Equal(t, points(c.Eval), points(eval), "eval %s", c.Name)
				synth, err := conform.Synthesize(c.Game, c.Objective)
				require.NoError(t, err, c.Name)
				assert.Equal(t, points(c.Synth), points(synth), "synth %s", c.Name)
			}
		})
	}
}
