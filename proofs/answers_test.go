package proofs_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"math/big"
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
	"github.com/brink/brink/rational"
)

// question is a task on a subject, whose strategy is the one to evaluate.
type question struct {
	task proofs.Task
	proofs.Subject
	measure model.Measure // of the breaking points, or of the budget
	budget  rational.Number
}

func questionOf(c conform.Case) question {
	q := question{task: proofs.Task(c.Task), Subject: proofs.Subject{Game: c.Game, Objective: &c.Objective, Strategy: c.Strategy}}
	if c.Task == conform.Prob {
		q.Query, q.measure, q.budget = &c.Query, c.Measure, c.Budget
	}
	return q
}

// claimOf returns an answer as a claim.
func claimOf(t testing.TB, answer model.Answer) (claim proofs.Claim) {
	fromJSON(t, asJSON(t, answer), &claim)
	return claim
}

func claimOfValue(value conform.Value, bounds *model.Bounds) proofs.Claim {
	if value.Infinite {
		return proofs.Claim{Infinite: true}
	}
	claim := proofs.Claim{Value: new(fractionOf(value.Number.Rat()))}
	if bounds != nil {
		claim.Lower, claim.Upper = new(fractionOf(bounds.Lower.Rat())), new(fractionOf(bounds.Upper.Rat()))
	}
	return claim
}

// truthOf returns the answer that a case states.
func truthOf(t testing.TB, c conform.Case) proofs.Claim {
	if c.Task == conform.Prob {
		return claimOfValue(c.Value, nil)
	}
	return claimOf(t, c.Answer)
}

// solve returns the auto engine's answer, and its certificate if asked for.
func (q question) solve(t testing.TB, options algorithms.Options) (proofs.Claim, *proofs.Certificate) {
	t.Helper()
	options.Measure = q.measure
	switch {
	case q.task == proofs.Eval:
		evaluation, err := algorithms.Evaluate(t.Context(), q.Game, *q.Objective, q.Strategy, options)
		require.NoError(t, err)
		return claimOf(t, evaluation.Answer), evaluation.Certificate
	case q.task == proofs.Synth:
		synthesis, err := algorithms.Synthesize(t.Context(), q.Game, *q.Objective, options)
		require.NoError(t, err)
		return claimOf(t, synthesis.Answer), synthesis.Certificate
	case q.Strategy == nil && q.measure == model.Both:
		o, err := algorithms.Probability(t.Context(), q.Game, *q.Query, options)
		require.NoError(t, err)
		return claimOfValue(conform.Value{Number: o.Value, Infinite: o.Infinite}, o.Bounds), o.Certificate
	}
	o, err := algorithms.Guarantee(t.Context(), q.Game, *q.Query, q.Strategy, max(q.measure, model.Worst), []rational.Number{q.budget}, options)
	require.NoError(t, err)
	return claimOfValue(conform.Value{Number: o[0].Value, Infinite: o[0].Infinite}, o[0].Bounds), o[0].Certificate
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
// with the strategy that it holds. Only for a reward may it leave open whether a price is attained.
func (q question) certified(t testing.TB, precision rational.Number) *proofs.Certificate {
	t.Helper()
	answer, c := q.solve(t, algorithms.Options{Certificate: true, Precision: precision})
	c = reread(t, c)
	if point := c.Claim.Expected; point != nil && point.Attained == nil && q.Objective.Reward != nil {
		answer.Expected.Attained = nil
	}
	if precision.IsZero() {
		require.Equal(t, asJSON(t, answer), asJSON(t, c.Claim))
	}
	require.True(t, holds(answer, c.Claim), "%s does not follow from %s", asJSON(t, answer), asJSON(t, c.Claim))
	q.Strategy = nil
	_, err := proofs.Check(t.Context(), c, q.Subject)
	require.NoError(t, err, asJSON(t, answer))
	return c
}

// exact and rough are precisions.
var exact, rough = rational.Number{}, rational.New(1, 1000)

// holds reports whether all that a claim says follows from the truth.
func holds(claim, truth proofs.Claim) bool {
	ends := func(b proofs.Bounds, number *big.Rat) [2]*big.Rat {
		if b.Lower == nil {
			return [2]*big.Rat{number, number}
		}
		return [2]*big.Rat{b.Lower.Rat(), b.Upper.Rat()}
	}
	encloses := func(outer, inner [2]*big.Rat) bool { return outer[0].Cmp(inner[0]) <= 0 && inner[1].Cmp(outer[1]) <= 0 }
	for _, pair := range [][2]*proofs.Point{{claim.Worst, truth.Worst}, {claim.Expected, truth.Expected}} {
		if c, known := pair[0], pair[1]; c != nil {
			claimed, _ := model.ParseBreakingPoint(c.Transient, c.Frequency)
			actual, _ := model.ParseBreakingPoint(known.Transient, known.Frequency)
			if claimed.Regime != actual.Regime || claimed.Value.Sign() != actual.Value.Sign() ||
				!encloses(ends(c.Bounds, claimed.Value.Rat()), ends(known.Bounds, actual.Value.Rat())) ||
				c.Attained != nil && known.Attained != nil && *c.Attained != *known.Attained {
				return false
			}
		}
	}
	return claim.Infinite == truth.Infinite && (claim.Value == nil || encloses(ends(claim.Bounds, claim.Value.Rat()), ends(truth.Bounds, truth.Value.Rat())))
}

// proves requires certificates for the truth, exactly and by bounds.
func (q question) proves(t testing.TB, truth proofs.Claim) {
	t.Helper()
	for _, precision := range []rational.Number{exact, rough} {
		c := q.certified(t, precision)
		require.True(t, holds(c.Claim, truth), "%s, but the answer is %s", asJSON(t, c.Claim), asJSON(t, truth))
		if q.Objective != nil && q.task != proofs.Prob && q.Objective.Plain() && precision.IsZero() {
			require.Equal(t, proofs.Format, c.Format)
		}
	}
}

// rounds returns how often a property is tried: so many times, multiplied by BRINK_ROUNDS if that is set.
func rounds(usual int) int {
	factor, _ := strconv.Atoi(os.Getenv("BRINK_ROUNDS"))
	return usual * max(factor, 1)
}

func TestKnownCasesAreCertified(t *testing.T) {
	for _, name := range []string{"worked", "random", "rewards", "monitors"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			all := cases.Worked(t)
			if name != "worked" {
				all = cases.Lines(t, name)
			}
			for _, c := range all {
				t.Run(c.Name, func(t *testing.T) {
					for _, known := range []conform.Case{
						{Task: conform.Eval, Game: c.Game, Objective: c.Objective, Strategy: c.Strategy, Answer: c.Eval},
						{Task: conform.Synth, Game: c.Game, Objective: c.Objective, Answer: c.Synth},
					} {
						truth := truthOf(t, known)
						truth.Expected.Attained = nil // the files do not say
						questionOf(known).proves(t, truth)
					}
				})
			}
		})
	}
}

func TestKnownBudgetsAreCertified(t *testing.T) {
	data, err := os.ReadFile(cases.Shared(t, "cases/budgets.jsonl"))
	require.NoError(t, err)
	for i, line := range strings.Split(strings.TrimSpace(string(data)), "\n") {
		var file struct {
			Game, Query, Strategy json.RawMessage
			Budgets               []struct{ Measure, Budget, Given, Best string }
		}
		fromJSON(t, line, &file)
		t.Run(strconv.Itoa(i+1), func(t *testing.T) {
			for _, b := range file.Budgets {
				asked := object{"task": "prob", "game": file.Game, "query": file.Query, "measure": b.Measure, "budget": b.Budget}
				for _, value := range []string{b.Best, b.Given} {
					c, err := conform.ReadQuestion("budgets", []byte(asJSON(t, asked)))
					require.NoError(t, err)
					if c.Value.Infinite = value == "infinity"; !c.Value.Infinite {
						c.Value.Number, err = rational.Parse(value)
						require.NoError(t, err)
					}
					questionOf(c).proves(t, truthOf(t, c))
					asked["strategy"] = file.Strategy
				}
			}
		})
	}
}

func TestGeneratedCasesAreCertified(t *testing.T) {
	for n := range rounds(600) {
		c := conform.Generator{Extended: n%3 > 0, Objectives: n%2 > 0}.Case(5, n/2)
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			t.Log(c)
			questionOf(c).proves(t, truthOf(t, c))
			for _, minimize := range []bool{false, true} {
				if query := c.Objective.Query(); c.Task != conform.Prob {
					query.Minimize = minimize
					question{task: proofs.Prob, Subject: proofs.Subject{Game: c.Game, Query: &query}}.certified(t, exact)
				}
			}
		})
	}
}

func TestSmallModelsAreCertified(t *testing.T) {
	for _, folder := range []string{"models", "objectives"} {
		for i, row := range cases.Rows(t, folder) {
			if row.Size == "small" && row.Args[0] != "info" && len(row.Error) == 0 {
				t.Run(fmt.Sprint(folder, "-", i+1, "-", filepath.Base(row.Args[1])), func(t *testing.T) {
					t.Parallel()
					load(t, row.Dir, row.Args...).certified(t, exact)
				})
			}
		}
	}
}

// load reads the question that a command line asks in a folder.
func load(t testing.TB, dir string, args ...string) (q question) {
	t.Helper()
	var options formats.Options
	flags := flag.NewFlagSet("brink", flag.ContinueOnError)
	for name, list := range map[string]*[]string{"const": &options.Constants, "player": &options.Players, "disturb": &options.Disturb} {
		flags.Func(name, "", func(entry string) error { *list = append(*list, entry); return nil })
	}
	flags.StringVar(&options.Property, "p", "", "")
	flags.BoolVar(&options.Tremble, "tremble", false, "")
	strategy, measures := flags.String("s", "", ""), flags.String("measure", "both", "")
	flags.Func("budget", "", func(text string) (err error) {
		q.budget, err = rational.Parse(text)
		q.measure = model.Worst
		return err
	})
	require.NoError(t, flags.Parse(args[2:]), strings.Join(args, " "))

	m, err := formats.Load(t.Context(), filepath.Join(dir, args[1]), options)
	require.NoError(t, err)
	q.task, q.Subject = proofs.Task(args[0]), proofs.Subject{Game: m.Game, Objective: &model.Objective{}, Query: &model.Query{}}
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
	q.measure = cmp.Or(map[string]model.Measure{"worst": model.Worst, "expected": model.Expected}[*measures], q.measure)
	return q
}

func TestOtherEnginesSayThatTheyGiveNone(t *testing.T) {
	c := cases.Worked(t)[0]
	for _, engine := range []algorithms.Engine{algorithms.Reference, algorithms.Float} {
		_, err := algorithms.Synthesize(t.Context(), c.Game, c.Objective, algorithms.Options{Engine: engine, Certificate: true})
		require.ErrorIs(t, err, algorithms.ErrUnsupported)
		require.ErrorContains(t, err, "certificate")
	}
}
