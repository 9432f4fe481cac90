package expr

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/brink/brink/formats/internal/source"
	"github.com/brink/brink/rational"
)

var (
	here = Position{Source: &Source{Name: "test"}, Line: 1, Column: 1}
	x, y = Variable(here, Int, 0, false), Variable(here, Int, 1, false)
)

func integer(value int64) *Term     { return Literal(here, Int, rational.Int(value)) }
func of(op Op, args ...*Term) *Term { return Apply(here, op, args...) }

// randomInteger returns a term over two leaves that are worth 2 and 7, and its value by math/big.
func randomInteger(random *rand.Rand, leaves [2]*Term, depth int) (*Term, *big.Int) {
	if depth == 0 {
		values := []int64{2, 7, 0, 1, 3, 1 << 31, 1 << 62, 1<<63 - 1}
		i := random.IntN(len(values))
		if i < len(leaves) {
			return leaves[i], big.NewInt(values[i])
		}
		return integer(values[i]), big.NewInt(values[i])
	}
	left, a := randomInteger(random, leaves, random.IntN(depth))
	right, b := randomInteger(random, leaves, depth-1)
	z, less := new(big.Int), a.Cmp(b) < 0
	switch form := random.IntN(7); {
	case form == 0:
		return of(OpSubtract, left, right), z.Sub(a, b)
	case form == 1:
		return of(OpMultiply, left, of(OpNegate, right)), z.Neg(z.Mul(a, b))
	case form == 2:
		return of(OpMin, left, right), map[bool]*big.Int{true: a, false: b}[less]
	case form == 3:
		return of(OpIf, of(OpLess, left, right), integer(5), integer(6)), big.NewInt(6 - Bit(less))
	case form == 4 && b.Sign() > 0:
		return of(OpMod, left, right), z.Mod(a, b)
	case form == 5 && b.Sign() > 0:
		return of(OpFloor, of(OpDivide, left, right)), z.Div(a, b)
	}
	return of(OpAdd, left, right), z.Add(a, b)
}

func TestIntegersAgreeWithMathBig(t *testing.T) {
	random, values := rand.New(rand.NewPCG(1, 2)), []int64{2, 7}
	for _, leaves := range [][2]*Term{{x, y}, {integer(2), integer(7)}} {
		for range 3000 {
			term, value := randomInteger(random, leaves, 1+random.IntN(4))
			wanted := rational.FromBig(value, big.NewInt(1))
			require.Equal(t, wanted.String(), term.Exact()(values).String())
			require.EqualValues(t, 1, of(OpEqual, term, Literal(here, Int, wanted)).Word()(values))
		}
	}
}

func TestAnUndefinedConstantFailsOnlyWhereItIsEvaluated(t *testing.T) {
	term := of(OpIf, of(OpEqual, x, integer(0)), of(OpDivide, integer(1), integer(2)), of(OpDivide, integer(1), integer(0)))
	assert.Equal(t, "1/2", term.Exact()([]int64{0}).String())
	assert.EqualError(t, source.Catch(func() { term.Exact()([]int64{1}) }), "test, column 1: division by zero")
}

func TestNamesAreResolvedUnderARenaming(t *testing.T) {
	name := func(text string) *Node { return &Node{Op: OpName, At: here, Name: text} }
	table := Symbols{}
	table.Declare(&Symbol{Kind: VariableSymbol, Name: "x", Term: x})
	table.Declare(&Symbol{Kind: VariableSymbol, Name: "y", Term: y})
	table.Declare(&Symbol{Kind: ConstantSymbol, Name: "half", Type: Double, Body: Number(here, "0.5")})
	table.Declare(&Symbol{Kind: FormulaSymbol, Name: "f", Body: &Node{Op: OpMultiply, At: here, Args: []*Node{name("half"), name("x")}}})
	r := NewResolver(table)
	assert.Equal(t, "3/2", r.Typed(name("f"), Double, "it").Exact()([]int64{3, 5}).String())
	assert.Equal(t, "5/2", r.Renamed(map[string]string{"x": "y"}).Typed(name("f"), Double, "it").Exact()([]int64{3, 5}).String())
	assert.ErrorContains(t, source.Catch(func() { r.Constant(name("f"), Double, "it") }), "it must be constant")
}

func TestSolveSearchesHugeRanges(t *testing.T) {
	low, high := []int64{-1 << 40, 0}, []int64{1 << 40, 1 << 40}
	square, next := of(OpEqual, of(OpMultiply, x, x), integer(49)), of(OpEqual, y, of(OpAdd, x, integer(8)))
	assert.Equal(t, [][]int64{{-7, 1}, {7, 15}}, Solve(here, low, high, square, next))
	assert.Equal(t, [][]int64{{7, 15}}, Solve(here, low, high, square, next, of(OpGreater, y, integer(1))))
	assert.Empty(t, Solve(here, low, high, square, of(OpLess, y, integer(0))))
}
