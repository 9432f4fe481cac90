package conform_test

import (
	"errors"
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

func TestOracleMatchesKnownObjectives(t *testing.T) {
	forKnown(t, 20, func(t *testing.T, all []known) {
		answered := 0
		for _, k := range all {
			if err := conform.AskOracle(&k.Case); !errors.Is(err, model.ErrLimit) {
				require.NoError(t, err, k.Name)
				got := conform.ReplyOf(k.Answer)
				if got.Attained = nil; k.Task == conform.Prob {
					got.Value = k.Value.String()
				}
				assert.Equal(t, k.stated, got, k.Name)
				answered++
			}
		}
		t.Logf("%d of %d are small enough", answered, len(all))
		assert.Greater(t, 2*answered, len(all))
	})
}
