package smt

import (
	"context"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/solvertest"
	"github.com/brink/brink/rational"
)

const x, y Variable = 0, 1

func constant(numerator, denominator int64) Term {
	return Constant(rational.New(numerator, denominator))
}

// onEachSolver runs a test on real solvers, with the variables x and y declared in an open scope.
func onEachSolver(t *testing.T, test func(*testing.T, *Solver)) {
	for program, command := range map[string][]string{"z3": nil, "cvc5": {"cvc5"}} {
		t.Run(program, func(t *testing.T) {
			solvertest.Require(t, program)
			s, err := Start(t.Context(), Options{Command: command})
			require.NoError(t, err)
			defer s.Close()
			s.Push()
			s.Declare(x)
			s.Declare(y)
			test(t, s)
		})
	}
}

func ask(t *testing.T, s *Solver, formulas ...Formula) []bool {
	t.Helper()
	answers, err := s.Satisfiable(t.Context(), formulas...)
	require.NoError(t, err)
	return answers
}

func TestPopForgetsAssertions(t *testing.T) {
	onEachSolver(t, func(t *testing.T, s *Solver) {
		negative := AtLeast(constant(-1, 3), x.Term())
		s.Push()
		s.Assert(AtLeast(x.Term(), Sum()))
		require.Equal(t, []bool{false, true}, ask(t, s, negative, AtLeast(x.Term(), y.Term())))
		s.Pop()
		require.Equal(t, []bool{true}, ask(t, s, negative))
		require.EqualValues(t, 3, s.Queries())
	})
}

func TestExtractTruncatesInBinary(t *testing.T) {
	onEachSolver(t, func(t *testing.T, s *Solver) {
		s.Assert(Equal(x.Times(rational.Int(3)), constant(1, 1)))
		s.Assert(Equal(y.Term(), Sum(x.Times(rational.New(-3, 4)), constant(6, 1))))
		values, err := s.Extract(t.Context(), []Variable{x, y}, 2, -100)
		require.NoError(t, err)
		third := rational.One().Sub(rational.PowerOfTwo(-100)).Mul(rational.New(1, 3)) // 0.0101…01
		require.Equal(t, third.String(), values[0].String())
		require.Equal(t, "23/4", values[1].String())
		require.EqualValues(t, 2*103, s.Bits())
		require.Equal(t, s.Bits(), s.Queries())
	})
}

// Both pipes fill up if the questions are written before any answer is read.
func TestManyQuestionsAtOnce(t *testing.T) {
	solvertest.Require(t, "z3")
	s, err := Start(t.Context(), Options{})
	require.NoError(t, err)
	defer s.Close()
	questions := make([]Formula, 15_000)
	for i := range questions {
		questions[i] = Or()
	}
	require.Equal(t, make([]bool, len(questions)), ask(t, s, questions...))
}

func TestARecordRunsOnItsOwn(t *testing.T) {
	onEachSolver(t, func(t *testing.T, s *Solver) {
		var script strings.Builder
		s.Pop()
		s.Record(&script)
		s.Declare(x)
		s.Assert(Equal(x.Term(), constant(5, 8)))
		_, err := s.Extract(t.Context(), []Variable{x}, 0, -3)
		require.NoError(t, err)
		require.Equal(t, []string{"; unsat", "; sat", "; unsat", "; sat"}, regexp.MustCompile(`(?m)^;.*`).FindAllString(script.String(), -1))

		solvertest.Require(t, "z3")
		replay := exec.CommandContext(t.Context(), "z3", "-in")
		replay.Stdin = strings.NewReader(script.String())
		output, err := replay.CombinedOutput()
		require.NoError(t, err)
		require.Equal(t, []string{"unsat", "sat", "unsat", "sat"}, strings.Fields(string(output)))
	})
}

func TestAClosedSolverSaysSo(t *testing.T) {
	onEachSolver(t, func(t *testing.T, s *Solver) {
		s.Close()
		_, err := s.Satisfiable(t.Context(), And())
		require.ErrorContains(t, err, "closed")
	})
}

func TestAMissingSolverIsNamed(t *testing.T) {
	_, err := Start(t.Context(), Options{Command: []string{"no-such-solver", "-in"}})
	require.ErrorIs(t, err, ErrSolver)
	require.ErrorContains(t, err, `cannot start "no-such-solver -in"`)
	require.ErrorContains(t, err, "install Z3")
}

func TestALaterDeadlineExtendsTheDefaultPatience(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Hour)
	defer cancel()
	require.Equal(t, defaultPatience, Options{}.patience(t.Context()))
	require.Greater(t, Options{}.patience(ctx), time.Hour)
	require.Equal(t, time.Second, Options{Patience: time.Second}.patience(ctx))
}
