package cases_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/cases"
)

func TestWorkedCasesHaveTheirAnswers(t *testing.T) {
	byName := map[string]cases.Case{}
	for _, c := range cases.Worked(t) {
		byName[c.Name] = c
	}
	c := byName["counting-strategy"]
	require.Equal(t, "(2, 0)", c.Eval.Worst.String())
	require.Equal(t, "(1/4, 0)", c.Synth.Expected.String())
	require.Equal(t, "3/4", c.Objective.Bound.String())
	require.EqualValues(t, 1, c.Strategy.Horizon())
}

func TestSharedFilesAreRead(t *testing.T) {
	require.Equal(t, "random-1", cases.Random(t)[0].Name)
	for _, row := range cases.Rows(t, "models") {
		require.NotEmpty(t, row.Args)
		require.Positive(t, len(row.Exact)+len(row.Near)+len(row.Error))
	}
}
