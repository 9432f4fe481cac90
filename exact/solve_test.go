package exact

import (
	"context"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/brink/brink/rational"
)

func number(text string) rational.Number {
	x, err := rational.Parse(text)
	if err != nil {
		panic(err)
	}
	return x
}

// standardForm minimises costs over x ≥ 0, with rows written as in "1 -2 <= 3".
func standardForm(costs string, rows ...string) *Problem {
	p := &Problem{}
	for cost := range strings.FieldsSeq(costs) {
		p.AddVariable("", number(cost), AtLeast(rational.Number{}))
	}
	for _, text := range rows {
		words := strings.Fields(text)
		var terms []Term
		for j, word := range words[:len(words)-2] {
			terms = append(terms, Term{Variable(j), number(word)})
		}
		relation := map[string]func(rational.Number) Range{"<=": AtMost, ">=": AtLeast, "=": Exactly}[words[len(words)-2]]
		p.AddRow(terms, relation(number(words[len(words)-1])))
	}
	return p
}

// kleeMinty is the cube on which Dantzig's rule visits every vertex. Its optimum is −5ⁿ.
func kleeMinty(n int) *Problem {
	p, bound := &Problem{}, rational.One()
	for i := range n {
		p.AddVariable("", rational.PowerOfTwo(n-1-i).Neg(), AtLeast(rational.Number{}))
		terms := []Term{{Variable(i), rational.One()}}
		for j := range i {
			terms = append(terms, Term{Variable(j), rational.PowerOfTwo(i - j + 1)})
		}
		bound = bound.Mul(rational.Int(5))
		p.AddRow(terms, AtMost(bound))
	}
	return p
}

var examples = []struct {
	name    string
	problem *Problem
	outcome string // the optimum, or the status
}{
	{"Beale's cycle", standardForm("-3/4 150 -1/50 6", "1/4 -60 -1/25 9 <= 0", "1/2 -90 -1/50 3 <= 0", "0 0 1 0 <= 1"), "-1/20"},
	{"Chvátal's cycle", standardForm("-10 57 9 24", "0.5 -5.5 -2.5 9 <= 0", "0.5 -1.5 -0.5 1 <= 0", "1 0 0 0 <= 1"), "-1"},
	{"Kuhn's cycle", standardForm("-2 -3 1 12", "-2 -9 1 9 <= 0", "1/3 1 -1/3 -2 <= 0", "2 3 -1 -12 <= 2"), "-2"},
	{"Hall and McKinnon's cycle", standardForm("-2.3 -2.15 13.55 0.4", "0.4 0.2 -1.4 -0.2 <= 0", "-7.8 -1.4 7.8 0.4 <= 0"), "unbounded"},
	{"Klee and Minty's cube", kleeMinty(8), "-390625"},
	{"a redundant equality", standardForm("1 2", "1 1 = 1", "2 2 = 2", "3 3 = 3"), "1"},
	{"a gap below float64", standardForm("-1 -1.000000000000000000000000000001", "1 1 <= 1"), "-1.000000000000000000000000000001"},
	{"a gap below every float", standardForm("0", "1 >= 1e-400", "1 <= 0"), "infeasible"},
	{"numbers beyond float64", standardForm("-1e400 -1", "1e-400 1e400 <= 1"), "-1e800"},
	{"an empty row", standardForm("1", "0 >= 1"), "infeasible"},
	{"no rows", standardForm("1 -1"), "unbounded"},
	{"nothing", &Problem{}, "0"},
}

func solveVerified(t *testing.T, p *Problem, options Options) *Result {
	t.Helper()
	result, err := Solve(t.Context(), p, options)
	require.NoError(t, err)
	require.NoError(t, result.Verify(p))
	return result
}

func TestExamples(t *testing.T) {
	for _, example := range examples {
		for _, noFloats := range []bool{false, true} {
			t.Run(example.name, func(t *testing.T) {
				result := solveVerified(t, example.problem, Options{NoFloats: noFloats})
				if result.Status == Optimal {
					require.Equal(t, number(example.outcome).String(), result.Objective.String())
				} else {
					require.Equal(t, example.outcome, result.Status.String())
				}
			})
		}
	}
}

// Hall and McKinnon's example cycles under Dantzig's rule with the largest pivot, which is the
// rule in use until the method stalls.
func TestBlandsRuleEndsACycle(t *testing.T) {
	result := solveVerified(t, examples[3].problem, Options{NoFloats: true})
	require.GreaterOrEqual(t, result.ExactPivots, int64(blandAfter))
}

// randomProblem has small sparse rows and every kind of range, so that many are degenerate.
// Most ranges contain one hidden point, or large problems would all be infeasible.
func randomProblem(random *rand.Rand, variables, rows int) *Problem {
	small := func() rational.Number { return rational.New(random.Int64N(7)-3, 1+random.Int64N(3)) }
	around := func(x rational.Number) Range {
		if random.IntN(variables+rows) == 0 {
			x = small()
		}
		return Range{x.Sub(small().Abs()), x.Add(small().Abs()), random.IntN(3) > 0, random.IntN(2) > 0}
	}
	p := &Problem{}
	var hidden []rational.Number
	for range variables {
		hidden = append(hidden, small())
		p.AddVariable("", small(), around(hidden[len(hidden)-1]))
	}
	for range rows {
		var terms []Term
		for range random.IntN(6) {
			terms = append(terms, Term{Variable(random.IntN(variables)), small()})
		}
		p.AddRow(terms, around(row{terms: terms}.at(hidden)))
	}
	return p
}

func TestEveryOutcomeIsProvedFromEveryStart(t *testing.T) {
	random, seen := rand.New(rand.NewPCG(1, 1)), map[Status]int{}
	for i := range 1500 {
		size := 7
		if i%50 == 0 {
			size = 90 // enough pivots to refactor
		}
		variables, rows := 1+random.IntN(size), random.IntN(size)
		p := randomProblem(random, variables, rows)
		cold := solveVerified(t, p, Options{NoFloats: true})
		seen[cold.Status]++
		foreign := solveVerified(t, randomProblem(random, variables, rows), Options{}).Basis // often singular for p
		for _, options := range []Options{{}, {Start: foreign}, {Start: foreign, NoFloats: true}} {
			other := solveVerified(t, p, options)
			require.Equal(t, cold.Status, other.Status)
			require.Equal(t, cold.Objective.String(), other.Objective.String())
		}
		if cold.Status == Optimal {
			require.Zero(t, solveVerified(t, p, Options{Start: cold.Basis, NoFloats: true}).Pivots)
		}
	}
	for _, status := range []Status{Optimal, Infeasible, Unbounded} {
		require.Greater(t, seen[status], 100, status)
	}
}

func TestTheDualMethodAloneFollowsAChangeOfRanges(t *testing.T) {
	random, followed := rand.New(rand.NewPCG(3, 3)), 0
	for range 600 {
		p := randomProblem(random, 8, 10)
		before := solveVerified(t, p, Options{})
		r := &p.rows[random.IntN(len(p.rows))]
		r.Lower, r.Upper = r.Lower.Add(rational.One()), r.Upper.Add(rational.One())
		if before.Status != Optimal || solveVerified(t, p, Options{}).Status != Optimal {
			continue
		}
		s := newSimplex(doubles{}, p, before.Basis)
		s.runDual(t.Context(), 100)
		require.Zero(t, solveVerified(t, p, Options{Start: &s.Basis, NoFloats: true}).Pivots)
		if s.pivots > 0 {
			followed++
		}
	}
	require.Greater(t, followed, 20)
}

func TestFloatsSpareTheExactPivots(t *testing.T) {
	for _, p := range []*Problem{kleeMinty(6), examples[6].problem} {
		result := solveVerified(t, p, Options{})
		require.Positive(t, result.Pivots)
		require.Zero(t, result.ExactPivots)
	}
}

func TestVerifyRejectsFalseProofs(t *testing.T) {
	list := func(words string) (numbers []rational.Number) {
		for word := range strings.FieldsSeq(words) {
			numbers = append(numbers, number(word))
		}
		return numbers
	}
	p := standardForm("1 2", "1 1 >= 1")
	for message, result := range map[string]Result{
		"the point leaves the range of row 0":      {Values: list("0 0"), Duals: list("0")},
		"the point leaves the range of variable 1": {Values: list("2 -1"), Duals: list("0")},
		"the point has 1 values":                   {Values: list("1")},
		"0 multipliers for 1 rows":                 {Values: list("1 0")},
		"the duals prove 1":                        {Objective: number("2"), Values: list("0 1"), Duals: list("1")},
		"the point costs 2":                        {Objective: number("1"), Values: list("0 1"), Duals: list("1")},
		"variable 0 has the wrong sign":            {Objective: number("2"), Values: list("0 1"), Duals: list("2")},
		"row 0 has the wrong sign":                 {Status: Infeasible, Farkas: list("-1")},
		"no contradiction":                         {Status: Infeasible, Farkas: list("0")},
		"the ray leaves the range of variable 1":   {Status: Unbounded, Values: list("1 0"), Ray: list("1 -1")},
		"does not lower the cost":                  {Status: Unbounded, Values: list("1 0"), Ray: list("1 0")},
	} {
		require.ErrorContains(t, result.Verify(p), message)
	}
}

func TestSolveRefusesMisuse(t *testing.T) {
	p := standardForm("1", "1 1 <= 1")
	_, err := Solve(t.Context(), p, Options{})
	require.ErrorContains(t, err, "row 0 uses variable 1")

	p = &Problem{}
	p.AddVariable("", rational.One(), Between(rational.One(), rational.Number{}))
	_, err = Solve(t.Context(), p, Options{})
	require.ErrorContains(t, err, "empty range")

	_, err = Solve(t.Context(), kleeMinty(2), Options{Start: slackBasis(kleeMinty(3))})
	require.ErrorContains(t, err, "another size")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = Solve(ctx, kleeMinty(2), Options{})
	require.ErrorIs(t, err, context.Canceled)
}
