package conform_test

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/model"
)

func TestPlantedFaultsFailTheirWorkedCases(t *testing.T) {
	for _, f := range faults {
		report, err := conform.Run(t.Context(), f.answer, conform.Options{Suite: conform.Suite{Count: -1}, Findings: -1})
		require.NoError(t, err)
		failed := slices.ContainsFunc(report.Results, func(r conform.Result) bool {
			return r.Name == f.witness && r.Verdict == conform.Wrong
		})
		assert.Equal(t, f.witness != "", failed, f.name)
	}
}

// The worked cases are left out, since they would catch nearly every fault whatever the seed.
// BRINK_SCALE is the number of seeds.
func TestGeneratedCasesCatchPlantedFaults(t *testing.T) {
	for _, maxStates := range []int{conform.DefaultMaxStates, 6} {
		t.Run(fmt.Sprint(maxStates, " states"), func(t *testing.T) {
			t.Parallel()
			seeds := scaled(t, 1)
			caught, fewest, largest := map[string]int{}, map[string]int{}, map[string]int{}
			for n := range seeds {
				suite := conform.Suite{Count: -1}
				for i := range conform.DefaultCount {
					suite.Given = append(suite.Given, conform.Generator{MaxStates: maxStates}.Case(seed(t)+int64(n), i))
				}
				for _, f := range faults {
					wrong, states := detect(t, f, suite)
					if wrong > 0 && states <= 6 {
						caught[f.name]++
					}
					if n == 0 || wrong < fewest[f.name] {
						fewest[f.name] = wrong
					}
					largest[f.name] = max(largest[f.name], states)
				}
			}
			for _, f := range faults {
				t.Logf("%-46s %d of %d seeds, by at least %3d cases, in at most %d states",
					f.name, caught[f.name], seeds, fewest[f.name], largest[f.name])
				assert.GreaterOrEqual(t, 10*caught[f.name], 9*seeds, f.name)
			}
		})
	}
}

// detect returns how many cases a fault gets wrong, and the size of the largest finding.
func detect(t *testing.T, f fault, suite conform.Suite) (wrong, states int) {
	t.Helper()
	report, err := conform.Run(t.Context(), f.answer, conform.Options{Suite: suite})
	require.NoError(t, err)
	for _, finding := range report.Findings {
		require.Equal(t, conform.Wrong, finding.Verdict, "%s: %s", f.name, finding.Detail)
		states = max(states, finding.Case.Game.NumStates())
	}
	return report.Verdicts()[conform.Wrong], states
}

// Each fault is a right answer to a slightly different question.
func TestObjectivesCatchPlantedFaults(t *testing.T) {
	suite := conform.Suite{Count: -1}
	for i := range 64 {
		suite.Given = append(suite.Given, conform.Generator{Objectives: true, MaxStates: 6}.Case(seed(t), i))
	}
	for name, mistake := range map[string]func(*conform.Case){
		"an expected budget read as a worst-case one": func(c *conform.Case) { c.Measure = model.Worst },
		"a horizon one step short": func(c *conform.Case) {
			if r := c.Objective.Reward; r != nil && r.Steps > 0 {
				c.Objective.Reward = &model.Reward{Rewards: r.Rewards, Kind: r.Kind, Steps: r.Steps - 1}
			}
		},
		"a formula that skips the initial state": func(c *conform.Case) {
			if f := c.Objective.Formula; f != nil {
				c.Objective.Formula = model.Next.Of(f)
			}
		},
	} {
		report, err := conform.Run(t.Context(), func(_ context.Context, c conform.Case) (conform.Reply, error) {
			if mistake(&c); conform.AskOracle(&c) != nil {
				return conform.Reply{}, nil //nolint:nilerr // too large for brute force, so not attempted
			}
			reply := conform.ReplyOf(c.Answer)
			reply.Value = c.Value.String()
			return reply, nil
		}, conform.Options{Suite: suite, Findings: 1})
		require.NoError(t, err)
		require.NotEmpty(t, report.Findings, name)
		finding := report.Findings[0]
		assert.Equal(t, conform.Wrong, finding.Verdict, name)
		assert.LessOrEqual(t, finding.Case.Game.NumStates(), 3, "%s: %s", name, finding.Case)
	}
}
