package conform_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/brink/brink/algorithms"
	"github.com/brink/brink/conform"
	"github.com/brink/brink/conform/internal/oracle"
	"github.com/brink/brink/model"
	"github.com/brink/brink/proofs"
	"github.com/brink/brink/rational"
)

func TestAutoAgreesWithBruteForceAndTheChecker(t *testing.T) {
	forAll(t, 1000, func(ctx context.Context, c conform.Case) (conform.Reply, error) {
		answer, err := proved(ctx, c)
		return conform.ReplyOf(answer), err
	})
}

var floatTolerance = rational.New(1, 1_000_000)

func TestFloatIsWithinToleranceOrFlagged(t *testing.T) {
	var distant, flagged atomic.Int64
	forAll(t, 600, holds(func(ctx context.Context, c conform.Case, exact model.Answer) error {
		closeCall, err := compareFloat(ctx, c, exact)
		if c.Answer = exact; !conform.NearTie(c, floatTolerance) {
			if distant.Add(1); closeCall {
				flagged.Add(1)
			}
		}
		return err
	}))
	// A synthesis may meet a tie of one strategy on its way, which is no tie of the best.
	assert.Less(t, 20*flagged.Load(), distant.Load(), "close calls where no tie is near")
}

// compareFloat returns an error if the float engine is off without saying that it may be.
func compareFloat(ctx context.Context, c conform.Case, exact model.Answer) (closeCall bool, err error) {
	float, err := c.Solve(ctx, algorithms.Options{Engine: algorithms.Float})
	alike := func(got, want *model.BreakingPoint) bool {
		return got.Regime == want.Regime && near(got.Value, want.Value)
	}
	switch {
	case err != nil:
		return true, unlessTooFine(c, fmt.Errorf("float: %w", err))
	case !float.Approximate:
		return false, errors.New("float does not mark its answer approximate")
	case !float.CloseCall && (!alike(float.Worst, exact.Worst) || !alike(float.Expected, exact.Expected) || float.Attained != exact.Attained):
		return false, fmt.Errorf("float gives %s for %s, and no close call", describe(float.Answer), describe(exact))
	}
	return float.CloseCall, nil
}

func near(got, want rational.Number) bool {
	return got.Sub(want).Abs().Cmp(floatTolerance.Mul(want.Abs().Add(rational.One()))) <= 0
}

// unlessTooFine drops the error by which the float engine refuses a game with a tiny probability.
func unlessTooFine(c conform.Case, err error) error {
	if errors.Is(err, model.ErrLimit) && slices.MinFunc(c.Game.Probabilities(), rational.Number.Cmp).Cmp(floatTolerance) < 0 {
		return nil
	}
	return err
}

func describe(a model.Answer) string {
	return fmt.Sprintf("worst (%.30s, %s), expected (%.30s, %.30s), attained %t",
		a.Worst.Transient(), a.Worst.Frequency(), a.Expected.Transient(), a.Expected.Frequency(), a.Attained)
}

func same(a, b model.Answer) bool {
	return a.Worst.Cmp(*b.Worst) == 0 && a.Expected.Cmp(*b.Expected) == 0 && a.Attained == b.Attained
}

// proved returns the auto engine's answer, once its certificate has been written, read and accepted.
// The engine may work differently when it has to prove, so it is also asked without.
func proved(ctx context.Context, c conform.Case) (model.Answer, error) {
	plain, err := c.Solve(ctx, algorithms.Options{})
	if err != nil {
		return model.Answer{}, err
	}
	result, err := c.Solve(ctx, algorithms.Options{Certificate: true})
	if err != nil {
		return model.Answer{}, fmt.Errorf("with a certificate: %w", err)
	}
	if !same(plain.Answer, result.Answer) {
		return model.Answer{}, fmt.Errorf("%s, but with a certificate %s", describe(plain.Answer), describe(result.Answer))
	}
	return result.Answer, certifies(ctx, c, result)
}

// certifies returns an error unless the certificate of a result is accepted, and claims that result.
func certifies(ctx context.Context, c conform.Case, result algorithms.Result) error {
	claim, err := checked(ctx, result.Certificate, proofs.Subject{Game: c.Game, Objective: &c.Objective, Strategy: c.Strategy})
	if err != nil {
		return err
	}
	return errors.Join(claims(claim.Worst, result.Worst, result.WorstBounds), claims(claim.Expected, result.Expected, result.ExpectedBounds))
}

func claims(stated *proofs.Point, want *model.BreakingPoint, bounds *model.Bounds) error {
	if stated == nil {
		return fmt.Errorf("the certificate does not claim %s", want)
	}
	got, err := model.ParseBreakingPoint(stated.Transient, stated.Frequency)
	proved, given := boundsOf(nil, got.Value), boundsOf(bounds, want.Value)
	if stated.Lower != nil {
		proved = model.Bounds{Lower: rational.FromRat(stated.Lower.Rat()), Upper: rational.FromRat(stated.Upper.Rat())}
	}
	if err == nil && (got.Cmp(*want) != 0 || !proved.Lower.Equal(given.Lower) || !proved.Upper.Equal(given.Upper)) {
		return fmt.Errorf("the certificate claims %s in %v, and the answer is %s in %v", got, proved, want, given)
	}
	return err
}

func checked(ctx context.Context, certificate *proofs.Certificate, subject proofs.Subject) (proofs.Claim, error) {
	var file bytes.Buffer
	if err := proofs.Write(&file, certificate); err != nil {
		return proofs.Claim{}, err
	}
	read, err := proofs.Read(&file)
	if err != nil {
		return proofs.Claim{}, err
	}
	_, err = proofs.Check(ctx, read, subject)
	return read.Claim, err
}

func TestProbabilitiesAgreeAndAreAttained(t *testing.T) {
	forAll(t, 300, holds(func(ctx context.Context, c conform.Case, _ model.Answer) error {
		return errors.Join(
			compareProbability(ctx, c.Game, model.Query{Path: c.Objective.Path}),
			compareProbability(ctx, c.Game, model.Query{Path: c.Objective.Path, Minimize: true}),
		)
	}))
}

func compareProbability(ctx context.Context, game *model.Game, query model.Query) error {
	want, err := conform.Probability(game, query)
	if err != nil {
		return err
	}
	exact, err := provedProbability(ctx, game, query)
	if err != nil {
		return err
	}
	following, err := oracle.For(game, query, exact.Strategy)
	if err != nil {
		return err
	}
	attained := following.Budgets.At(0)
	if !query.Minimize {
		attained = rational.One().Sub(attained)
	}
	if !exact.Value.Equal(want) || !attained.Equal(want) {
		return fmt.Errorf("the probability is %s; auto gives %s, and its strategy %s", want, exact.Value, attained)
	}
	return nil
}

// provedProbability returns the auto engine's optimum, if the checker and the float engine agree.
func provedProbability(ctx context.Context, game *model.Game, query model.Query) (*algorithms.Optimum, error) {
	exact, err := algorithms.Probability(ctx, game, query, algorithms.Options{Certificate: true})
	if err != nil {
		return nil, err
	}
	claim, err := checked(ctx, exact.Certificate, proofs.Subject{Game: game, Query: &query})
	if err != nil {
		return nil, err
	}
	float, err := algorithms.Probability(ctx, game, query, algorithms.Options{Engine: algorithms.Float})
	if err != nil {
		return nil, fmt.Errorf("float: %w", err)
	}
	if claim.Value.Rat().Cmp(exact.Value.Rat()) != 0 || float.Value.Sub(exact.Value).Abs().Cmp(floatTolerance) > 0 {
		return nil, fmt.Errorf("the probability is %s for auto, %s in its certificate, and %g for float",
			exact.Value.Short(), claim.Value, float.Value.Float64())
	}
	return exact, nil
}
