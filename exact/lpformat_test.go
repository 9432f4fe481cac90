package exact

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/internal/solvertest"
	"github.com/brink/brink/rational"
)

func TestWriteLP(t *testing.T) {
	p := &Problem{}
	x := p.AddVariable("V_1", number("1/3"), AtLeast(number("2/7")))
	y := p.AddVariable("V_1", rational.One(), AtMost(number("4")))
	z := p.AddVariable("End\n", rational.Number{}, Between(number("-1"), number("1")))
	p.AddRow([]Term{{x, number("1/2")}, {y, number("-1/3")}, {x, rational.One()}}, Between(number("0"), number("1")))
	p.AddRow([]Term{{z, rational.One()}}, Exactly(number("1/1234567")))
	var text strings.Builder
	require.NoError(t, p.WriteLP(&text, "two\nlines"))
	require.Equal(t, `\ two
\ lines
Minimize
 obj: objective
Subject To
 r0: + 1 V_1 + 3 x1 + 0 x2 - 3 objective = 0
 r1: + 9 V_1 - 2 x1 >= 0
 r2: + 9 V_1 - 2 x1 <= 6
 r3: + 1.234567 x2 = 0.000001
 r4: + 7 V_1 >= 2
Bounds
 V_1 free
 -inf <= x1 <= 4
 -1 <= x2 <= 1
 objective free
End
`, text.String())
}

func TestQSoptAgrees(t *testing.T) {
	var problems []*Problem
	for _, example := range examples[:7] {
		problems = append(problems, example.problem)
	}
	random := rand.New(rand.NewPCG(2, 2))
	for len(problems) < 40 {
		problems = append(problems, randomProblem(random, 2+random.IntN(9), 3+random.IntN(9)))
	}
	for _, p := range problems {
		var text bytes.Buffer
		require.NoError(t, p.WriteLP(&text, ""))
		path := filepath.Join(t.TempDir(), "problem.lp")
		require.NoError(t, os.WriteFile(path, text.Bytes(), 0o600))
		status, optimum := solvertest.QSopt(t, path)
		result := solveVerified(t, p, Options{})
		require.Equal(t, result.Status.String(), strings.ToLower(status), text.String())
		require.Equal(t, result.Objective.String(), optimum.String(), text.String())
	}
}
