package conform_test

import (
	"context"
	"fmt"

	"github.com/brink/brink/conform"
)

// This implementation reads >= as >. In a test, conform.Test(t, solve, options) does the same.
func ExampleRun() {
	solve := func(_ context.Context, c conform.Case) (conform.Reply, error) {
		if c.Task != conform.Eval {
			return conform.Reply{}, nil // not attempted
		}
		c.Objective.Strict = true
		answer, err := conform.Evaluate(c.Game, c.Objective, c.Strategy)
		return conform.Reply{Worst: conform.ReplyOf(answer).Worst}, err
	}
	report, err := conform.Run(context.Background(), solve, conform.Options{Suite: conform.Suite{Count: 50}, Findings: 1})
	if err != nil {
		panic(err)
	}
	finding := report.Findings[0]
	fmt.Printf("%s: %s\n", finding.Case.Property, finding.Detail)
	// Output: P>=0 [F "goal"]: worst.transient is unbreakable, not 0; worst.frequency is unbreakable, not 0
}
