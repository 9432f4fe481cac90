package conform_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/internal/cases"
)

// known is a question from the folder "shared", with the reply that is stated there.
type known struct {
	conform.Case
	stated conform.Reply
}

// forKnown puts the questions of each file about objectives to a test: those of a share of its lines,
// which BRINK_SCALE multiplies.
func forKnown(t *testing.T, oneIn int, test func(*testing.T, []known)) {
	t.Helper()
	for _, name := range []string{"rewards", "monitors", "budgets"} {
		t.Run(name, func(t *testing.T) {
			data, err := os.ReadFile(cases.Shared(t, "cases/"+name+".jsonl"))
			require.NoError(t, err)
			var all []known
			for i, line := range bytes.Split(bytes.TrimSpace(data), []byte("\n")) {
				if i%oneIn < scaled(t, 1) {
					all = append(all, questionsOf(t, fmt.Sprintf("%s-%d", name, i+1), line)...)
				}
			}
			require.NotEmpty(t, all)
			test(t, all)
		})
	}
}

func questionsOf(t *testing.T, name string, line []byte) (all []known) {
	t.Helper()
	var file map[string]json.RawMessage
	var stated struct {
		Answers map[conform.Task]conform.Reply
		Budgets []struct{ Measure, Budget, Given, Best string }
	}
	require.NoError(t, json.Unmarshal(line, &file))
	require.NoError(t, json.Unmarshal(line, &stated))
	add := func(reply conform.Reply, keys map[string]any) {
		question := map[string]any{"game": file["game"], "objective": file["objective"], "query": file["query"]}
		maps.Copy(question, keys)
		data, err := json.Marshal(question)
		require.NoError(t, err)
		c, err := conform.ReadQuestion(fmt.Sprint(name, "-", len(all)), data)
		require.NoError(t, err)
		all = append(all, known{c, reply})
	}
	if stated.Answers != nil {
		add(stated.Answers[conform.Eval], map[string]any{"task": conform.Eval, "strategy": file["strategy"]})
		add(stated.Answers[conform.Synth], map[string]any{"task": conform.Synth})
	}
	for _, b := range stated.Budgets {
		keys := map[string]any{"task": conform.Prob, "measure": b.Measure, "budget": b.Budget}
		add(conform.Reply{Value: b.Best}, keys)
		keys["strategy"] = file["strategy"]
		add(conform.Reply{Value: b.Given}, keys)
	}
	return all
}
