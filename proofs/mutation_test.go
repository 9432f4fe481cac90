package proofs_test

import (
	"errors"
	"math/rand"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/conform"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
)

// variant is a case with a sound certificate, and the true claim by brute force.
type variant struct {
	question
	text        string // of the case
	certificate *proofs.Certificate
	truth       proofs.Claim
}

func variantOf(t *testing.T, c conform.Case, query *bool) variant {
	v := variant{question: questionOf(c), text: c.String()}
	truth := asJSON(t, c.Answer)
	if query != nil {
		v.question = question{proofs.Prob, proofs.Subject{Game: c.Game, Query: &model.Query{Path: c.Objective.Path, Minimize: *query}}}
		value, err := conform.Probability(c.Game, *v.Query)
		require.NoError(t, err)
		truth = asJSON(t, map[string]any{"value": value})
	}
	fromJSON(t, truth, &v.truth)
	v.certificate = v.certified(t, model.Both)
	return v
}

// family returns a generated case, and cases that differ from it a little.
func family(t *testing.T, random *rand.Rand, n int) (variants []variant) {
	original := conform.Generator{MaxStates: 6, Extended: n%2 == 0}.Case(7, n)
	var minimize *bool
	if n%7 == 0 {
		minimize = new(random.Intn(2) == 0)
	}
	variants = append(variants, variantOf(t, original, minimize))
	for range 12 {
		if c, err := conform.ReadCase("mutant", mutateCase(t, random, original)); err == nil {
			variants = append(variants, variantOf(t, c, minimize))
		}
	}
	return variants
}

// A forgery starts from the certificate of one variant, takes parts of another's, is changed at random,
// and is checked against a third. Most are near misses, which only one rule tells from a proof.
func TestWhateverIsAcceptedIsTrue(t *testing.T) {
	accepted, refusedFalse := 0, map[string]int{}
	for n := range rounds(250) {
		random := rand.New(rand.NewSource(int64(n)))
		variants := family(t, random, n)
		for range 300 {
			target := pick(random, variants)
			source := pick(random, []variant{target, pick(random, variants)})
			forged := forge(random, source.certificate, pick(random, variants).certificate)
			forged.Task, forged.Strategy = target.task, target.certificate.Strategy
			subject := target.Subject
			subject.Strategy = nil

			_, err := proofs.Check(t.Context(), forged, subject)
			holds := agrees(t, forged.Claim, target.truth)
			if rejection, ok := errors.AsType[*proofs.Rejection](err); ok && !holds {
				refusedFalse[rejection.Rule]++
			} else if err == nil {
				if accepted++; !holds {
					t.Fatalf("accepted %s\nfor %s\nwhose answer is %s", written(t, forged), target.text, asJSON(t, target.truth))
				}
			}
		}
	}
	t.Logf("accepted: %d; false claims, by the rule that stopped them: %v", accepted, refusedFalse)
	assert.Greater(t, accepted, 1000)
	for _, rule := range []string{
		"closure", "policy", "sink", "step", "progress", "level", "rate", "layers", "budget",
		"multiplier", "cover", "price", "threshold", "whole", "attained", "value",
	} {
		assert.Positive(t, refusedFalse[rule], "no false claim got as far as the rule %s", rule)
	}
}

// agrees reports whether all that a claim says is in the truth.
func agrees(t *testing.T, claim, known proofs.Claim) bool {
	if claim.Worst == nil {
		known.Worst = nil
	}
	if claim.Expected == nil {
		known.Expected = nil
	}
	return asJSON(t, claim) == asJSON(t, known)
}

func pick[T any](random *rand.Rand, list []T) T { return list[random.Intn(len(list))] }
