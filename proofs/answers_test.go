package proofs_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/formats"
	"github.com/brink/brink/internal/cases"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// question is a task on a subject, whose strategy is the one to evaluate.
type question struct {
	task proofs.Task
	proofs.Subject
}

func questionOf(c conform.Case) question {
	return question{proofs.Task(c.Task), proofs.Subject{Game: c.Game, Objective: &c.Objective, Strategy: c.Strategy}}
}

// solve returns the auto engine's answer as the command line prints it, and its certificate if asked for.
func (q question) solve(t testing.TB, options algorithms.Options) (string, *proofs.Certificate) {
	t.Helper()
	switch q.task {
	case proofs.Prob:
		optimum, err := algorithms.Probability(t.Context(), q.Game, *q.Query, options)
		require.NoError(t, err)
		return fmt.Sprintf(`{"value":"%v"}`, optimum.Value), optimum.Certificate
	case proofs.Eval:
		evaluation, err := algorithms.Evaluate(t.Context(), q.Game, *q.Objective, q.Strategy, options)
		require.NoError(t, err)
		return asJSON(t, evaluation.Answer), evaluation.Certificate
	default:
		synthesis, err := algorithms.Synthesize(t.Context(), q.Game, *q.Objective, options)
		require.NoError(t, err)
		return asJSON(t, synthesis.Answer), synthesis.Certificate
	}
}

func asJSON(t testing.TB, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	require.NoError(t, err)
	return string(text)
}

func reread(t testing.TB, c *proofs.Certificate) *proofs.Certificate {
	t.Helper()
	again, err := proofs.Read(bytes.NewReader(written(t, c)))
	require.NoError(t, err)
	return again
}

// certified returns a certificate that has been through a file, claims the answer, and is accepted
// with the strategy that it holds.
func (q question) certified(t testing.TB, measure model.Measure) *proofs.Certificate {
	t.Helper()
	answer, c := q.solve(t, algorithms.Options{Measure: measure, Certificate: true})
	c = reread(t, c)
	require.Equal(t, answer, asJSON(t, c.Claim))
	q.Strategy = nil
	_, err := proofs.Check(t.Context(), c, q.Subject)
	require.NoError(t, err, answer)
	return c
}

// rounds returns how often a property is tried: so many times, multiplied by BRINK_ROUNDS if that is set.
func rounds(usual int) int {
	factor, _ := strconv.Atoi(os.Getenv("BRINK_ROUNDS"))
	return usual * max(factor, 1)
}

func TestKnownCasesAreCertified(t *testing.T) {
	for name, load := range map[string]func(testing.TB) []cases.Case{"worked": cases.Worked, "random": cases.Random} {
		t.Run(name, func(t *testing.T) {
			for _, c := range load(t) {
				t.Run(c.Name, func(t *testing.T) {
					for _, known := range []conform.Case{
						{Task: conform.Eval, Game: c.Game, Objective: c.Objective, Strategy: c.Strategy, Answer: c.Eval},
						{Task: conform.Synth, Game: c.Game, Objective: c.Objective, Answer: c.Synth},
					} {
						claim := questionOf(known).certified(t, model.Both).Claim
						known.Answer.Attained = *claim.Expected.Attained // the files do not say
						require.Equal(t, asJSON(t, known.Answer), asJSON(t, claim))
					}
				})
			}
		})
	}
}

func TestGeneratedCasesAreCertified(t *testing.T) {
	for n := range rounds(600) {
		c := conform.Generator{Extended: n%3 > 0}.Case(5, n)
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			t.Log(c)
			require.Equal(t, asJSON(t, c.Answer), asJSON(t, questionOf(c).certified(t, model.Both).Claim))
			for _, minimize := range []bool{false, true} {
				question{proofs.Prob, proofs.Subject{Game: c.Game, Query: &model.Query{Path: c.Objective.Path, Minimize: minimize}}}.
					certified(t, model.Both)
			}
		})
	}
}

func TestSmallModelsAreCertified(t *testing.T) {
	for i, row := range cases.Rows(t, "models") {
		if row.Size == "small" && row.Args[0] != "info" && len(row.Error) == 0 {
			t.Run(fmt.Sprint(i+1, "-", filepath.Base(row.Args[1])), func(t *testing.T) {
				t.Parallel()
				q, measure := load(t, row.Dir, row.Args...)
				q.certified(t, measure)
			})
		}
	}
}

// load reads the question that a command line asks in a folder.
func load(t testing.TB, dir string, args ...string) (q question, measure model.Measure) {
	t.Helper()
	var options formats.Options
	flags := flag.NewFlagSet("brink", flag.ContinueOnError)
	for name, list := range map[string]*[]string{"const": &options.Constants, "player": &options.Players, "disturb": &options.Disturb} {
		flags.Func(name, "", func(entry string) error { *list = append(*list, entry); return nil })
	}
	flags.StringVar(&options.Property, "p", "", "")
	flags.BoolVar(&options.Tremble, "tremble", false, "")
	strategy, measures := flags.String("s", "", ""), flags.String("measure", "both", "")
	require.NoError(t, flags.Parse(args[2:]), strings.Join(args, " "))

	m, err := formats.Load(t.Context(), filepath.Join(dir, args[1]), options)
	require.NoError(t, err)
	q = question{proofs.Task(args[0]), proofs.Subject{Game: m.Game, Objective: &model.Objective{}, Query: &model.Query{}}}
	if q.task == proofs.Prob {
		*q.Query, err = m.Query()
	} else {
		*q.Objective, err = m.Objective()
	}
	require.NoError(t, err)
	if *strategy != "" {
		q.Strategy, err = m.Strategy(filepath.Join(dir, *strategy))
		require.NoError(t, err)
	}
	return q, map[string]model.Measure{"worst": model.Worst, "expected": model.Expected}[*measures]
}

func TestOtherEnginesSayThatTheyGiveNone(t *testing.T) {
	c := cases.Worked(t)[0]
	for _, engine := range []algorithms.Engine{algorithms.Reference, algorithms.Float} {
		_, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{Engine: engine, Certificate: true})
		require.ErrorIs(t, err, algorithms.ErrUnsupported)
		require.ErrorContains(t, err, "certificate")
	}
}
