package proofs_test

import (
	"cmp"
	"errors"
	"math/rand"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

// variant is a case with a sound certificate, and the true claim by brute force.
type variant struct {
	question
	text        string // of the case
	certificate *proofs.Certificate
	truth       proofs.Claim
}

func variantOf(t *testing.T, random *rand.Rand, c conform.Case, minimize *bool) variant {
	v := variant{question: questionOf(c), text: c.String(), truth: truthOf(t, c)}
	if minimize != nil && c.Task != conform.Prob {
		query := c.Objective.Query()
		query.Minimize = *minimize
		v.question = question{task: proofs.Prob, Subject: proofs.Subject{Game: c.Game, Query: &query}}
		value, err := conform.Guarantee(c.Game, query, nil, model.Worst, rational.Number{})
		require.NoError(t, err)
		v.truth = claimOfValue(value, nil)
	}
	v.certificate = v.certified(t, pick(random, []rational.Number{exact, exact, rough}))
	return v
}

// family returns a generated case, and cases that differ from it a little.
func family(t *testing.T, random *rand.Rand, original conform.Case) (variants []variant) {
	var minimize *bool
	if random.Intn(7) == 0 {
		minimize = new(random.Intn(2) == 0)
	}
	variants = append(variants, variantOf(t, random, original, minimize))
	for range 12 {
		if c, err := conform.ReadCase("mutant", mutateCase(t, random, original)); err == nil && !refused(t, c) {
			variants = append(variants, variantOf(t, random, c, minimize))
		}
	}
	return variants
}

// refused reports whether a change has given a formula undecided runs of both kinds, which only brute force answers.
func refused(t *testing.T, c conform.Case) bool {
	formula := cmp.Or(c.Objective.Formula, c.Query.Formula)
	if formula == nil {
		return false
	}
	_, err := algorithms.Probability(t.Context(), c.Game, model.Query{Formula: formula}, algorithms.Options{})
	return errors.Is(err, model.ErrUnsupported)
}

// A forgery starts from the certificate of one variant, takes parts of another's, is changed at random,
// and is checked against a third. Most are near misses, which only one rule tells from a proof.
func TestWhateverIsAcceptedIsTrue(t *testing.T) {
	const common = "closure policy sink step progress layers budget multiplier cover price threshold whole attained value bounds "
	t.Run("paths", func(t *testing.T) { tryForgeries(t, false, common+"level rate") })
	t.Run("objectives", func(t *testing.T) { tryForgeries(t, true, common+"infinite endless") })
}

// tryForgeries requires that each of the rules stops some false claim.
func tryForgeries(t *testing.T, objectives bool, rules string) {
	t.Parallel()
	accepted, refusedFalse := 0, map[string]int{}
	for n := range rounds(120) {
		random := rand.New(rand.NewSource(int64(n)))
		variants := family(t, random, conform.Generator{MaxStates: 6, Extended: n%2 == 0, Objectives: objectives}.Case(7, n))
		for range 300 {
			target := pick(random, variants)
			source := pick(random, []variant{target, pick(random, variants)})
			forged := forge(random, source.certificate, pick(random, variants).certificate)
			forged.Task, forged.Strategy, forged.Setting = target.task, target.certificate.Strategy, target.certificate.Setting
			forged.Format = max(forged.Format, target.certificate.Format)
			subject := target.Subject
			subject.Strategy = nil

			_, err := proofs.Check(t.Context(), forged, subject)
			if rejection, ok := errors.AsType[*proofs.Rejection](err); ok && !holds(forged.Claim, target.truth) {
				refusedFalse[rejection.Rule]++
			} else if err == nil {
				if accepted++; !holds(forged.Claim, target.truth) {
					t.Fatalf("accepted %s\nfor %s\nwhose answer is %s", written(t, forged), target.text, asJSON(t, target.truth))
				}
			}
		}
	}
	t.Logf("accepted: %d; false claims, by the rule that stopped them: %v", accepted, refusedFalse)
	assert.Greater(t, accepted, 1000)
	for rule := range strings.FieldsSeq(rules) {
		assert.Positive(t, refusedFalse[rule], "no false claim got as far as the rule %s", rule)
	}
}

func pick[T any](random *rand.Rand, list []T) T { return list[random.Intn(len(list))] }
